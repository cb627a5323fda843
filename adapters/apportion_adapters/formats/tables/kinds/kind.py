"""What every kind of table supplies, whether it is built in or a plugin's."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass

from apportion.sdk import TableShape, standards
from apportion_adapters.formats.tables.fields import SKIP
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.sheets import Sheet
from apportion_adapters.formats.tables.stated import Stated
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import Field, word_of


class Titles:
    """A row of titles, as a kind sees it when it is asked whether the row is its header."""

    def __init__(self, titles: Sequence[str], fields: Sequence[str]) -> None:
        self.titles, self.fields = titles, fields
        self.has = {"inputs" if field == "input" else field for field in fields}
        both = zip(titles, fields, strict=True)
        self.words = {word_of(title) for title, field in both if field != SKIP}

    def has_any(self, *fields: str) -> bool:
        """Tell whether some title has one of these fields."""
        return not self.has.isdisjoint(fields)

    @property
    def has_subject(self) -> bool:
        """Tell whether some title is that of an element, an event or a component."""
        return self.has_any("element", "event", "component")

    @property
    def has_risk(self) -> bool:
        """Tell whether there is a title for each factor of some standard's risk graph."""
        graphs = (standard.risk_graph for standard in standards() if standard.risk_graph)
        return any(
            all(
                name in self.has or self.words & {name, word_of(letter)}
                for letter, name, _ in graph.factors
            )
            for graph in graphs
        )


@dataclass(frozen=True, kw_only=True)
class TableKind:
    """A kind of table. Its `name` is what --sheet calls it.

    fields  the columns that only this kind has, with their spellings
    fits    tells whether a row of titles is its header
    signs   sets of fields that make a header resemble it, though a column is missing
    read    reads all tables of this kind, and returns one reading for each
    write   gives what a study states as a table that `read` reads back
    shape   the definition, if it is a plugin's
    """

    name: str
    fields: Sequence[Field] = ()
    fits: Callable[[Titles], bool] = lambda _: False
    signs: Sequence[Set[str]] = ()
    read: Callable[[Sequence[Table], Known], list[Reading]]
    write: Callable[[Stated], Sheet] | None = None
    shape: TableShape | None = None


def one_by_one(
    read: Callable[[Table, Known], Reading],
) -> Callable[[Sequence[Table], Known], list[Reading]]:
    """Make the `read` of a kind whose tables do not refer to each other."""
    return lambda tables, known: [read(table, known) for table in tables]
