"""Cut sets pasted from a tool's window, as lines such as {a, b}. They become a table."""

from __future__ import annotations

import re

from apportion import InputError
from apportion.sdk import Source, tidy
from apportion_adapters.formats.tables.grid import Grid, stem_of

_SET = r"\{[^{}]*\}"
_LINE = re.compile(
    rf"(?:(?:M?CS\s*)?#?\d+\s*[.):=]?\s*)?[{{\[]?\s*((?:{_SET}[\s,;]*)+?)\s*[}}\]]?[\s,;.]*([\d.,eE+%\s-]*)"
)


def is_pasted(source: Source) -> bool:
    """Whether most lines are sets in braces, and none is a row with other cells."""
    lines = [line for line in map(tidy, source.head.splitlines()[:200]) if line]
    sets = sum(bool(_LINE.fullmatch(line)) for line in lines)
    others = [line for line in lines if "{" in line and not _LINE.fullmatch(line)]
    return sets > len(others) and not re.search(r"[;,\t|].*[;,\t|]", lines[0].partition("{")[0])


def pasted_grid(source: Source) -> Grid:
    """A row for each set. A line that ends in a colon names the hazard of the sets below it."""
    grid = Grid(source.place, [["Hazard", "Cut set"]], [0], is_text=True)
    hazard = stem_of(source.name)
    for number, line in enumerate(map(tidy, source.text().split("\n")), 1):
        if sets := _LINE.fullmatch(line):
            for cut_set in re.findall(_SET, sets[1]):
                grid.rows.append([hazard, cut_set])
                grid.lines.append(number)
        elif line.endswith(":") and "{" not in line:
            hazard = line[:-1].strip()
        elif line.startswith(("#", "//")) or (line and grid.lines[-1] == 0 and "{" not in line):
            grid.rows.insert(0, [line])
            grid.lines.insert(0, number)
        elif line:
            message = (
                f'expected a set such as {{a, b}}, or a hazard and a colon, but found "{line[:60]}"'
            )
            raise InputError(message, source.place.at(number))
    grid.not_blank.update(range(max(grid.lines)))
    return grid
