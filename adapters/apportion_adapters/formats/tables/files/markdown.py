"""The tables in a Markdown document.

A Markdown library would drop a cell past the header's width, and read a*b*c as emphasis.
"""

from __future__ import annotations

import re

from apportion.sdk import Source, tidy
from apportion_adapters.formats.tables.grid import Grid

_RULE = re.compile(r"(?m)^ *\|? *:?-+:? *(\| *:?-+:? *)+\|? *\r?$|^ *\| *:?-+:? *\| *\r?$")
_MARKUP = re.compile(
    r"\*\*(.+?)\*\*|(?<!\w)__(.+?)__(?!\w)|`(.+?)`|\[([^\]]+)\]\([^)]*\)|^[*_]([^*]+)[*_]$"
)
_STRUCK = re.compile(r"~~(.+?)~~|<(?:s|del)>(.+?)</(?:s|del)>")


def is_markdown(source: Source) -> bool:
    """Whether a text has the line of dashes that stands under a table's header."""
    return "|" in source.head and "-" in source.head and bool(_RULE.search(source.head))


def markdown_grids(source: Source) -> list[Grid]:
    """Return each table under its headings. The prose around a table is kept as its remarks."""
    lines = source.text().split("\n")
    grids: list[Grid] = []
    headings: dict[int, str] = {}
    prose: list[tuple[int, str]] = []
    grid = None
    for number, line in enumerate(lines, 1):
        if number < len(lines) and "|" in line and _RULE.match(lines[number]):
            nearest_first = [headings[depth] for depth in sorted(headings, reverse=True)]
            grid = Grid(source.place, [], [], is_text=True, headings=nearest_first, remarks=prose)
            grids.append(grid)
            prose = []
        if not line.strip():
            grid = None
        elif line.startswith("#") and "|" not in line:
            depth, grid = len(line) - len(line.lstrip("#")), None
            if heading := _plain(line.lstrip("# ")):
                headings = {d: text for d, text in headings.items() if d < depth} | {depth: heading}
                prose.append((number, heading))
        elif grid and _RULE.match(line):
            grid.not_blank.add(number)
        elif grid:
            _add_row(grid, line, number)
        elif line.lstrip().startswith("|") and grids:
            _add_row(grids[-1], line, number)  # a blank line does not make a row vanish
        else:
            prose.append((number, _plain(line)))
    if grids:
        grids[-1].remarks.extend(prose)
    return grids


def _add_row(grid: Grid, line: str, number: int) -> None:
    cells = re.split(r"(?<!\\)\|", re.sub(r"^\s*\||(?<!\\)\|\s*$", "", line))
    row = [_plain(_STRUCK.sub(lambda struck: struck[1] or struck[2], cell)) for cell in cells]
    if any(row):
        grid.rows.append(row)
        grid.lines.append(number)
        for column, cell in enumerate(cells):
            if _STRUCK.search(cell):
                grid.struck[number, column] = _plain(_STRUCK.sub("", cell))


def _plain(cell: str) -> str:
    text = re.sub(r"<br\s*/?>", "\n", tidy(cell))
    text = _MARKUP.sub(lambda marked: next(filter(None, marked.groups())), text)
    return tidy(re.sub(r"\\([|*_~`#-])", r"\1", text).replace("****", ""))
