"""The sheet behind Check: each element's rank, cost and credits, from the level that is typed."""

from __future__ import annotations

from apportion import Result
from apportion.sdk import Demand, Standard
from apportion_adapters.formats.tables.sheets import Sheet
from apportion_adapters.formats.tables.words import BESIDE, Words
from apportion_adapters.formats.workbook.layout import Placement, put_table
from apportion_adapters.formats.workbook.marks import CHECK_DATA
from apportion_adapters.formats.workbook.page import MOST_COLUMNS, Formula, Page, as_number
from apportion_adapters.helpers.cell_text import letters

_HEADER = 2
_RANK, _COST, _FIRST_PRICE = 1, 2, 3


class CheckData:
    """Fills the page, and gives the references that Check needs.

    A level is found by its element's key, so the Allocation sheet may be sorted. This sheet may
    not be: it is locked, and `disorder` notices if it was sorted all the same.
    """

    def __init__(
        self, page: Page, result: Result, allocation: Page, placed: Placement, words: Words
    ) -> None:
        model, levels = result.study.model, result.study.model.standard.levels
        self._page, self._prefix, self._result = page, page.prefix, result
        self._lines = {element: line for line, element in enumerate(model.costs, _HEADER + 1)}
        demands = dict.fromkeys(map(model.demand, model.goals))
        self._credits = {own: n for n, own in enumerate(demands, _FIRST_PRICE + len(levels))}
        self._key = _FIRST_PRICE + len(levels) + len(demands)
        self._names, self._levels, self._keys = (
            f"{allocation.prefix}${placed.letter(title)}:${placed.letter(title)}"
            for title in ("Element", model.standard.label, "Key")
        )
        titles = [f"Cost at {level}" for level in levels]
        titles += [f"Credit for {levels[demand.target]}" for demand in demands]
        blank = [None] * len(demands)
        rows = [
            (
                element,
                None,
                None,
                *map(as_number, costs),
                *blank,
                key,
                None,
                None,
                *words.beside(element),
            )
            for key, (element, costs) in enumerate(model.costs.items(), 1)
        ]
        titles = ["Element", "Rank", "Cost", *titles, "Key", "Row", "Typed", *BESIDE]
        put_table(page, Sheet(page.name, titles, rows, BESIDE), top=_HEADER)
        page.put_row(1, (CHECK_DATA, f"Used by Check. Edit levels on '{allocation.name}'."))
        page.is_locked, page.own_columns = True, set(range(MOST_COLUMNS))
        self._put_formulas(placed.lines, self._put_spellings(model.standard, len(titles) + 1))

    def rank(self, element: str) -> str:
        """The cell with an element's rank, which is -1 for what is no level."""
        return f"{self._prefix}$B${self._lines[element]}"

    def credit(self, element: str, demand: Demand) -> str:
        """The cell with what an element's level counts towards a demand."""
        return f"{self._prefix}${letters(self._credits[demand])}${self._lines[element]}"

    @property
    def costs(self) -> str:
        """The cells with the costs. That of a level which cannot be used is blank."""
        return self._prefix + self._range(_COST, len(self._lines))

    @property
    def disorder(self) -> str:
        """A test for rows that have moved here, or are there twice on the Allocation sheet."""
        keys = self._prefix + self._range(self._key, len(self._lines))
        moved = f"SUMPRODUCT(--({keys}<>ROW({keys})-{_HEADER}))>0" if self._lines else "FALSE"
        return f"OR({moved},COUNT({self._keys})>{len(self._lines)})"

    def _range(self, column: int, rows: int) -> str:
        name = letters(column)
        return f"${name}${_HEADER + 1}:${name}${_HEADER + max(1, rows)}"

    def _put_spellings(self, standard: Standard, column: int) -> tuple[str, str]:
        """List the ways to type a level. Returns the cells with those, and with their ranks."""
        spellings = _spellings(standard)
        self._page.put_row(_HEADER, ("Spelling", "Its rank"), column)
        for line, pair in enumerate(spellings.items(), _HEADER + 1):
            self._page.put_row(line, pair, column)
        self._page.widths[column] = 22
        return self._range(column, len(spellings)), self._range(column + 1, len(spellings))

    def _put_formulas(self, lines_there: list[int], spellings: tuple[str, str]) -> None:
        model, (texts, ranks) = self._result.study.model, spellings
        key, row, typed = (letters(self._key + n) for n in range(3))
        first, last = letters(_FIRST_PRICE), letters(_FIRST_PRICE + len(model.standard.levels) - 1)
        for (element, line), there in zip(self._lines.items(), lines_there, strict=True):
            rank, cells = self._result.ranks[element], self._page.cells[line]
            cells[self._key + 1] = Formula(f"MATCH({key}{line},{self._keys},0)", there)
            # If only some columns were sorted, the key stands beside another name.
            is_named = f"EXACT(INDEX({self._names},{row}{line}),A{line})"
            level = f'SUBSTITUTE(UPPER(TRIM(INDEX({self._levels},{row}{line})))," (","(")'
            cells[self._key + 2] = Formula(
                f'IFERROR(IF({is_named},{level},""),"")', model.standard.levels[rank].upper()
            )
            # MATCH would take a typed ? or * for a wildcard.
            cells[_RANK] = Formula(f"SUMPRODUCT(({texts}={typed}{line})*({ranks}+1))-1", rank)
            price = f"INDEX({first}{line}:{last}{line},B{line}+1)"
            cells[_COST] = Formula(
                f'IF(B{line}<0,"",IF({price}="","",{price}))', model.costs[element][rank]
            )
            for demand, column in self._credits.items():
                credits = ",".join(map(str, demand.credit))
                cells[column] = Formula(f"CHOOSE(B{line}+2,0,{credits})", demand.credit[rank])


def _spellings(standard: Standard) -> dict[str, int]:
    """The usual ways to write each level, in capitals, with the rank that `check` reads there."""
    label = standard.label
    bare = [level.removeprefix(label).strip() or level for level in standard.levels]
    plain = [*standard.levels, *bare, *map(str, standard.ranks), *standard.classes]
    plain += [f"{label}{joint}{level}" for level in bare for joint in (" ", "-", "_", "")]
    usual = [*standard.levels, *map(standard.labelled, standard.levels)]
    decomposed = [f"{level}({original})" for level in usual for original in usual]
    return {
        text.upper().replace(" (", "("): rank
        for text in (*plain, *decomposed)
        if (rank := standard.rank(text)) is not None
    }
