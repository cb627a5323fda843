"""Making the register: naming each claim, and holding it against its row from the last run."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count

from apportion.explain.register import Claim, Register
from apportion.explain.shared_values import SharedValues, unrecorded
from apportion.explain.sides import Sides, pairs_across
from apportion.study.model import CONTAINMENT, DECOMPOSITION, Model, Ranks
from apportion.study.records import Review
from apportion.study.study import Study
from apportion.support.names import natural, some

REQUIRED_AT, CHANGE = "Required at", "Change"
"""The titles of two of a row's cells that the next run compares with."""

_WEIGHT = {"open": 0, "confirmed": 1, "rejected": 2}


def make_register(study: Study, ranks: Ranks, records: Iterable[Sides], complete: bool) -> Register:
    """Put the claims into words, and hold them against the study's register."""
    model = study.model
    found = [_decomposition(record, model) for record in records]
    found.sort(key=lambda c: (natural(c.hazards[0]), natural(c.gate or ""), c.sides))
    found += _containments(model, ranks) if ranks else ()
    shared = SharedValues(study)
    rows = _distinct(zip(model.register, study.register, strict=True))
    matches = _matches(found, [row for row, _ in rows])
    confirmed = [
        row for row, _ in rows if row.status == "confirmed" and row not in matches.values()
    ]
    taken = {row.id for row, _ in rows}
    claims = []
    for position, claim in enumerate(found):
        if row := matches.get(position):
            claim = _compared(claim, row, model, shared)
        else:
            free = next(own for own in _ids(claim) if own not in taken)
            is_covered = claim.host is None and _is_covered(claim, confirmed, model, shared)
            claim = replace(
                claim, id=free, change="new", status="confirmed" if is_covered else "open"
            )
        taken.add(claim.id)
        claims.append(replace(claim, shared=[] if claim.host else shared.of(claim.sides)))
    others = [_left_over(stated, complete) for row, stated in rows if row not in matches.values()]
    return Register(
        [c for c in claims if not c.host], [c for c in claims if c.host], others, complete
    )


def _decomposition(record: Sides, model: Model) -> Claim:
    gate = model.gates[record.gate] if record.gate is not None else None
    inputs = [*gate.events, *gate.gates] if gate else []
    sides = {n: sorted(names, key=natural) for n, names in record.lists().items()}
    order = list(sides) if gate else sorted(sides, key=lambda n: natural(sides[n][0]))
    hazards = sorted(record.hazards, key=natural)

    def weight(use: tuple[str, str]) -> tuple[int, int, str]:
        return -model.targets[use[0]].rank, -record.schemes[use], use[1]

    return Claim(
        id="",
        sides=[sides[n] for n in order],
        gate=record.gate,
        inputs=[inputs[n] if n < len(inputs) else "" for n in order if gate],
        hazards=hazards,
        schemes=list(dict.fromkeys(scheme for _, scheme in sorted(record.schemes, key=weight))),
        required_at=model.standard.levels[max(model.targets[name].rank for name in hazards)],
    )


def _containments(model: Model, ranks: Ranks) -> Iterator[Claim]:
    """A claim for each contained element that is lower than another on its host."""
    for host, elements in sorted(model.hosts.items()):
        for element in sorted(filter(elements.get, elements), key=natural):
            if higher := sorted((e for e in elements if ranks[e] > ranks[element]), key=natural):
                level = model.standard.levels[max(ranks[other] for other in higher)]
                scheme = "contained: side 1 cannot interfere with side 2"
                yield Claim(
                    id="", sides=[[element], higher], host=host, schemes=[scheme], required_at=level
                )


def _ids(claim: Claim) -> Iterator[str]:
    """The ID that follows from where a claim stands, then those to use if that is taken."""
    if claim.host is not None:
        start, names = CONTAINMENT, [claim.host, claim.sides[0][0]]
    else:
        start, names = (
            DECOMPOSITION,
            [claim.gate] if claim.gate else [s[0] for s in claim.sides[:2]],
        )
    own = start + hashlib.sha256("\n".join(names).encode()).hexdigest()[:6].upper()
    return chain([own], (f"{own}-{number}" for number in count(2)))


def _distinct(rows: Iterable[tuple[Review, Review]]) -> list[tuple[Review, Review]]:
    """One of the rows with one ID, as where a register is both in a workbook and in a file."""
    found: dict[object, tuple[Review, Review]] = {}
    for number, (row, stated) in enumerate(rows):
        key = (row.id, str(row.sides)) if row.sides else number
        old, old_stated = found.get(key, (row, stated))
        cells = dict(old.cells)
        for title, text in row.cells.items():
            cells[title] = text if cells.get(title, "") in text else f"{cells[title]}; {text}"
        status = max(old.status, row.status, key=_WEIGHT.__getitem__)
        found[key] = (
            old._replace(status=status, cells=cells),
            old_stated._replace(status=status, cells=cells),
        )
    return list(found.values())


