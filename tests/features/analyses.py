"""The budget and the resources of a sketch, by brute force."""

from itertools import combinations
from math import prod

from features.oracle import minimal

_HOURLY_LIMITS = {"asil": (None, None, 1e-7, 1e-7, 1e-8), "dal": (None, 1e-3, 1e-5, 1e-7, 1e-9)}
LOWEST_RATE, HIGHEST_RATE = 1e-12, 1e-2


def budgeted(oracle):
    """Return the limit and the cut sets of each hazard in each variant, where it has a limit."""
    sketch, sums = oracle.sketch, []
    for hazard, rank, cut_sets in oracle.cases:
        rows = oracle.target_rows(hazard)
        stricter = [row.whole for row in sketch.rows if row.hazard == hazard]
        # A severity adds nothing where each row that it stands in has a target as high.
        severity = sketch.severities.get(hazard, 0)
        beside = [row for row in sketch.rows if row.hazard == hazard and row.table == "hazards"]
        stricter.append(severity if any(row.rank < severity for row in beside) else 0)
        if oracle.override(hazard) is not None:
            stricter += [row.rank for row in rows]
        limit = sketch.probability or _HOURLY_LIMITS[sketch.standard][max(rank, *stricter)]
        if limit:
            sums.append((limit, cut_sets))
    return sums


def holds(sums, rates):
    """Tell whether these rates keep every limit. A cut set of conditions alone keeps none."""
    return all(
        sum(prod(rates[event] for event in events) for events in cut_sets) <= limit * (1 + 1e-9)
        for limit, cut_sets in sums
    )


def without_supersets(sums):
    """Return the smallest sums that still bound the probabilities."""
    return [(limit, minimal(cut_sets)) for limit, cut_sets in sums]


def largest_common_rate(oracle, sums):
    """Return the largest rate that all free events can have together, or None."""

    def holds_at(rate):
        return holds(sums, dict.fromkeys(oracle.events, rate) | oracle.sketch.fixed_rates)

    low, high = LOWEST_RATE, HIGHEST_RATE
    if not holds_at(low):
        return None
    while high > low * 1.0001:
        middle = (low * high) ** 0.5
        low, high = (middle, high) if holds_at(middle) else (low, middle)
    return low


def is_placement(oracle, resources, pairs):
    """Tell whether members on these resources, with these independent pairs, meet all demands."""
    pairs = set(map(frozenset, pairs))
    choices = _choices_of_pairs(oracle, resources)
    is_whole = sorted(member for resource in resources for member in resource) == oracle.members
    return is_whole and all(any(needed <= pairs for needed in choice) for choice in choices)


def fewest_resources_and_pairs(oracle):
    """Return the two counts of the best placement, or None."""
    for count in range(1, len(oracle.members) + 1):
        pair_counts = []
        for resources in _partitions(oracle.members, count):
            choices = _choices_of_pairs(oracle, resources)
            if all(choices):
                pair_counts.append(_fewest_pairs(sorted(choices, key=len)))
        if pair_counts:
            return count, min(pair_counts)
    return None


def _choices_of_pairs(oracle, resources):
    """Return, for each demand, the sets of independent pairs that would meet it."""
    sketch = oracle.sketch
    number_of = {member: n for n, resource in enumerate(resources) for member in resource}
    together = list(sketch.colocated)
    for host in {host for host, _ in sketch.hosts.values()}:
        together.append([name for name, (its, _) in sketch.hosts.items() if its == host])
    if any(len({number_of[m] for m in oracle.members_called(names)}) > 1 for names in together):
        return [[]]

    def pairs_of(teams):
        return [
            frozenset(map(frozenset, combinations(team, 2)))
            for team in teams
            if len({number_of[m] for m in team}) == len(team) and oracle.are_independent(team)
        ]

    cut_sets = {
        frozenset(map(oracle.member_of.get, events))
        for case in oracle.cases
        for events in case.cut_sets
    }
    choices = [pairs_of(combinations(s, min(len(s), sketch.members))) for s in cut_sets]
    for names in sketch.independent:
        for first, second in combinations(names, 2):
            for member in oracle.members_called([first]):
                choices += (pairs_of([(member, m)]) for m in oracle.members_called([second]))
    return choices


def _fewest_pairs(choices):
    unions = {frozenset()}
    for choice in choices:
        unions = minimal({pairs | needed for pairs in unions for needed in choice})
    return min(map(len, unions))


def _partitions(members, count):
    """Yield each way to put the members on exactly so many resources."""
    if not members or not count:
        if not members and not count:
            yield []
        return
    first, *others = members
    yield from ([[first], *resources] for resources in _partitions(others, count - 1))
    for resources in _partitions(others, count):
        for number, resource in enumerate(resources):
            yield [*resources[:number], [first, *resource], *resources[number + 1 :]]
