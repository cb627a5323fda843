"""Reading `products(MCS('name')) = {...} end`, and holding it to its header's counts."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import repeat

from apportion import Hazard, InputError
from apportion.sdk import Draft, Place, Source, tidy
from apportion_adapters.helpers.comments import without_comments

_START = re.compile(r"products\s*\(\s*M[CS]S\s*\(\s*'([^']*)'\s*\)\s*\)\s*=\s*(.*)")
_ORDERS = re.compile(r"orders\s*\(\s*M[CS]S\s*\(\s*'([^']*)'\s*\)\s*\)\s*=(.*?)(?:end|\*/)", re.S)
_SET = re.compile(r"\{\s*(?:'[^']+'\s*(?:,\s*'[^']+'\s*)*)?\}")
_PIECE = re.compile(r"((?:\{'.+'\}\n){1,200})|.*\n?")


def read(source: Source, draft: Draft) -> None:
    """Add a hazard for each list in the file."""
    text = source.text().replace("\u00a0", " ")
    hazards = list(_lists(without_comments(text, source), source))
    if not hazards:
        last = source.place.at(text.count("\n") + 1)
        raise InputError("the file is cut short: there is no products(MCS('...')) list", last)
    for header in _ORDERS.finditer(text):
        place = source.place.at(text.count("\n", 0, header.start()) + 1)
        same = [hazard for hazard in hazards if hazard.name == tidy(header[1])]
        if not same:
            raise InputError(f"the header counts '{header[1]}', but its list is missing", place)
        _compare(header[2], same[0], place)
    draft.hazards += (_without_negated(hazard, draft) for hazard in hazards)


def _without_negated(hazard: Hazard, draft: Draft) -> Hazard:
    """Names are quoted here, so only a sign in front can make one something else."""
    sets = hazard.cut_sets or ()
    signed = [name for name in set().union(*sets) if re.match(r"[-/!~\u00ac]|NOT ", name)]
    if not signed:
        return hazard
    from apportion_adapters.helpers.event_names import Names, without

    def place_of(name: str) -> Place:
        return hazard.place_of(next(index for index, events in enumerate(sets) if name in events))

    names = Names(draft)
    verdicts = names.sift([signed], place_of)
    names.leave_out_negated(verdicts, hazard.place)
    return hazard._replace(cut_sets=without(sets, verdicts))


def _lists(text: str, source: Source) -> Iterator[Hazard]:
    name, start, number = None, 0, 0
    cut_sets: list[tuple[str, ...]] = []
    lines: list[int] = []
    tidied = _Names().__getitem__
    for number, raw, run in _pieces(text):
        if name is not None and run:
            cut_sets += map(tuple, map(map, repeat(tidied), run))
            lines += range(number, number + len(run))
            continue
        line = raw.strip()
        if name is None and (opening := _START.fullmatch(line)):
            name, start, cut_sets, lines, line = tidy(opening[1]), number, [], [], opening[2]
        if name is not None and _SET.fullmatch(line):
            cut_sets.append(tuple(map(tidied, line.split("'")[1::2])))
            lines.append(number)
        elif name is not None and line == "end":
            yield Hazard(name, None, cut_sets, None, source.place.at(start), lines)
            name = None
        elif line:
            wanted = "products(MCS('name')) =" if name is None else "{'a', 'b'} or end"
            message = f'expected {wanted}, but found "{line[:60]}"; is the file cut short?'
            raise InputError(message, source.place.at(number))
    if name is not None:
        message = f"the file is cut short: the list of '{name}' has no 'end'"
        raise InputError(message, source.place.at(lines[-1] if lines else start))


def _pieces(text: str) -> Iterator[tuple[int, str, list[list[str]]]]:
    """Each line with its number, but a run of sets written in the usual way as one, split."""
    number = 1
    for piece in _PIECE.finditer(text):
        if sets := _usual_sets(piece[1]) if piece[1] else []:
            yield number, piece[0].partition("\n")[0], sets
            number += len(sets)
            continue
        for line in piece[0].removesuffix("\n").split("\n"):
            yield number, line, []
            number += 1


def _usual_sets(run: str) -> list[list[str]]:
    """The names of each line, if all are like {'a', 'b'}. Splitting is quicker than matching."""
    sets = [*map(str.split, run[2:-3].split("'}\n{'"), repeat("', '"))]
    return sets if run.count("'") == 2 * sum(map(len, sets)) and "''" not in run else []


class _Names(dict[str, str]):
    """One tidied copy of each name, however often it occurs."""

    def __missing__(self, raw: str) -> str:
        self[raw] = tidy(raw)
        return self[raw]


def _compare(header: str, hazard: Hazard, place: Place) -> None:
    found = Counter(str(len(cut_set)) for cut_set in hazard.cut_sets or ())
    found["total"] = found.total()
    counts = re.findall(r"^\s*(\d+|total)\s+(\d+)\s*$", header, re.MULTILINE)
    for order, stated in reversed(counts):
        if int(stated) != found[order]:
            which = "in total" if order == "total" else f"of order {order}"
            raise InputError(
                f"the list of '{hazard.name}' is incomplete or was edited: the header counts "
                f"{stated} cut sets {which}, and there are {found[order]}",
                place,
            )
