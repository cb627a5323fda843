"""The logic of a whole line: every hazard as it is in each variant, with what is alike shared."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from apportion import Gate, Hazard, InputError, Study
from apportion.sdk import FailureLogic, Place, Standard, bottom_up, suggestion
from apportion_plugins.variants.line import Holding, Line, NoHazardError


def combined(study: Study, logic: FailureLogic) -> FailureLogic:
    """The logic of all variants, or of the one that the study's settings name."""
    line, caveats = Line(study), list(logic.caveats)
    variants = line.variants
    if "variant" in study.settings:
        variants = [line.called(study.settings["variant"], Place(detail="--variant"))]
        caveats.append(f"only the variant {variants[0]} counts here; the others may need more")
    elif len(variants) == 1 and line.states:
        caveats.append(
            f"{variants[0]} is the only variant; give any other a row, or it is left out"
        )
    if not variants:
        if line.states or any(r.cells.get("House event") for r in study.records):
            raise InputError("no row names a variant", study.records[0].place)
        return logic
    records: dict[str, list[Hazard]] = {}
    for hazard in logic.hazards:
        records.setdefault(hazard.name, []).append(hazard)
    for name in line.holdings.keys() - records.keys():
        message = f"unknown hazard '{name}'{suggestion(name, records)}"
        raise InputError(message, line.holdings[name][0].place)
    gates, names_in = _gates_by_variant(logic.gates, line, variants)
    hazards: list[Hazard] = []
    for name, own in records.items():
        holdings = line.holdings.get(name, [])
        is_overridden = not study.targets.keys().isdisjoint((name, ""))
        ranks = _ranks(own, holdings, variants, logic.standard, is_overridden=is_overridden)
        parts = [*_trees(own, ranks, names_in), *_lists(own, holdings, ranks)]
        hazards += _named(parts, ranks, logic.standard)
    if not hazards:
        raise NoHazardError(f"no hazard holds in {variants[0]}", Place(detail="--variant"))
    return logic._replace(hazards=hazards, gates=gates, caveats=caveats)


def _gates_by_variant(
    stated: Mapping[str, Gate], line: Line, variants: Sequence[str]
) -> tuple[dict[str, Gate], dict[str, dict[str, str]]]:
    """The gates with a copy of each that a variant changes, and each variant's name for them."""
    houses = [name for name, gate in stated.items() if gate.kind in ("true", "false")]
    states = {}
    for name, own in line.states.items():
        house = next((h for h in (name, f"{name} (house)") if h in houses), None)
        if house is None:
            message = f"unknown house event '{name}'{suggestion(name, houses)}"
            raise InputError(message, next(iter(own.values()))[1])
        states[house] = own
    gates, names_in = dict(stated), dict[str, dict[str, str]]()
    copies = {(name, gate.kind, *gate.gates): name for name, gate in stated.items()}
    for variant in variants:
        names = names_in[variant] = {}
        for name in bottom_up(stated, stated):
            gate = stated[name]._replace(gates=[names[child] for child in stated[name].gates])
            if variant in states.get(name, ()):
                gate = gate._replace(kind="true" if states[name][variant][0] else "false")
            names[name] = copies.setdefault((name, gate.kind, *gate.gates), f"{name} [{variant}]")
            gates.setdefault(names[name], gate)
    return gates, names_in


def _ranks(
    records: Sequence[Hazard],
    holdings: Sequence[Holding],
    variants: Sequence[str],
    standard: Standard | None,
    *,
    is_overridden: bool,
) -> dict[str, int]:
    """The variants in which a hazard holds, each with its target's rank, or 0 if that is unknown.

    A row's level counts, unless the hazard has a target that no row accounts for.
    """
    of_hazard = [own for own in holdings if not own.cut_set]
    deciding = [*of_hazard, *(own for own in holdings if own.is_named)] if of_hazard else []
    held = [v for v in variants if not deciding or any(v in own.variants for own in deciding)]
    if standard is None or records[0].target is None:
        return dict.fromkeys(held, 0)
    overall = standard.rank(records[0].target) or 0
    stated = []
    for holding in (own for own in holdings if own.level and not is_overridden):
        if (rank := standard.rank(holding.level)) is None:
            raise InputError(f"'{holding.level}' is no {standard.label}", holding.place)
        stated.append((rank, holding.variants))
    least = 0 if overall <= max((rank for rank, _ in stated), default=0) else overall
    return {
        variant: max(least, max((r for r, own in stated if variant in own), default=overall))
        for variant in held
    }


def _trees(
    records: Sequence[Hazard], ranks: Mapping[str, int], names_in: Mapping[str, Mapping[str, str]]
) -> Iterator[tuple[Hazard, int]]:
    """Each distinct tree, with the highest rank that any variant asks of it."""
    for record in (own for own in records if own.gate is not None):
        by_rank = sorted(ranks, key=ranks.__getitem__)
        tops = {names_in[variant][record.gate or ""]: variant for variant in by_rank}
        for top, variant in tops.items():
            place = record.place.at(record.place.line, f"in {variant}") if len(tops) > 1 else None
            yield record._replace(gate=top, place=place or record.place), ranks[variant]


def _lists(
    records: Sequence[Hazard], holdings: Sequence[Holding], ranks: Mapping[str, int]
) -> Iterator[tuple[Hazard, int]]:
    """The listed cut sets, by the highest rank among the variants in which each holds."""
    unclaimed = Counter(frozenset(events) for own in records for events in own.cut_sets or ())
    variants_of: dict[frozenset[str], set[str]] = {}
    for holding in (own for own in holdings if own.cut_set):
        variants_of.setdefault(holding.cut_set, set()).update(holding.variants)
        unclaimed[holding.cut_set] -= 1
    for record in (own for own in records if own.cut_sets is not None):
        by_rank: dict[int, list[int]] = {} if record.cut_sets else {r: [] for r in ranks.values()}
        for index, events in enumerate(map(frozenset, record.cut_sets or ())):
            variants = ranks.keys() if unclaimed[events] > 0 else variants_of[events] & ranks.keys()
            if variants:
                by_rank.setdefault(max(ranks[own] for own in variants), []).append(index)
        for rank, indices in by_rank.items():
            cut_sets = [(record.cut_sets or ())[index] for index in indices]
            lines = [record.place_of(index).line for index in indices]
            yield record._replace(cut_sets=cut_sets, lines=lines), rank


def _named(
    parts: Sequence[tuple[Hazard, int]], ranks: Mapping[str, int], standard: Standard | None
) -> Iterator[Hazard]:
    """The parts with the highest target keep the hazard's name. Others add their variants to it."""
    highest = max((rank for _, rank in parts), default=0)
    for hazard, rank in parts:
        if standard and hazard.target is not None:
            variants = ", ".join(variant for variant, own in ranks.items() if own == rank)
            name = hazard.name if rank == highest else f"{hazard.name} [{variants}]"
            hazard = hazard._replace(name=name, target=standard.labelled(standard.levels[rank]))
        yield hazard
