"""The rules, written as plainly as possible, with no code from the product."""

import operator
from decimal import Decimal
from itertools import combinations, permutations, product

LEVELS = {
    "asil": ["QM", "A", "B", "C", "D"],
    "dal": ["E", "D", "C", "B", "A"],
    "sil": ["none", "SIL 1", "SIL 2", "SIL 3", "SIL 4"],
}
COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}


def is_true(gates, name, failed):
    gate = gates[name]
    values = [e in failed for e in gate.events] + [is_true(gates, g, failed) for g in gate.gates]
    count = sum(values)
    return {
        "and": count == len(values),
        "or": count > 0,
        "atleast": count >= gate.k,
        "not": count == 0,
        "xor": count % 2 == 1,
        "true": True,
        "false": False,
    }[gate.kind]


def events_of(gates, name):
    return set(gates[name].events).union(*(events_of(gates, g) for g in gates[name].gates))


def subsets(items, sizes=None):
    items = sorted(items)
    return [frozenset(s) for n in sizes or range(len(items) + 1) for s in combinations(items, n)]


def minimal_cut_sets(gates, top):
    reaching = [s for s in subsets(events_of(gates, top)) if is_true(gates, top, s)]
    return [s for s in reaching if not any(other < s for other in reaching)]


class Oracle:
    """For studies whose targets and constraint values are ranks, or element names."""

    def __init__(self, study):
        self.study = study
        self.is_built_in = isinstance(study.standard, str)
        self.levels = LEVELS[study.standard] if self.is_built_in else list(study.standard.levels)
        self.shares_levels = study.standard == "asil" or not (
            self.is_built_in or study.standard.pairwise
        )
        self.conditions = {kind.name for kind in study.kinds if kind.kind == "condition"}
        self.cut_sets, events = [], set()
        for hazard in study.hazards:
            sets = (
                hazard.cut_sets
                if hazard.gate is None
                else minimal_cut_sets(study.gates, hazard.gate)
            )
            struck = [frozenset(s) - self.conditions for s in sets]
            self.cut_sets += [(hazard.name, hazard.target, s) for s in struck if s]
            events.update(events_of(study.gates, hazard.gate) if hazard.gate else (), *sets)
        by_component = study.by == "component"
        self.element = {e: e.split(".")[0] if by_component else e for e in events - self.conditions}
        self.elements = sorted(set(self.element.values()))
        self.groups = [set(group.members) for group in study.dependencies]
        while self.shares_levels and (
            overlap := next(((a, b) for a, b in combinations(self.groups, 2) if a & b), None)
        ):
            self.groups = [g for g in self.groups if g not in overlap] + [overlap[0] | overlap[1]]
        self.apart = [
            {a, b}
            for row in study.register
            for one, other in combinations(row.sides if row.status == "rejected" else (), 2)
            for a, b in product(one, other)
            if a != b
        ]
        self.supplier = {
            d.name: d.attributes["Supplier"] for d in study.descriptions if study.coupled
        }
        self.prices = {name: self._prices(name) for name in self.elements}

    def _prices(self, name):
        stated = next((e for e in self.study.elements if e.name == name), None)
        if stated and stated.costs:
            return [
                Decimal(stated.costs[r]) if r in stated.costs else None
                for r in range(len(self.levels))
            ]
        times = list(self.element.values()).count(name) if self.study.cost_per == "event" else 1
        weight = Decimal(stated.weight) if stated else 1
        return [Decimal(cost) * weight * times for cost in self.study.costs]

    def members(self, cut_set):
        """Each member with its element."""
        return {e if self.study.count_modes else self.element[e]: self.element[e] for e in cut_set}

    def independent(self, first, second):
        """Whether members with these elements are."""
        pair = {first, second}
        supplier = self.supplier.get(first, 1) == self.supplier.get(second, 2)
        return not (supplier or pair in self.apart or any(pair <= group for group in self.groups))

    def meets(self, ranks, target, cut_set, claims=None):
        members = self.members(cut_set)
        rank = {member: ranks[element] for member, element in members.items()}
        if min(rank.values()) >= target:
            return True

        def independent(a, b):
            is_claimed = claims is None or tuple(sorted((a, b))) in claims
            return is_claimed and self.independent(members[a], members[b])

        if not self.is_built_in:
            _, floor, schemes = self.study.standard.rule(target, "")
            return min(rank.values()) >= floor and any(
                all(rank[member] >= least for member, least in zip(chosen, scheme, strict=True))
                and all(independent(a, b) for a, b in combinations(chosen, 2))
                for scheme, _ in schemes
                for chosen in permutations(members, len(scheme))
            )
        if self.study.standard == "asil":
            return any(
                sum(rank[m] for m in chosen) >= target
                and all(independent(a, b) for a, b in combinations(chosen, 2))
                for chosen in subsets(members, range(2, len(members) + 1))
            )
        pairs = [(rank[a], rank[b]) for a, b in combinations(members, 2) if independent(a, b)]
        one = any(max(pair) >= target for pair in pairs)
        two = any(min(pair) >= target - 1 and max(pair) > 0 for pair in pairs)
        if self.study.standard == "sil":
            return one or (two and target >= 2)
        allowed = {"option1": one, "option2": two}.get(self.study.dal_rule, one or two)
        return allowed and min(rank.values()) >= target - 2

    def keeps_constraints(self, ranks):
        shared = self.groups if self.shares_levels else []
        return (
            all(self.prices[e][rank] is not None for e, rank in ranks.items())
            and all(len({ranks[e] for e in group}) == 1 for group in shared)
            and all(
                a.contained or a.host != b.host or ranks[a.name] >= ranks[b.name]
                for a, b in permutations(self.study.hosts, 2)
            )
            and all(
                COMPARE[c.relation](ranks[c.element], ranks.get(c.value, c.value))
                for c in self.study.constraints
            )
        )

    def broken(self, ranks):
        return {(name, s) for name, target, s in self.cut_sets if not self.meets(ranks, target, s)}

    def valid(self, ranks):
        return self.keeps_constraints(ranks) and all(
            self.meets(ranks, *c[1:]) for c in self.cut_sets
        )

    def cost(self, ranks):
        return sum(self.prices[e][rank] for e, rank in ranks.items())

    def all_valid(self):
        choices = product(range(len(self.levels)), repeat=len(self.elements))
        return [
            r for r in (dict(zip(self.elements, c, strict=True)) for c in choices) if self.valid(r)
        ]

    def optimum(self):
        return min(map(self.cost, self.all_valid()), default=None)

    def served(self, ranks, claims):
        return all(self.meets(ranks, target, s, claims) for _, target, s in self.cut_sets)

    def fewest_claims(self, ranks):
        pairs = {p for *_, s in self.cut_sets for p in combinations(sorted(self.members(s)), 2)}
        return next(len(claims) for claims in subsets(pairs) if self.served(ranks, claims))

    def ranks(self, allocation):
        return {e: self.levels.index(level) for e, level in allocation.items()}
