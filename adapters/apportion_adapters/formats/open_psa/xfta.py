"""Cut sets as XFTA lists them: one to a line, perhaps after a header, and after some numbers."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from apportion import Hazard, InputError
from apportion.sdk import Draft, Place, Question, Source, tidy
from apportion_adapters.formats.tables.grid import stem_of
from apportion_adapters.helpers.event_names import Names, without
from apportion_adapters.helpers.unread import UnreadPart, ask_about_unread

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?%?")
_HEADER = re.compile(r"variable|top-event|time|[a-z]+(-[a-z]+)+")
_OF_THE_RUN = ("time", "mission-time", "source-handle", "target-handle")  # these name no event
_TITLES = {"rank", "order", "probability", "contribution", "cutset"}


class _Listing(NamedTuple):
    name: str
    start: int
    rows: dict[int, list[str]]


def is_xfta(source: Source) -> bool:
    """Whether it has XFTA's heading, or each line is numbers and then names, parted by tabs."""
    lines = [tidy(line) for line in source.head[:4096].splitlines()]
    if "minimal-cutsets" in lines:
        return True
    rows = [line.split("\t") for line in lines[: -1 if len(source.head) > 4096 else None] if line]
    while rows and len(rows[0]) == 2 and _HEADER.fullmatch(rows[0][0]):
        del rows[0]
    is_listing = all(0 < _leading_numbers(cells) < len(cells) for cells in rows)
    return bool(rows) and is_listing and all(" " not in tidy(c) for cells in rows for c in cells)


def read_xfta(source: Source, draft: Draft) -> None:
    """Add a hazard for each listing in the file."""
    listings, unread = _listings(source)
    ask_about_unread(unread, draft)
    for listing in listings:
        if listing.rows and set(listing.rows[min(listing.rows)]) <= _TITLES:
            del listing.rows[min(listing.rows)]
        cut_sets, lines = _cut_sets(listing, source, draft), list(listing.rows)
        draft.hazards.append(
            Hazard(listing.name, None, cut_sets, None, source.place.at(listing.start), lines)
        )


def _listings(source: Source) -> tuple[list[_Listing], list[UnreadPart]]:
    """Return the listings of a file, and the lines of their headers that are not read."""
    unread = []
    text = source.text()
    is_marked = "minimal-cutsets" in map(tidy, text.split("\n"))
    name, listings, in_listing = stem_of(source.name), list[_Listing](), False
    for number, line in enumerate(text.split("\n"), 1):
        cells = tidy(line).split()
        if not cells:
            continue
        if len(cells) == 2 and cells[0] in ("variable", "top-event"):
            name, in_listing = cells[1], False
        elif cells == ["minimal-cutsets"]:
            listings.append(_Listing(name, number, {}))
            in_listing = True
        elif in_listing:
            listings[-1].rows[number] = cells
        elif not is_marked and not (len(cells) == 2 and _HEADER.fullmatch(cells[0])):
            listings.append(_Listing(name, number, {number: cells}))
            in_listing = True
        elif listings and not _HEADER.fullmatch(cells[0]):
            raise InputError(f"'{cells[0]}' is not expected here", source.place.at(number))
        elif cells[0] not in _OF_THE_RUN:
            title = f"the line '{cells[0]}' of the header"
            unread.append(UnreadPart(title, " ".join(cells), source.place.at(number)))
    return listings, unread


def _cut_sets(listing: _Listing, source: Source, draft: Draft) -> list[tuple[str, ...]]:
    counts = {line: _leading_numbers(cells) for line, cells in listing.rows.items()}
    usual = Counter(counts.values()).most_common(1)[0][0] if counts else 0
    if odd := [line for line, count in counts.items() if count != usual]:
        message = "the numbers before the events cannot be told from events that are numbers"
        raise InputError(message, source.place.at(odd[0]))
    sets = [tuple(cells[usual:]) for cells in listing.rows.values()]
    if usual > 1:
        _check_numbers(listing, [len(events) for events in sets], source, draft)

    def place_of(name: str) -> Place:
        return source.place.at(next(line for line, cells in listing.rows.items() if name in cells))

    names = Names(draft)
    # No name in XFTA starts with a sign, so one that does is negated.
    names.listed |= {name[1:] for events in sets for name in events if name[0] in "-/"}
    verdicts = names.sift(sets, place_of)
    names.leave_out_negated(verdicts, source.place)
    return without(sets, verdicts) if verdicts else sets


def _check_numbers(listing: _Listing, sizes: list[int], source: Source, draft: Draft) -> None:
    """The first two numbers, where they are whole, are the rank and the order."""
    ranks, orders = ([cells[column] for cells in listing.rows.values()] for column in (0, 1))
    if all(order.isdecimal() and int(order) for order in orders):
        for line, order, size in zip(listing.rows, orders, sizes, strict=True):
            if int(order) != size and set(orders) != {"1"}:
                raise InputError(
                    f"the order is {order}, but the cut set has {size} members",
                    source.place.at(line),
                )
    if (
        all(map(str.isdecimal, ranks))
        and max(map(int, ranks)) > len(ranks)
        and ranks != [*map(str, sizes)]
    ):
        message = f"the ranks run to {max(map(int, ranks))}, but there are {len(ranks)} cut sets"
        question = Question.open(
            "truncated",
            [listing.name, message],
            f"{message}; if some are left out, levels may be too low",
            source.place,
            as_it_is="None that matters is left out",
        )
        draft.ask(question, is_caveat=True)


def _leading_numbers(cells: list[str]) -> int:
    return next(
        (i for i, cell in enumerate(cells) if not _NUMBER.fullmatch(cell.strip())), len(cells)
    )
