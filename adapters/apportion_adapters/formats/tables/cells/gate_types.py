"""The cells that give a gate's type and its vote."""

from __future__ import annotations

import re
from typing import NamedTuple

from apportion import Gate
from apportion.sdk import Answer, Place, Standard
from apportion_adapters.formats.tables.asking import (
    cell_means,
    missing_column,
    only_column,
    quoted,
    refusal,
)
from apportion_adapters.formats.tables.cells.keywords import meaning_answers
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.titles import Field, word_of
from apportion_adapters.helpers.cell_text import Row, for_people, is_date
from apportion_adapters.helpers.gate_types import Kind, gate_type, is_gate_type, note_sequence_gate

TYPE_FIELDS = (
    Field(
        "type",
        "Type, Gate type, Logic, Typ, Tipo, Gattertyp, Logik, Type de porte, Logique, 类型, 门类型",
    ),
    Field("vote", "Vote"),
)
_M_OF_N = re.compile(r"(?i)(\d+)\s*oo\s*(\d+)")
_DAY_AND_MONTH = re.compile(r"\d{4}-\d\d-\d\d.*|\d+[-. ][A-Za-z]{3}")  # what Excel makes of 2/3
_COUNTS_WORKING_CHANNELS = "SIL"  # the label of the standards whose users write MooN that way
_MOST_VOTES_OFFERED = 3


class _Architecture(NamedTuple):
    """A cell such as "1oo2": `m` of `n` channels must work, or must fail."""

    column: int
    m: int
    n: int
    place: Place


class GateTypes:
    """The type column of a table of gates. Read rows with `of`, then `ask_about_doubts`."""

    def __init__(self, reading: Reading) -> None:
        table = reading.table
        self._reading, self._table = reading, table
        column = reading.use(only_column(table, "type"), "type")
        if column is None:
            raise missing_column(table, "type", "the types of the gates")
        self.column = column
        titled_k = (column for column, title in enumerate(table.read_as) if word_of(title) == "k")
        self._vote = reading.use(next(titled_k, only_column(table, "vote")), "vote")
        self.standard: Standard | None = None
        self._architectures: dict[str, _Architecture] = {}

    def house(self, name: str, row: Row, place: Place, inputs: list[str]) -> Gate | None:
        """Return the row's house event, if it is one. Its state may stand among the inputs."""
        word = word_of(row[self.column])
        if word not in ("house", "true", "false"):
            return None
        state = word_of(" ".join(inputs)) if word == "house" else word
        in_row = {"true": True, "false": False}.get(state)
        if (given := self._reading.statements.house_state(name, in_row)) is not None:
            state = "true" if given else "false"
        if state not in ("true", "false"):
            answers = [Answer(f"It is {s}", [("house", f"{name}={s}")]) for s in ("true", "false")]
            text = f"house event '{name}' has no state. Is it true or false?"
            raise refusal(self._table, "house", text, answers, place)
        # The core refuses a constant that has inputs.
        events = [] if word == "house" else inputs
        return Gate("true" if state == "true" else "false", events, [], 0, place)

    def of(self, name: str, row: Row, place: Place, size: int) -> tuple[Kind, int]:
        """Return the kind and the vote of a gate with `size` inputs."""
        table, cell = self._table, row[self.column]
        if cell in ("AND", "OR"):  # nearly every gate
            return "and" if cell == "AND" else "or", 0
        where = table.cell_place(place, self.column)
        text = for_people(cell) if is_date(cell) else table.needed(row, self.column, place)
        if not is_gate_type(text):
            question = f"gate '{name}' has the unknown type '{text}'"
            if is_date(cell) or _DAY_AND_MONTH.fullmatch(text):
                question = f"the type of gate '{name}' became a date; write a vote as '2 of 3'"
            answers = meaning_answers(table, self.column, cell, _type_offers(size))
            raise refusal(table, "word", f"{question}. What does it mean?", answers, where)
        note_sequence_gate(name, text, place, self._reading.statements)
        kind, vote = gate_type(name, text, table.text(row, self._vote, place), size, where)
        if kind == "atleast":
            return kind, self._failing_inputs(row, vote, size, where)
        return kind, vote

    def _failing_inputs(self, row: Row, vote: int, size: int, place: Place) -> int:
        """Return how many inputs must fail. Where MooN may count those that work, the fewer."""
        columns = [self.column] if self._vote is None else [self.column, self._vote]
        column = next((c for c in columns if _M_OF_N.search(row[c])), None)
        # Whoever means that all must fail writes AND. "3/3" more likely says that all must work.
        is_stated = self._table.is_explained(self.column, row[self.column])
        if (
            column is None
            and vote == size
            and re.search(r"\d\D+\d", row[self.column])
            and not is_stated
        ):
            column = self.column
        if_working = size - vote + 1
        if column is None or vote == if_working or not 0 < vote <= size:
            return vote
        is_usually_working = self.standard and self.standard.label == _COUNTS_WORKING_CHANNELS
        if is_usually_working or if_working < vote:
            self._architectures.setdefault(row[column], _Architecture(column, vote, size, place))
        return min(vote, if_working) if is_usually_working else vote

    def ask_about_doubts(self) -> None:
        """Ask whether votes such as "1oo2" count the channels that work or those that fail."""
        if not self._architectures:
            return
        working: list[tuple[str, str]] = []
        failing: list[tuple[str, str]] = []
        for cell, (column, m, n, _) in self._architectures.items():
            working += cell_means(self._table, column, cell, f"{n - m + 1} of {n}", "").settings
            failing += cell_means(self._table, column, cell, f"{m} of {n}", "").settings
        self._reading.ask(
            "vote",
            sorted(self._architectures),
            f"does {quoted(self._architectures)} count the channels that must work, or those that "
            "must fail?",
            next(iter(self._architectures.values())).place,
            [
                Answer("Those that must work, as in IEC 61508", working),
                Answer("Those that must fail, as in a fault tree", failing),
            ],
            as_it_is="Go on as it is",
            is_exhaustive=False,  # a reading that is valid both ways may be needlessly high
        )


def _type_offers(size: int) -> dict[str, str]:
    if not size:
        return {
            "BASIC": "A basic event",
            "CONDITION": "A condition, which gets no level",
            "TRUE": "A house event that is true",
            "FALSE": "A house event that is false",
        }
    offers = {"OR": "OR: any input is enough", "AND": "AND: all inputs must fail"}
    for vote in range(2, size)[:_MOST_VOTES_OFFERED]:
        offers[f"{vote} of {size}"] = f"A vote: {vote} of the {size} inputs must fail"
    if size == 1:
        offers["NOT"] = "NOT"
    if size == 2:
        offers["INHIBIT"] = "INHIBIT: the last input is a condition"
    return offers
