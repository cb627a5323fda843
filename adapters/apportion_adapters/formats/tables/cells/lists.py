"""Several names in one cell. A split adds a member, which lowers levels, so each must be earned."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from apportion import Description, InputError
from apportion.sdk import Answer, Place
from apportion_adapters.formats.tables.asking import (
    brief,
    columns_are,
    only_column,
    quoted,
    refusal,
)
from apportion_adapters.formats.tables.cells.alternatives import (
    SEVERAL_SETS,
    holds_several_sets,
    vote_in,
)
from apportion_adapters.formats.tables.cells.masking import QUOTED, cut_like, masked, unwrapped
from apportion_adapters.formats.tables.cells.names import shape
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import NUMBER
from apportion_adapters.helpers.event_names import is_plain

_MARKS = {
    ",": r"[,\uff0c\u3001]",
    ";": r"[;\uff1b]",
    "&": r"&+",
    "*": r"\*",
    "\u00b7": r"[\u00b7\u2227\u2022\u2229]",
    "\t": r"\t",
}
_WORDS = re.compile(r"\s(?:AND|and|UND|und|ET|et)\s|\.\s")
"""These join names, but are as often part of one."""
_DOUBTFUL = {
    " ": r"\s+",
    ".": r"(?<=\w)\.(?=\S)",
    "+": r"(?<=\w)\+(?=\w)",
    "|": r"\|",
    "/": r"(?<=\w)/",
}
_NAMED = {"space": " ", "tab": "\t", "dot": ".", "comma": ",", "semicolon": ";"}
_OR = re.compile(r"\s(\+|\||OR|ODER|OU|\u2228)\s")
_ITEM = re.compile(r"(?m)^(?:\d+[.)]|[\u2022\u25aa*])\s+(?=[^\d\s])")
_IN_NAMES_TOO = re.compile(r"[,&\n\uff0c\u3001]|\s(and|und|et)\s|\.\s")
"""Unlike a semicolon or a star, these joints also stand inside names."""


def split_column(
    reading: Reading, column: int, use: str, known: Collection[str]
) -> list[tuple[str, ...]]:
    """Return the names in each cell of a column. A list or a definition confirms those `known`."""
    splitter = _Splitter(reading, column, use, known)
    names = [splitter.parts(index) for index in range(len(reading.table.rows))]
    splitter.ask_about_doubts()
    reading.use(column, use, splitter.how)
    if reading.table.meanings[column]:
        return [with_meanings(reading.table, column, cell) for cell in names]
    return names


def with_meanings(table: Table, column: int, names: Sequence[str]) -> tuple[str, ...]:
    """Replace each name by what the user says it means, which may be several names or none."""
    explained: list[str] = []
    for name in names:
        meaning = table.meanings[column].get(name, name)
        if table.is_explained(column, meaning) and not holds_several_sets(meaning):
            explained += filter(None, map(str.strip, meaning.split(";")))
        else:
            explained.append(meaning)
    return tuple(explained)


class _Splitter:
    """Splits the cells of one column."""

    def __init__(self, reading: Reading, column: int, use: str, known: Collection[str]) -> None:
        table = reading.table
        self._reading, self._table, self._column, self._use = reading, table, column, use
        self._given: str | None = reading.statements.option("separator")
        # These cells are passed on whole, and do not count in finding the column's separator.
        self._whole = {*table.meanings[column].values()}
        self._whole.update(c for c in table.filled(column) if holds_several_sets(c) or vote_in(c))
        self._known = {*known, *table.meanings[column], *self._whole}
        self._cells = [
            row[column] if row[column] in self._whole else unwrapped(_ITEM.sub("", row[column]))
            for row in table.rows
        ]
        self._masked = [masked(cell) for cell in self._cells]
        both = zip(self._cells, self._masked, strict=True)
        self._text = "\0".join(hidden for cell, hidden in both if cell not in self._known)
        self._names: dict[str, str] = {}
        self._unsure: list[int] = []
        self._unsplit: list[int] = []
        self._mark = self._chosen_mark() if self._given is None else _given_mark(self._given)
        pattern = "|".join(filter(None, [self._mark, "\n"])) if self._given != "none" else "(?!)"
        self._split = re.compile(pattern).split
        self._has_words = self._given is None and bool(_WORDS.search(self._text))
        self._elsewhere = self._sure_names() if self._has_words else set()

    def parts(self, index: int) -> tuple[str, ...]:
        """Return the names in the cell of one row."""
        cell, hidden = self._cells[index], self._masked[index]
        if cell in self._known:
            return (cell,) if cell else ()
        pieces = self._split(hidden)
        if hidden is not cell:
            pieces = self._without_remarks(index, cut_like(cell, hidden, pieces))
        if self._has_words:
            pieces = [part for piece in pieces for part in self._split_at_words(index, piece)]
        names = [self._names.get(piece) or self._name(piece) for piece in pieces]
        has_spaces = " " in "".join(names)
        if has_spaces and self._given is None and not self._are_sure(pieces):
            self._unsure.append(index)
        return tuple(filter(None, names))

    def ask_about_doubts(self) -> None:
        """Ask about the splits that were likely but not sure, and those that were not made."""
        reading = self._reading
        for index in dict.fromkeys(self._unsure):
            why = "no list confirms the pieces"
            reading.note(self._place(index), "split", self._cells[index], why)
        if doubted := [index for index in self._unsure if self._may_be_one_name(index)]:
            cells = [self._cells[index] for index in doubted]
            reading.ask(
                "list",
                cells,
                f"{quoted(cells)} is read as several events, but no list of events confirms the "
                "pieces. Is each piece an event of its own?",
                self._place(doubted[0]),
                self._other_readings(),
                as_it_is="Yes, each piece is an event",
                is_exhaustive=False,  # some cells may be one name, and others several
            )
        elif self._unsure:
            cells = [self._cells[index] for index in self._unsure]
            message = f"{quoted(cells)} is read as several events; list the events to confirm that"
            reading.statements.warn(message, self._place(self._unsure[0]))
        self._ask_about_lines()
        if self._unsplit:
            cells = [self._cells[index] for index in self._unsplit]
            joint = _WORDS.findall(cells[0])[0].strip()
            reading.ask(
                "list",
                cells,
                f"{quoted(cells)} is read as one event. Does '{joint}' join several?",
                self._place(self._unsplit[0]),
                [_joined_by(joint)],
                as_it_is="No, it is one name",
            )

    def _ask_about_lines(self) -> None:
        """Ask about line breaks in a cell, where each line may be a cut set of its own."""
        table = self._table
        if self._use != "cut set" or self._given is not None or "\n" not in self._text:
            return
        hazards = [row[column] for column in table.columns("hazard")[:1] for row in table.rows]
        has_a_row_each = "" not in hazards and len(set(hazards)) == len(hazards) > 0
        if self._mark or has_a_row_each:
            index = self._first_with("\n")
            self._reading.ask(
                "list",
                ["lines", *(cell for cell in self._cells if "\n" in cell)],
                f"the lines of '{brief(self._cells[index])}' are read as one cut set. Is each line "
                "a cut set of its own?",
                self._place(index),
                [columns_are(table, {self._column: SEVERAL_SETS}, "Yes, each line is enough")],
                as_it_is="No, all of them must fail",
            )

    def _may_be_one_name(self, index: int) -> bool:
        """Tell whether a cell's joints occur in names too, or it goes on like a sentence."""
        hidden = self._masked[index]
        first, *others = (piece.strip() for piece in self._split(hidden))
        goes_on = first[:1].isupper() and any(piece[:1].islower() for piece in others)
        is_in_braces = self._table.rows[index][self._column].startswith("{")
        return goes_on or (bool(_IN_NAMES_TOO.search(hidden)) and not is_in_braces)

    def _other_readings(self) -> list[Answer]:
        """Offer the readings of the column under which a cell is not one list of names."""
        table, column = self._table, self._column
        single = {"inputs": "input 1", "cut set": "event 1"}.get(self._use, "element")
        answers = [columns_are(table, {column: single}, "Each cell is one name")]
        if self._use == "cut set":
            text = "A cell lists several cut sets, each of which is enough"
            answers.append(columns_are(table, {column: SEVERAL_SETS}, text))
        return answers

    @property
    def how(self) -> str:
        """Return what the cells are split at, for the record."""
        if self._mark_shown not in ("", "none"):
            return f"split at {self._mark_shown!r}"
        return "split at words, where each piece is a name" if self._has_words else ""

    @property
    def _mark_shown(self) -> str:
        marks = {pattern: mark for mark, pattern in (_MARKS | _DOUBTFUL).items()}
        return self._given or marks.get(self._mark or "", "")

    def _name(self, piece: str) -> str:
        name = " ".join(piece.split()) if "\n" in piece else piece.strip()
        self._names[piece] = name[1:-1].strip() if QUOTED.fullmatch(name) else name
        return self._names[piece]

    def _is_sure(self, piece: str) -> bool:
        """Whether a piece is a name beyond doubt: one word, in quotes, or listed."""
        name = piece.strip()
        return " " not in name or name in self._known or bool(QUOTED.fullmatch(name))

    def _are_sure(self, pieces: Sequence[str]) -> bool:
        return all(map(self._is_sure, pieces)) or sum(bool(p.strip()) for p in pieces) < 2

    def _sure_names(self) -> set[str]:
        """The names that need no doubtful split to be seen."""
        names: set[str] = set()
        for piece in {piece for hidden in self._masked for piece in self._split(hidden)}:
            parts = _WORDS.split(piece.strip())
            names.update(parts if self._are_sure(parts) else ())
        return {name.strip() for name in names}

    def _split_at_words(self, index: int, piece: str) -> list[str]:
        """`and` and a full stop split only where each part is one word, or a listed event."""
        piece = piece.strip()
        hidden = masked(piece)
        joint = _WORDS.search(hidden)
        if not joint or piece in self._known:
            return [piece]
        parts = [part.strip() for part in cut_like(piece, hidden, _WORDS.split(hidden))]
        parts[-1] = parts[-1].removesuffix(".") if joint[0][0] == "." else parts[-1]
        if self._are_sure(parts):
            if self._mark:
                cause = f"the column holds both '{self._mark_shown}' and '{joint[0].strip()}'"
                raise self._unclear(index, cause, self._mark_shown, joint[0].strip())
            # "Command and control", "Pos. sensor": a name in words goes on in lower case.
            is_phrase = parts[0][:1].isupper() and parts[-1].isalpha() and parts[-1].islower()
            if is_phrase and parts[-1] not in self._known:
                self._unsure.append(index)
            return parts
        is_operator = joint[0].isupper() and not piece.isupper()
        has_names = any(part in self._elsewhere or part in self._known for part in parts)
        if not is_operator and not has_names:
            are_titles = all(part[:1].isupper() for part in parts) and not piece.isupper()
            if are_titles or re.fullmatch(r"\S*\d\S*", parts[0]):
                self._unsplit.append(index)
            return [piece]
        if not self._mark and (is_operator or self._joins_elsewhere(joint[0])):
            return parts
        cause = f"'{joint[0].strip()}' may join names or be part of one"
        raise self._unclear(index, cause, *filter(None, [self._mark_shown, joint[0].strip()]))

    def _joins_elsewhere(self, joint: str) -> bool:
        return any(joint in cell and self._are_sure(cell.split(joint)) for cell in self._masked)

    def _without_remarks(self, index: int, pieces: list[str]) -> list[str]:
        """A line in brackets under a name describes it. Any other piece in brackets is unclear."""
        kept: list[str] = []
        for piece in (piece.strip() for piece in pieces):
            inner = unwrapped(piece)
            if inner == piece or piece in self._known or not re.search(r"[\s,;&*]", inner):
                kept.append(piece)
            elif kept and re.search(rf"\n\s*{re.escape(piece)}", self._cells[index]):
                described = Description(
                    "event", self._name(kept[-1]), inner, place=self._table.place
                )
                self._reading.statements.descriptions.append(described)
                self._reading.note(
                    self._place(index), "left", piece, "it describes the name above it"
                )
            else:
                raise self._unclear(
                    index, "a part of it is in brackets, and may be a set of its own"
                )
        return kept

    def _chosen_mark(self) -> str | None:
        """The pattern that joins this column's names. One with two readings is refused."""
        text = self._text
        marks = [mark for mark, pattern in _MARKS.items() if re.search(pattern, text)]
        if len(marks) > 1:
            cause = f"the column holds both '{marks[0]}' and '{marks[1]}'"
            raise self._unclear(self._first_with(_MARKS[marks[1]]), cause, *marks)
        if either := _OR.search(text):
            cause = f"'{either[1]}' usually means OR"
            raise self._unclear(self._first_with(_OR.pattern), cause, either[1])
        if (
            marks == [","]
            and self._table.grid.decimal_comma
            and re.search(r"(^|\0)\d+,\d+($|\0)", text)
        ):
            cause = "it may be a number with a decimal comma"
            raise self._unclear(self._first_with(r"^\d+,\d+$"), cause, ",")
        if marks:
            return _MARKS[marks[0]]
        if "\n" in text or any(self._is_joined_by_words(cell) for cell in text.split("\0")):
            return None
        return self._doubtful_mark([cell for cell in dict.fromkeys(text.split("\0")) if cell])

    def _is_joined_by_words(self, cell: str) -> bool:
        joint = _WORDS.search(cell)
        is_operator = joint and joint[0].isupper() and not cell.isupper()
        return bool(joint and (is_operator or self._are_sure(_WORDS.split(cell))))

    def _doubtful_mark(self, cells: list[str]) -> str | None:
        """A space or a dot joins names only where an Order column or the known names show it."""
        order, rows = only_column(self._table, "order"), self._table.rows
        if order is not None:
            for pattern in (None, *_DOUBTFUL.values()):
                sizes = (len(re.split(pattern, cell)) if pattern else 1 for cell in self._masked)
                if all(str(size) == row[order] for size, row in zip(sizes, rows, strict=True)):
                    return pattern
        spaced = [cell.split() for cell in cells if " " in cell]
        with_known = [words for words in spaced if any(word in self._known for word in words)]
        if with_known and all(
            _is_code(w) or w in self._known or w.istitle() for ws in spaced for w in ws
        ):
            return _DOUBTFUL[" "]
        self._refuse_spaced_lists(spaced, cells)
        words_only = "\0".join(filter(_is_one_word, cells))
        doubtful = [mark for mark, pattern in _DOUBTFUL.items() if re.search(pattern, words_only)]
        if doubtful == ["."] and _dots_are_in_names(self._table, self._cells):
            message = (
                "a dot in a cell is read as part of a name; give --separator . if it joins events"
            )
            self._reading.statements.warn(message, self._table.place)
        elif doubtful:
            cause = f"'{doubtful[0]}' may join names or be part of one"
            raise self._unclear(self._first_with(_DOUBTFUL[doubtful[0]]), cause, doubtful[0])
        return None

    def _refuse_spaced_lists(self, spaced: list[list[str]], cells: list[str]) -> None:
        """Refuse a cell of several words, unless they read as one name: "Pump fails", "Pump A"."""
        at_both_ends = {words[0] for words in spaced} & {words[-1] for words in spaced}
        for words in spaced:
            holds_names = any(word in self._known or word in at_both_ends for word in words) or all(
                word in cells for word in words
            )
            if holds_names or not _reads_as_one_name(words):
                index = self._first_with(rf"^{re.escape(words[0])}\s.*{re.escape(words[-1])}$")
                raise self._unclear(index, "' ' may join names or be part of one", " ")

    def _first_with(self, pattern: str) -> int:
        cells = enumerate(zip(self._cells, self._masked, strict=True))
        return next(i for i, (c, m) in cells if c not in self._known and re.search(pattern, m))

    def _place(self, index: int) -> Place:
        table = self._table
        return table.cell_place(table.place.at(table.lines[index]), self._column)

    def _unclear(self, index: int, cause: str, *joints: str) -> InputError:
        answers = [*self._other_readings(), *map(_joined_by, joints)]
        text = f"'{brief(self._cells[index])}' can be read two ways: {cause}. Which is meant?"
        return refusal(self._table, "list", text, answers, self._place(index), self._column)


