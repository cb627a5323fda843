"""--sheet and --column: what the user says that a table or a column is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from apportion import InputError
from apportion.sdk import OPTIONS, Place, folded, suggestion
from apportion_adapters.formats.tables.grid import Grid, stem_of
from apportion_adapters.formats.tables.shapes import columns_of, shapes
from apportion_adapters.formats.tables.titles import role_of, word_of
from apportion_adapters.helpers.cell_text import for_people, letters

SKIP = "skip"
_KINDS, _FIELDS = (option.roles for option in OPTIONS if option.name in ("sheet", "column"))
_KIND_WORDS = {word_of(kind): kind for kind in _KINDS} | {"events": "elements", "mcs": "cut sets"}


class Choices:
    """The two options. It remembers which of their entries have applied to something."""

    def __init__(self, sheets: Mapping[str, str] = {}, columns: Mapping[str, str] = {}) -> None:
        self._sheets = {folded(name): _kind(role) for name, role in sheets.items()}
        self._columns = {folded(title): _field(field) for title, field in columns.items()}
        self._applied: set[tuple[str, str]] = set()
        self._seen: dict[str, dict[str, None]] = {"sheet": {}, "column": {}}

    def kind_of(self, grid: Grid) -> str | None:
        """What --sheet says of a sheet, or of its whole file."""
        self._seen["sheet"][grid.name] = None
        for key in map(folded, _names_of(grid)):
            if key in self._sheets:
                self._applied.add(("sheet", key))
                return self._sheets[key]
        return None

    def renamed(
        self, grid: Grid, titles: Sequence[str], *, by_letter: bool = False
    ) -> dict[int, str]:
        """The field that --column gives each of these titles. `by_letter` is for a real header."""
        if not self._columns:
            return {}
        found = {}
        for column, title in enumerate(titles):
            names = [title] * bool(title) + [f"column {letters(column)}"] * by_letter
            keys = [folded(f"{own}!{name}") for own in _names_of(grid) for name in names]
            applying = [key for key in (*keys, *map(folded, names)) if key in self._columns]
            if applying:
                found[column] = self._columns[applying[0]]
            if by_letter:
                self._applied.update(("column", key) for key in applying)
                self._seen["column"][for_people(title)] = None
        return found

    def refuse_unapplied(self, given: Mapping[str, Mapping[str, str]]) -> None:
        """An entry that applies to nothing is a slip, and the reading it meant to change stands."""
        for option, seen in self._seen.items():
            for name in given.get(option, {}):
                if (option, folded(name)) not in self._applied:
                    message = f"there is no {option} '{name}'{suggestion(name, seen)}"
                    raise InputError(message, Place(detail=f"--{option}"))


def _names_of(grid: Grid) -> list[str]:
    return [grid.name, grid.place.file, stem_of(grid.place.file)]


def _kind(role: str) -> str:
    if word_of(role) not in _KIND_WORDS:
        message = f"unknown role '{role}'; choose from {', '.join(_KINDS)}"
        raise InputError(message, Place(detail="--sheet"))
    return _KIND_WORDS[word_of(role)]


def _field(field: str) -> str:
    is_own = word_of(field) == "s" or any(columns_of([field], shape) for shape in shapes())
    if field != SKIP and role_of(field) in ("", "level?") and not is_own:
        raise InputError(
            f"unknown field '{field}'; choose from {', '.join(_FIELDS)}", Place(detail="--column")
        )
    return field
