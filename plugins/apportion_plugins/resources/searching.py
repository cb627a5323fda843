"""The search: a quick placement first, then CP-SAT with one more resource at a time."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from itertools import combinations, count
from typing import NamedTuple

from apportion.sdk import Budget
from apportion_plugins.cp_sat_loading import load_cp_sat
from apportion_plugins.resources.demands import Demands, Pair, Placement
from apportion_plugins.resources.freedom import Freedom

_LARGEST_SUBSET = 4  # looking for larger ones costs more than it saves


class Outcome(NamedTuple):
    """The best placement found, if any is within the limit, and what was proven.

    None has under `least_resources`, and none with as many as `best` has under `least_pairs`.
    """

    best: Placement | None
    least_resources: int
    least_pairs: int


class Search:
    """The demands must have no conflict, apart from their limit on resources."""

    def __init__(self, demands: Demands, budget: Budget) -> None:
        self._demands = demands
        self._freedom = freedom = Freedom(demands.statements)
        self._choices = [list(freedom.teams(own, demands.size)) for own in self._needed(budget)]
        self._blocks = list(dict.fromkeys(map(freedom.block, demands.members)))

    def run(self, budget: Budget) -> Outcome:
        """Search until the best is proven, or the budget is spent."""
        best, most = self._quick(), self._demands.most or len(self._blocks)
        least, least_pairs = max(1, len(self._freedom.numbers)), 0
        for resources in range(least, min(best.resource_count, most) + 1):
            budget.report(f"trying {resources} resources")
            is_last = resources == min(best.resource_count, most)
            share = budget.part(budget.left / (1 if is_last else 2))
            found, bound = self._with(resources, share) if not share.spent else (None, 0)
            if bound is None:
                least = resources + 1
            elif found:
                best = min(found, best, key=lambda own: (own.resource_count, len(own.pairs)))
                least_pairs = bound
                break
        return Outcome(best if best.resource_count <= max(1, most) else None, least, least_pairs)

    def _needed(self, budget: Budget) -> list[frozenset[str]]:
        """The cut sets, less those that hold one with enough members: its team serves them too."""
        size, kept = self._demands.size, dict[frozenset[str], None]()
        for cut_set in sorted(self._demands.cut_sets, key=lambda own: (len(own), sorted(own))):
            budget.check()
            sizes = range(size, min(len(cut_set), _LARGEST_SUBSET + 1))
            subsets = (frozenset(own) for n in sizes for own in combinations(cut_set, n))
            if len(cut_set) > 1 and not any(subset in kept for subset in subsets):
                kept[cut_set] = None
        return list(kept)

    def _quick(self) -> Placement:
        """Take the most useful team for each cut set, then the first fitting resources."""
        uses = Counter(pair for teams in self._choices for team in teams for pair in team)
        pairs = set(self._freedom.required)
        for teams in self._choices:
            pairs.update(min(teams, key=lambda t: (len({*t} - pairs), -sum(uses[p] for p in t))))
        apart: dict[str, set[str]] = {block: set() for block in self._blocks}
        for a, b in (map(self._freedom.block, pair) for pair in pairs):
            apart[a].add(b)
            apart[b].add(a)
        slot = {block: number for number, block in enumerate(self._freedom.numbers)}
        for block in sorted(self._blocks, key=lambda own: -len(apart[own])):
            taken = {slot.get(other) for other in apart[block]}
            slot.setdefault(block, next(number for number in count() if number not in taken))
        return self._placement(slot, pairs)

    def _with(self, resources: int, budget: Budget) -> tuple[Placement | None, int | None]:
        """The fewest pairs with so many resources, and a bound on them. None if there is no way."""
        if resources == 1:
            is_free = not self._choices and not self._freedom.required
            return (
                (self._placement(dict.fromkeys(self._blocks, 0), ()), 0)
                if is_free
                else (None, None)
            )
        if not load_cp_sat(budget):
            return None, 0
        from ortools.sat.python import cp_model  # slow to import

        from apportion_plugins.cp_sat import one_core, solved

        model, freedom = cp_model.CpModel(), self._freedom
        in_teams = (pair for teams in self._choices for team in teams for pair in team)
        chosen = {pair: model.new_bool_var("") for pair in sorted({*freedom.required, *in_teams})}
        on = {block: [model.new_bool_var("") for _ in range(resources)] for block in self._blocks}
        for own in on.values():
            model.add_exactly_one(own)
        for pair, is_chosen in chosen.items():
            for first, second in zip(*(on[freedom.block(name)] for name in pair), strict=True):
                model.add_bool_or([~is_chosen, ~first, ~second])
        model.add_bool_and([chosen[pair] for pair in sorted(freedom.required)])
        whole: dict[tuple[Pair, ...], cp_model.IntVar] = {(p,): own for p, own in chosen.items()}
        for teams in self._choices:
            for team in (tuple(own) for own in teams if tuple(own) not in whole):
                whole[team] = model.new_bool_var("")
                model.add_bool_and([chosen[pair] for pair in team]).only_enforce_if(whole[team])
            model.add_bool_or([whole[tuple(team)] for team in teams])
        # Resources are alike, so the first blocks need not try them all.
        uses = Counter(freedom.block(name) for pair in chosen for name in pair)
        order = dict.fromkeys([*freedom.numbers, *(block for block, _ in uses.most_common())])
        for number, block in enumerate(list(order)[:resources]):
            model.add_bool_or(on[block][number if block in freedom.numbers else 0 : number + 1])
        model.minimize(sum(chosen.values()))
        solver = one_core("linearization_level: 2", budget)
        status = solved(solver, model, budget)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, None if status == cp_model.INFEASIBLE else 0
        slot = {block: [*map(solver.value, own)].index(1) for block, own in on.items()}
        pairs = [pair for pair, is_chosen in chosen.items() if solver.value(is_chosen)]
        return self._placement(slot, pairs), round(solver.best_objective_bound)

    def _placement(self, slot: dict[str, int], pairs: Collection[Pair]) -> Placement:
        """Stated numbers stay, and the other resources get free ones."""
        number_of = {slot[block]: min(own) for block, own in self._freedom.numbers.items()}
        free = (number for number in count() if number not in number_of.values())
        resource_of = {}
        for member in self._demands.members:
            if (own := slot[self._freedom.block(member)]) not in number_of:
                number_of[own] = next(free)
            resource_of[member] = number_of[own]
        return Placement(resource_of, frozenset(pairs))
