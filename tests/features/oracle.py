"""What the rules in the manual make of a sketch, found by trying every allocation."""

import operator
from functools import cached_property
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np

from features.sketch import HOUSE, SCHEMES, SHARING_A_LEVEL, component_of

_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}


class Case(NamedTuple):
    """A hazard as it is in one variant. Conditions are struck from its cut sets."""

    hazard: str
    rank: int
    cut_sets: set


class Oracle:
    def __init__(self, sketch):
        self.sketch, self.elements = sketch, sketch.elements
        self.events = sketch.events
        self.member_of = {e: e if sketch.count_modes else sketch.element_of(e) for e in self.events}
        self.members = sorted(set(self.member_of.values()))
        named = (name for row in (*sketch.rows, *sketch.cut_sets) for name in row.variants)
        self.variants = sorted({*sketch.declared_variants, *named}) or [None]
        if sketch.only_variant:
            self.variants = [sketch.only_variant]
        self.cases = [
            case
            for hazard, variant in product(sketch.hazards, self.variants)
            if (case := self._case(hazard, variant))
        ]
        every = product(range(len(sketch.levels)), repeat=len(self.elements))
        columns = np.array(list(every), dtype=np.int8).T
        self._ranks = dict(zip(self.elements, columns, strict=True))

    # The hazards

    def target_rows(self, hazard):
        """Return all rows that give a hazard a target."""
        rows = (*self.sketch.rows, *self.sketch.cut_sets)
        return [row for row in rows if row.hazard == hazard and row.rank is not None]

    def override(self, hazard):
        return self.sketch.overrides.get(hazard, self.sketch.overrides.get(""))

    def _case(self, hazard, variant):
        sketch, rows = self.sketch, self.target_rows(hazard)
        listed = [row for row in sketch.cut_sets if row.hazard == hazard]
        ranks = [row.rank for row in rows if not row.variants or variant in row.variants]
        has_own_rows = any(row.hazard == hazard for row in sketch.rows)
        if has_own_rows and not ranks and not any(variant in row.variants for row in listed):
            return None
        rank = self.override(hazard)
        if rank is None:
            rank = max(ranks or [row.rank for row in rows])
        cut_sets = {
            frozenset(causes)
            for row in listed
            if not row.variants or variant in row.variants
            for causes in product(*map(self._causes, row.events))
        }
        if hazard in sketch.tops:
            cut_sets |= minimal(self._ways(sketch.tops[hazard], variant))
        elif not cut_sets:
            return None
        return Case(hazard, rank, {events - {*sketch.conditions} for events in cut_sets})

    def _causes(self, event):
        """Return an event, and all items whose error makes it occur."""
        functions = {event, component_of(event)}
        items = {item for name in functions for item in self.sketch.items.get(name, ())} - functions
        return {event}.union(*map(self._causes, items))

    def _ways(self, name, variant):
        """Return sets of events, each of which makes a gate or an event occur."""
        sketch = self.sketch
        if name == HOUSE:
            return {frozenset()} if sketch.house_in.get(variant, sketch.house) else set()
        if name not in sketch.gates:
            return {frozenset([cause]) for cause in self._causes(name)}
        needed, inputs = sketch.gates[name]
        ways = set()
        for chosen in combinations([self._ways(child, variant) for child in inputs], needed):
            joined = {frozenset()}
            for part in chosen:
                joined = minimal({first | second for first in joined for second in part})
            ways |= joined
        return ways

    # Independence

    def elements_called(self, names):
        events = (event for name in names for event in self.sketch.events_called(name))
        return {self.sketch.element_of(event) for event in events}

    def members_called(self, names):
        return {
            self.member_of[event] for name in names for event in self.sketch.events_called(name)
        }

    @cached_property
    def groups(self):
        """Return the elements of each dependent group. Where they share a level, groups merge."""
        groups = []
        for names in (*self.sketch.groups, *self.sketch.colocated):
            group = self.elements_called(names)
            if self.sketch.standard in SHARING_A_LEVEL:
                group = group.union(*(other for other in groups if other & group))
                groups = [other for other in groups if not other & group]
            groups.append(group)
        return groups

    @cached_property
    def dependent_pairs(self):
        sketch, pairs = self.sketch, set()
        together = list(self.groups)
        for supplier in set(sketch.suppliers.values()) if sketch.is_coupled else ():
            together.append([name for name, its in sketch.suppliers.items() if its == supplier])
        for names in together:
            pairs.update(combinations(self.members_called(names), 2))
        across = list(sketch.rejected)
        for element in sketch.refuted:
            across.append(([element], [name for name in self.elements if name != element][:1]))
        for sides in across:
            pairs.update(product(*map(self.members_called, sides)))
        return set(map(frozenset, pairs))

    def are_independent(self, members):
        return self.dependent_pairs.isdisjoint(map(frozenset, combinations(members, 2)))

    # The levels. Each array has one entry for each allocation.

    @cached_property
    def valid(self):
        valid = ~np.isnan(self.costs) & self._keeps_limits()
        needs = {
            (case.rank, frozenset(map(self.member_of.get, events)))
            for case in self.cases
            for events in case.cut_sets
            if events
        }
        for target, members in needs:
            valid &= self._meets(target, sorted(members))
        return valid

    @cached_property
    def costs(self):
        sketch, total = self.sketch, 0
        for element in self.elements:
            weight = sketch.weights.get(element, 1)
            if sketch.cost_per == "event":
                weight *= len(sketch.events_called(element))
            on_scale = [cost * weight for cost in sketch.scale]
            costs = np.array(sketch.own_costs.get(element, on_scale), dtype=float)  # None is NaN
            total = total + costs[self._ranks[element]]
        return total

    @property
    def least_cost(self):
        return float(self.costs[self.valid].min()) if self.valid.any() else None

    def position_of(self, allocation):
        """Return where in those arrays an allocation of levels stands."""
        assert sorted(allocation) == self.elements
        ranks = [self.sketch.levels.index(allocation[element]) for element in self.elements]
        return np.ravel_multi_index(ranks, [len(self.sketch.levels)] * len(ranks))

    def have_levels(self, levels):
        """Tell for each allocation whether it gives some elements these levels."""
        are_equal = np.ones_like(self.valid)
        for element, level in levels.items():
            are_equal &= self._ranks[element] == self.sketch.levels.index(level)
        return are_equal

    def allocation_at(self, position):
        return {name: self.sketch.levels[ranks[position]] for name, ranks in self._ranks.items()}

    def _meets(self, target, members):
        sketch = self.sketch
        rank_of = {member: self._ranks[sketch.element_of(member)] for member in members}
        lowest = np.min(list(rank_of.values()), axis=0)
        is_met = lowest >= target
        for size in range(sketch.members, len(members) + 1):
            for team in filter(self.are_independent, combinations(members, size)):
                ranks = [rank_of[member] for member in team]
                if sketch.standard == "asil":
                    is_met |= sum(ranks) >= target
                    continue
                for (first, second), (high, low) in product(
                    permutations(ranks, 2), self._schemes(target)
                ):
                    is_met |= (first >= high) & (second >= low)
        return is_met & (lowest >= target - 2) if sketch.standard == "dal" else is_met

    def _schemes(self, target):
        """Return the ranks that two independent members may have for a target."""
        sketch = self.sketch
        if sketch.standard in SCHEMES:
            return SCHEMES[sketch.standard].get(target, [])
        one_at_target = (target, 0)
        both_one_lower = (target - 1, target - 1) if target > 1 else one_at_target
        by_rule = {"option1": [one_at_target], "option2": [both_one_lower]}
        return by_rule.get(sketch.dal_rule, [one_at_target, both_one_lower])

    def _keeps_limits(self):
        is_kept = np.ones_like(self.costs, dtype=bool)
        for name, relation, value in self._limits():
            if isinstance(value, str):
                others = [self._ranks[other] for other in self.elements_called([value])]
            else:
                others = [value]
            for element, other in product(self.elements_called([name]), others):
                is_kept &= _COMPARE[relation](self._ranks[element], other)
        return is_kept

    def _limits(self):
        sketch = self.sketch
        yield from sketch.limits
        for monitor, monitored in sketch.monitors.items():
            yield monitor, ">=", monitored
        if sketch.same_level:
            yield sketch.same_level[0], "=", sketch.same_level[1]
        for group in self.groups if sketch.standard in SHARING_A_LEVEL else ():
            yield from ((first, "=", second) for first, second in combinations(group, 2))
        for first, second in permutations(sketch.hosts, 2):
            host, is_contained = sketch.hosts[first]
            if host == sketch.hosts[second][0] and (not is_contained or first in sketch.refuted):
                yield first, ">=", second
        for function, items in sketch.items.items() if sketch.standard in ("asil", "sil") else ():
            yield from ((item, ">=", function) for item in items if item != function)


def minimal(sets):
    return {events for events in sets if not any(other < events for other in sets)}
