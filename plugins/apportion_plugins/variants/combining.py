"""The logic of a whole line: every hazard as it is in each variant, with what is alike shared."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from apportion import Gate, Hazard, InputError, Study
from apportion.sdk import FailureLogic, Place, Standard, bottom_up, suggestion
from apportion_plugins.variants.binding import Binding, binding_ranks
from apportion_plugins.variants.line import Holding, Line, by_name, chosen_variant


def combined(study: Study, logic: FailureLogic) -> FailureLogic:
    """The logic of all variants, or of the one that the study's settings name."""
    line, caveats = Line(study), list(logic.caveats)
    variants = line.variants
    if chosen := chosen_variant(study):
        variants = [line.called(chosen, Place(detail="--variant"))]
        caveats.append(f"only the variant {variants[0]} counts here; the others may need more")
    elif len(variants) == 1 and line.states:
        caveats.append(
            f"{variants[0]} is the only variant; give any other a row, or it is left out"
        )
    if not variants:
        if line.states or any(r.cells.get("House event") for r in study.records):
            raise InputError("no row names a variant", study.records[0].place)
        return logic
    records = by_name(logic.hazards)
    for name in line.holdings.keys() - records.keys():
        message = f"unknown hazard '{name}'{suggestion(name, records)}"
        raise InputError(message, line.holdings[name][0].place)
    gates, names_in = _gates_by_variant(logic.gates, line, variants)
    hazards: list[Hazard] = []
    binding = binding_ranks(logic.standard, study.dal_rule)
    for name, logic_parts in records.items():
        holdings = line.holdings.get(name, [])
        is_overridden = not study.targets.keys().isdisjoint((name, ""))
        held = line.holding(logic_parts, variants)
        ranks = _ranks(logic_parts[0], holdings, held, logic.standard, is_overridden=is_overridden)
        parts = [
            *_trees(logic_parts, ranks, names_in, binding),
            *_lists(logic_parts, line, ranks, binding),
        ]
        hazards += _named(parts, ranks, logic.standard)
    if not hazards:
        raise InputError(f"no hazard holds in {variants[0]}", Place(detail="--variant"))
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
    hazard: Hazard,
    holdings: Sequence[Holding],
    variants: Sequence[str],
    standard: Standard | None,
    *,
    is_overridden: bool,
) -> dict[str, int]:
    """Return the rank of a hazard's target in each of these variants, or 0 where it has none.

    A variant has the highest level of its rows, or else the hazard's own target.
    """
    if standard is None or hazard.target is None:
        return dict.fromkeys(variants, 0)
    overall = standard.rank(hazard.target) or 0
    if is_overridden:
        return dict.fromkeys(variants, overall)
    ranks_in: dict[str, list[int]] = {}
    for holding in holdings:
        if holding.level:
            rank = standard.rank(holding.level)
            if rank is None:
                raise InputError(f"'{holding.level}' is no {standard.label}", holding.place)
            for variant in holding.variants:
                ranks_in.setdefault(variant, []).append(rank)
    highest_in = {variant: max(ranks) for variant, ranks in ranks_in.items()}
    if overall > max(highest_in.values(), default=0):
        # No row accounts for this target, so nothing says which variants it is meant for.
        return dict.fromkeys(variants, overall)
    return {variant: highest_in.get(variant, overall) for variant in variants}


def _trees(
    records: Sequence[Hazard],
    ranks: Mapping[str, int],
    names_in: Mapping[str, Mapping[str, str]],
    binding: Binding,
) -> Iterator[tuple[Hazard, int]]:
    """Yield each distinct tree, once with each rank that binds it in some variant."""
    for record in records:
        if record.gate is None:
            continue
        variants_by_top: dict[str, list[str]] = {}
        for variant in sorted(ranks, key=ranks.__getitem__):
            variants_by_top.setdefault(names_in[variant][record.gate], []).append(variant)
        for top, variants in variants_by_top.items():
            variant_at = {ranks[variant]: variant for variant in variants}
            for rank in binding(frozenset(variant_at)):
                place = record.place
                if len(variants_by_top) > 1:
                    place = place.at(place.line, f"in {variant_at[rank]}")
                yield record._replace(gate=top, place=place), rank


def _lists(
    records: Sequence[Hazard],
    line: Line,
    ranks: Mapping[str, int],
    binding: Binding,
) -> Iterator[tuple[Hazard, int]]:
    """Yield the listed cut sets, each under the ranks that bind it in its variants."""
    pending = line.variants_of_cut_sets(records)
    for record in records:
        if record.cut_sets is None:
            continue
        by_rank: dict[int, list[int]] = {}
        for index, events in enumerate(record.cut_sets):
            # A cut set that has a row for each of several variants is still one cut set.
            variants = ranks.keys() & pending.pop(frozenset(events), ())
            for rank in binding(frozenset(ranks[variant] for variant in variants)):
                by_rank.setdefault(rank, []).append(index)
        if not record.cut_sets:
            by_rank = {rank: [] for rank in ranks.values()}
        for rank, indices in by_rank.items():
            cut_sets = [record.cut_sets[index] for index in indices]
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
