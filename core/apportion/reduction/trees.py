"""Reducing fault trees without listing their cut sets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from apportion.circuits.circuit import (
    Builder,
    Circuit,
    combined,
    compacted,
    from_gates,
    in_one_order,
    kind,
    never_failing,
    rewritten,
)
from apportion.circuits.circuit_sat import CircuitSat
from apportion.circuits.condense import condensed
from apportion.circuits.evaluation import single_points
from apportion.circuits.relevance import relevant
from apportion.problem.problem import NO_UNIT, Leaf, Tree
from apportion.reduction.conditions import taken_as_met, without_empty_sets
from apportion.reduction.variables import Variables
from apportion.study.model import Goal, Model
from apportion.study.standard import Demand
from apportion.support.budget import Budget
from apportion.support.partition import merged

_SHARE_FOR_FLOORS = 0.35
_SMALL, _MANY = 500, 60


class OpenTrees:
    """The fault trees that are not yet met, as circuits over one list of leaves.

    Each is kept with its demand, and with whether it is additive (see `Tree`). `in_doubt` holds
    the variables that got a floor which they may not need, as time ran out.
    """

    def __init__(self, variables: Variables, budget: Budget) -> None:
        self._variables, self._budget = variables, budget
        self._leaves = list(variables.leaf.values())
        self._trees: list[tuple[Circuit, Demand, bool]] = []
        self._conditions: set[int] = set()
        self.in_doubt: set[int] = set()

    def add(self, model: Model, goals: list[Goal]) -> None:
        """Take in the trees of these goals."""
        number = {event: index for index, event in enumerate(self._variables.leaf)}
        for event in model.conditions if goals else ():
            number[event] = len(self._leaves)
            self._conditions.add(number[event])
            self._leaves.append(Leaf(self._variables.new_at_lowest(), NO_UNIT))
        self._variables.pass_bounds()
        floors = self._budget.part(self._budget.left * _SHARE_FOR_FLOORS)
        gates = in_one_order(model.gates)
        for goal in goals:
            circuit = from_gates(gates, [goal.hazard.gate or ""], number)
            circuit = without_empty_sets(circuit, self._conditions, self._budget)
            self._add(circuit, model.demand(goal), floors)

    def variables_used(self) -> set[int]:
        """The variables of all trees."""
        return {self._leaves[n // 2].variable for tree in self._trees for n in tree[0].literals()}

    def simplify(self, elsewhere: set[int]) -> None:
        """Drop what the lowest ranks already meet, and merge variables not used `elsewhere`."""
        if len(self._trees) > _MANY:  # they share their events, so that next to none would merge
            return
        for _ in range(2 if self._trees else 0):
            self._trees = [(self._open_part(c, d, a), d, a) for c, d, a in self._trees]
            self._condense(elsewhere)
            self._trees = [(self._without_singles(c, d), d, a) for c, d, a in self._trees]
            self._variables.settle()

    def take_small(self) -> Iterator[tuple[list[Leaf], Demand]]:
        """Give up the trees that have few cut sets left, and yield those. Lists split further."""
        for tree in list(self._trees):
            found = list(islice(CircuitSat(tree[0], self._budget).all_minimal(), _SMALL + 1))
            if len(found) <= _SMALL:
                self._trees.remove(tree)
                for leaves in found:
                    yield [self._leaves[n] for n in leaves if n not in self._conditions], tree[1]

    def parts(self) -> Iterator[Tree]:
        """The trees, with an OR at the top taken apart where its inputs share no variable."""
        for circuit, demand, additive in self._trees:
            # Members that are all at the target need no pair, whatever their credit.
            credit = tuple(
                demand.total if rank >= demand.target and not additive else own
                for rank, own in enumerate(demand.credit)
            )
            for part in self._split(circuit) if additive else [circuit]:
                flat, used = compacted(rewritten(part, {}, factor=False))
                if used:
                    leaves = tuple(self._leaves[leaf] for leaf in used)
                    yield Tree(flat, leaves, demand, credit, additive)

    def _add(self, circuit: Circuit, demand: Demand, floors: Budget) -> None:
        """Keep what is left of a tree once its single points and its floor are dealt with."""
        circuit = self._without_singles(circuit, demand)
        if demand.floor:
            found, undecided = relevant(circuit, floors)
            found, undecided = found - self._conditions, undecided - self._conditions
            # The highest allocation is valid, so what it leaves under the floor is in no cut set.
            undecided = {leaf for leaf in undecided if self._highest(leaf) >= demand.floor}
            self.in_doubt.update(self._leaves[leaf].variable for leaf in undecided)
            for leaf in found | undecided:
                self._variables.restrict(self._leaves[leaf].variable, low=demand.floor)
            others = {literal // 2 for literal in circuit.literals()} - found - undecided
            circuit = never_failing(circuit, others - self._conditions)
        additive = self._is_additive(circuit, demand)
        if additive:
            circuit = self._one_leaf_for_each_unit(circuit, demand)
        self._trees.append((circuit, demand, additive))

    def _is_additive(self, circuit: Circuit, demand: Demand) -> bool:
        """Whether enough credit in every set of failures is all that the rule asks."""
        leaves = [self._leaves[leaf] for leaf in {literal // 2 for literal in circuit.literals()}]
        units = {leaf.unit: leaf for leaf in leaves}
        in_groups = {(group, leaf.unit) for leaf in leaves for group in leaf.groups}
        groups = Counter(group for group, _ in in_groups)
        if max(groups.values(), default=0) > 1 or (NO_UNIT in units and demand.credit[0]):
            return False
        # A cut set of several events may have one member, which needs the target.
        may_shrink = len(units) < len(leaves) or NO_UNIT in units
        return not may_shrink or _only_the_target_is_enough(demand)

    def _one_leaf_for_each_unit(self, circuit: Circuit, demand: Demand) -> Circuit:
        """Failing more events of a unit adds no credit, and a condition adds none at all."""
        simpler = taken_as_met(circuit, self._conditions)
        literals, first = simpler.literals(), dict[int, int]()
        same = {
            literal: first.setdefault(self._leaves[literal // 2].unit, literal)
            for literal in sorted(literals)
            if not literal & 1 and literal + 1 not in literals
        }
        if len(first) < len(same):
            simpler = rewritten(simpler, same)
        return circuit if simpler is circuit else self._without_singles(simpler, demand)

    def _highest(self, leaf: int) -> int:
        return self._variables.allowed(self._leaves[leaf].variable)[-1]

    def _without_singles(self, circuit: Circuit, demand: Demand) -> Circuit:
        """Raise each single point of failure to the target, and take it out of the tree."""
        singles = single_points(circuit)
        for leaf in singles:
            self._variables.restrict(self._leaves[leaf].variable, low=demand.target)
        return never_failing(circuit, set(singles))

    def _open_part(self, circuit: Circuit, demand: Demand, additive: bool) -> Circuit:
        """Take out each leaf whose lowest rank is enough for every cut set that holds it."""

        def is_enough(leaf: int) -> bool:
            lowest = self._variables.allowed(self._leaves[leaf].variable)[0]
            return additive and demand.credit[lowest] >= demand.total

        return never_failing(circuit, {n // 2 for n in circuit.literals() if is_enough(n // 2)})

    def _condense(self, elsewhere: set[int]) -> None:
        """Give one variable to leaves that act together in all trees, and occur nowhere else."""
        variables, leaves = self._variables, self._leaves
        credits: dict[int, set[tuple[int, ...] | None]] = {}
        for circuit, demand, additive in self._trees:
            adds_up = additive and _sums_have_ranks(demand) and not variables.lossless
            for literal in circuit.literals():
                credits.setdefault(literal // 2, set()).add(demand.credit if adds_up else None)
        uses = Counter(leaves[leaf].variable for leaf in credits)

        def merge_key(how: str, leaf: int) -> object:
            variable, _, groups = leaves[leaf]
            if groups or leaf in self._conditions or uses[variable] > 1 or variable in elsewhere:
                return None
            if variables.merge_key(variable) is None:
                return None
            if how == "or":
                return variables.merge_key(variable)
            return next(iter(credits[leaf])) if len(credits[leaf]) == 1 else None

        def merge(how: str, a: int, b: int) -> int:
            first, second = leaves[a].variable, leaves[b].variable
            if how == "or":
                variable = variables.either(first, second)
            else:
                (credit,) = credits[a]
                variable = variables.both(first, second, credit or ())
            credits[len(leaves)] = credits[a] | credits[b]
            leaves.append(Leaf(variable, len(leaves)))
            return len(leaves) - 1

        whole = condensed(combined(tree[0] for tree in self._trees), merge_key, merge, self._budget)
        both = zip(whole.tops, self._trees, strict=True)
        self._trees = [(whole.under(top), demand, additive) for top, (_, demand, additive) in both]

    def _split(self, circuit: Circuit) -> Iterator[Circuit]:
        """The branches of an OR at the top, kept together where they share a variable."""
        top = circuit.tops[0]
        if top >= 0 or kind(circuit.gates[~top]) != "or":
            yield circuit
            return

        def item(node: int) -> int:
            return node if node < 0 else self._leaves[node // 2].variable

        links = ([~i, *map(item, g[1])] for i, g in enumerate(circuit.gates) if ~i != top)
        leader = merged(links)
        branches: dict[int, list[int]] = {}
        for node in circuit.gates[~top][1]:
            branches.setdefault(leader.get(item(node), item(node)), []).append(node)
        builder = Builder(circuit.gates)
        tops = [builder.vote(1, nodes) for nodes in branches.values()]
        whole = Circuit(tuple(builder.gates), ())
        yield from map(whole.under, tops)


def _only_the_target_is_enough(demand: Demand) -> bool:
    """Whether one member reaches the total exactly when it is at the target."""
    return demand.credit[demand.target - 1] < demand.total <= demand.credit[demand.target]


def _sums_have_ranks(demand: Demand) -> bool:
    """Whether one variable can stand for the sum of two: each sum up to the total is a credit."""
    sums = range(demand.credit[0], demand.total + 1)
    return _only_the_target_is_enough(demand) and all(own in demand.credit for own in sums)
