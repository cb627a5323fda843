"""One of apportion's sheets, before it becomes XML. Lines count from 1, and columns from 0."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Context, Decimal
from typing import NamedTuple

from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.sheets import Cell

MOST_COLUMNS, MOST_ROWS, MOST_CHARACTERS, MOST_ARGUMENTS = 16_384, 1_048_576, 32_767, 255
"""Excel's limits: on a sheet, on the text of a cell, and on the arguments of a function."""
MOST_DIGITS = 15
"""How many digits Excel keeps of a number. One with more is written as text, to lose none."""


def as_number(cost: Decimal | None) -> Decimal | None:
    """Round a cost that formulas use, but that is not read back, so that it is not written as text.

    A spreadsheet skips text in a sum, and converts it by the decimal sign of the user's language.
    """
    return None if cost is None else Context(prec=MOST_DIGITS).plus(cost)


class Style(NamedTuple):
    """How a cell looks. Colours are RRGGBB, and a size of 0 is the workbook's own.

    What is typed into a cell that `is_text` stays text, and so does one that `is_quoted`.
    """

    bold: bool = False
    size: int = 0
    colour: str = ""
    fill: str = ""
    align: str = ""
    wraps: bool = False
    is_text: bool = False
    is_quoted: bool = False
    has_exponent: bool = False


PLAIN = Style()
TITLE = Style(bold=True, size=14)


class Formula(NamedTuple):
    """A formula without its "=", and what it comes to. Viewers that do not calculate show that."""

    text: str
    value: Cell


class Earlier(NamedTuple):
    """A sheet of apportion's as an earlier run wrote it, and the user left it."""

    grid: Grid
    has_comments: bool


@dataclass(eq=False)
class Page:
    """The cells of a sheet, and how it looks.

    A page that replaces an `earlier` sheet clears its `own_columns` there, except on the
    `users_lines`. All other cells stay.

    table       the lines of the header and of the last row, if the header has filter buttons
    colours     the cells, a text, and the colour that they take while they hold it
    drop_downs  the cells, the choices, and whether anything else is refused
    is_draft    whether each printed page says so at its top
    """

    name: str
    earlier: Earlier | None = None
    cells: dict[int, dict[int, Cell | Formula]] = field(default_factory=dict)
    styles: dict[tuple[int, int], Style] = field(default_factory=dict)
    column_styles: dict[int, Style] = field(default_factory=dict)
    widths: dict[int, int] = field(default_factory=dict)
    heights: dict[int, int] = field(default_factory=dict)
    own_columns: set[int] = field(default_factory=set)
    users_lines: set[int] = field(default_factory=set)
    table: tuple[int, int] | None = None
    last_column: int = 0
    colours: list[tuple[str, str, str]] = field(default_factory=list)
    drop_downs: list[tuple[str, Sequence[str], bool]] = field(default_factory=list)
    has_grid_lines: bool = True
    is_locked: bool = False
    is_draft: bool = False

    @property
    def prefix(self) -> str:
        """What stands before a cell of this sheet in another sheet's formula."""
        return "'" + self.name.replace("'", "''") + "'!"

    def put(
        self, line: int, column: int, value: Cell | Formula, style: Style | None = None
    ) -> None:
        """Set one cell."""
        self.cells.setdefault(line, {})[column] = value
        if style:
            self.styles[line, column] = style

    def put_row(self, line: int, values: Iterable[Cell | Formula], first: int = 0) -> None:
        """Set cells side by side."""
        self.cells.setdefault(line, {}).update(enumerate(values, first))