def _joined_by(joint: str) -> Answer:
    name = {" ": "space", "\t": "tab"}.get(joint, joint)
    return Answer(f"'{joint}' joins the names in a cell", [("separator", name)])


def _given_mark(given: str) -> str | None:
    mark = _NAMED.get(given, given)
    if mark == "none":
        return None
    if mark.strip().isalpha():
        return rf"\s{re.escape(mark.strip())}\s"
    return re.escape(mark) if mark.strip() else r"\s+"


def _is_code(word: str) -> bool:
    """Whether a word looks like an ID rather than like language."""
    return not word.isalpha() or len(word) == 1 or word.isupper()


def _reads_as_one_name(words: list[str]) -> bool:
    first, second = words[:2]
    is_id = re.search(r"[^\W\d].*\d", first)
    if is_id and (
        shape(first) == shape(second) or not is_plain(" ".join(dict.fromkeys(words[1:])))
    ):
        return False
    is_phrase = any(word.islower() and len(word) > 1 and word.isalpha() for word in words)
    has_suffix = (
        len(words) == 2 and len(words[0]) > 2 and (len(words[1]) == 1 or words[1].isdecimal())
    )
    return is_phrase or has_suffix or bool(_WORDS.search(" ".join(words)))


def _is_one_word(cell: str) -> bool:
    """Whether a cell has no space and is no number. "1.2" may be two numbered events."""
    is_dotted = "." in cell and cell.replace(".", "").isdecimal()
    return is_dotted or (" " not in cell and not NUMBER.fullmatch(cell))


def _dots_are_in_names(table: Table, cells: list[str]) -> bool:
    """FaultTree+ reports join events with a dot. In Component.Mode, each part keeps its side."""
    if not table.columns("hazard") or table.columns("probability", "rate", "number", "set"):
        return False
    parts = [cell.split(".") for cell in cells]
    firsts, lasts = {p[0] for p in parts}, {p[-1] for p in parts if len(p) > 1}
    return firsts.isdisjoint(lasts) and len({len(p) for p in parts if p != [""]}) == 1
