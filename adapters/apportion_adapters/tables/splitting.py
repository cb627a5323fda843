"""Several names in one cell. A separator that could be read two ways is never guessed."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection

from apportion import InputError
from apportion_adapters.tables.table import Table

_CLEAR = {
    ",": r",",
    ";": r";",
    "&": r"&+",
    "*": r"\*",
    "AND": r"\s(?:AND|and)\s",
    "\u00b7": r"[\u00b7\u2227\u2022]",
    ". ": r"\.\s",
    "\t": r"\t",
}
_DOUBTFUL = {" ": r"\s+", ".": r"\.", "+": r"\+", "|": r"\|", "/": r"/"}
_NAMED = {"space": " ", "tab": "\t", "dot": ".", "comma": ",", "semicolon": ";"}
_OR = re.compile(r"\s(\+|\||OR)\s")
_BRACKETS = ("{}", "()", "[]")


def splitter(
    table: Table, column: int, given: str | None, warnings: list[str], known: Collection[str] = ()
) -> Callable[[str], tuple[str, ...]]:
    """How to split the cells of a column. `known` names help to tell a space from part of one."""
    if given is None:
        pattern = _detected(table, column, warnings, known)
    elif given == "none":
        pattern = None
    else:
        mark = _NAMED.get(given, given)
        pattern = re.escape(mark) if mark.strip() else r"\s+"
    split = re.compile(pattern + r"|\n" if pattern else r"\n").split
    names: dict[str, str] = {}

    def parts(cell: str) -> tuple[str, ...]:
        found = (names.get(p) or names.setdefault(p, _bare(p)) for p in split(_unwrapped(cell)))
        return tuple(filter(None, found))

    return parts


def _unwrapped(cell: str) -> str:
    wrapped = cell[:1] + cell[-1:] in _BRACKETS and cell[0] not in cell[1:]
    return cell[1:-1].strip() if wrapped else cell


def _bare(part: str) -> str:
    name = part.strip()
    return (
        name[1:-1].strip() if len(name) > 1 and name[0] == name[-1] and name[0] in "'\"" else name
    )


def _detected(table: Table, column: int, warnings: list[str], known: Collection[str]) -> str | None:
    cells = [_unwrapped(row[column]) for row in table.rows]
    text = "\0".join(cells)

    def unclear(pattern: str, cause: str) -> InputError:
        index = next(i for i, cell in enumerate(cells) if re.search(pattern, cell))
        return InputError(
            f"'{cells[index][:80]}' can be read two ways: {cause}. Give --separator with the text "
            "that joins names, or --separator none if a cell is one name",
            table.cell_place(table.place.at(table.lines[index]), column),
        )

    clear = [mark for mark, pattern in _CLEAR.items() if re.search(pattern, text)]
    if len(clear) > 1:
        raise unclear(_CLEAR[clear[1]], f"the column holds both '{clear[0]}' and '{clear[1]}'")
    if found := _OR.search(text):
        raise unclear(_OR.pattern, f"'{found[1]}' usually means OR")
    if clear or "\n" in text:
        if (
            clear == [","]
            and re.search(pattern := r"(?<![^\0])\d+,\d+(?![^\0])", text)
            and table.decimal_comma
        ):
            raise unclear(pattern, "it may be a number with a decimal comma")
        return _CLEAR[clear[0]] if clear else None
    doubtful = [mark for mark, pattern in _DOUBTFUL.items() if re.search(pattern, text)]
    order = table.column("order")
    for mark in [None, *doubtful] if order is not None else ():
        sizes = (len(re.split(_DOUBTFUL[mark], cell)) if mark else 1 for cell in cells)
        if all(str(size) == row[order or 0] for size, row in zip(sizes, table.rows, strict=True)):
            return _DOUBTFUL[mark] if mark else None
    if " " in doubtful and any(
        c not in known and not {*c.split()}.isdisjoint(known) for c in cells
    ):
        return _DOUBTFUL[" "]
    if doubtful == ["."] and _dots_are_in_names(table, cells):
        message = "a dot in a cell is read as part of a name; give --separator . if it joins events"
        warnings.append(table.place.says(message))
    elif doubtful:
        raise unclear(_DOUBTFUL[doubtful[0]], f"'{doubtful[0]}' may join names or be part of one")
    return None


def _dots_are_in_names(table: Table, cells: list[str]) -> bool:
    """FaultTree+ reports join events with a dot. In Component.Mode, each part keeps its side."""
    if not table.columns("hazard") or table.columns("probability", "number"):
        return False
    parts = [cell.split(".") for cell in cells]
    firsts, lasts = {p[0] for p in parts}, {p[-1] for p in parts if len(p) > 1}
    return firsts.isdisjoint(lasts) and len({len(p) for p in parts if p != [""]}) == 1