def _matches(claims: Sequence[Claim], rows: Sequence[Review]) -> dict[int, Review]:
    """The earlier row of each claim that has one: that of its gate, or else with most in common."""
    rows = [row for row in rows if row.id and row.status != "rejected"]
    rows_with: dict[str, list[int]] = {}
    for number, row in enumerate(rows):
        for key in {row.id[: len(DECOMPOSITION) + 6], *chain(*row.sides)}:
            rows_with.setdefault(key, []).append(number)
    scores = []
    for position, claim in enumerate(claims):
        own, names = next(_ids(claim)), set(chain(*claim.sides))
        for number in {n for key in (own, *names) for n in rows_with.get(key, ())}:
            row = rows[number]
            common = names.intersection(chain(*row.sides))
            likeness = len(common) / len(names.union(*row.sides))
            is_same_place = row.id.startswith(own) and bool(claim.gate or claim.host)
            is_across = sum(not common.isdisjoint(side) for side in row.sides) > 1
            is_comparable = not claim.host and not row.id.startswith(CONTAINMENT)
            if is_same_place or (
                is_comparable and is_across and (not claim.gate or likeness > 0.5)
            ):
                scores.append(
                    (-is_same_place, -likeness, not row.id.startswith(own), position, number)
                )
    found: dict[int, int] = {}
    used: set[int] = set()
    for *_, position, number in sorted(scores):
        if position not in found and number not in used:
            found[position] = number
            used.add(number)
    return {position: rows[number] for position, number in found.items()}


def _compared(claim: Claim, row: Review, model: Model, shared: SharedValues) -> Claim:
    """A claim with its row's ID and status. If it asks for more than was confirmed, it is open."""
    now, before = set(chain(*claim.sides)), set(chain(*row.sides))
    changes = [
        f"{what} {some(sorted(names, key=natural), 5)}"
        for what, names in (("added", now - before), ("dropped", before - now))
        if names
    ]
    is_covered = _is_covered(claim, [row], model, shared)
    if (level := row.cells.get(REQUIRED_AT, claim.required_at)) != claim.required_at:
        changes.append(f"it was required at {level}")
    if claim.host is None and (newly := unrecorded(shared.that_couple(claim.sides), row)):
        changes.append(f"its sides now share the {some(newly, 3)}")
    if not changes and not is_covered:
        changes.append("the sides are arranged otherwise")
    status, change = row.status, "changed: " * bool(changes) + "; ".join(changes)
    if status == "confirmed" and not is_covered:
        status, change = "open", f"{change}; it was confirmed, and is open again"
    elif status == "open" and not change and "open again" in row.cells.get(CHANGE, ""):
        change = row.cells[CHANGE]
    return replace(claim, id=row.id, status=status, change=change, cells=row.cells, place=row.place)


def _is_covered(claim: Claim, rows: Iterable[Review], model: Model, shared: SharedValues) -> bool:
    """Tell whether each pair across a claim lies across one of these rows.

    That row must be at as high a level, and must record the host, component or supplier that the
    pair shares. The sides of a containment share their host by its nature.
    """
    rank = model.standard.rank
    needed = rank(claim.required_at) or 0
    candidates = [
        (row, {name: number for number, side in enumerate(row.sides) for name in side})
        for row in rows
        if (rank(row.cells.get(REQUIRED_AT, claim.required_at)) or 0) >= needed
        and row.id.startswith(CONTAINMENT) == (claim.host is not None)
    ]

    def covers(row: Review, side_of: dict[str, int], a: str, b: str) -> bool:
        if a not in side_of or b not in side_of or side_of[a] == side_of[b]:
            return False
        return claim.host is not None or not unrecorded(shared.that_couple([[a], [b]]), row)

    return all(
        any(covers(row, side_of, a, b) for row, side_of in candidates)
        for a, b in pairs_across(claim.sides)
    )


def _left_over(row: Review, complete: bool) -> Claim:
    change = "obsolete" if complete else row.cells.get(CHANGE, "")
    if row.status == "rejected":
        change = "binds: no longer relied on"
    elif not row.id:
        change = ""  # the user's own statement, which no claim takes the place of
    return Claim(
        id=row.id,
        sides=row.sides,
        status=row.status,
        change=change,
        cells=row.cells,
        place=row.place,
    )
