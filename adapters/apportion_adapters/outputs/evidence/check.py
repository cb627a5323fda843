"""Checks the allocation in an unpacked evidence bundle, with nothing but Python 3.9 or later.

    python check.py [BOUND.opb]

It reads the study from tables/, and the allocation, its cost and its independence claims from
result.json. It shares no code with the program that wrote those. It cannot tell whether the tables
say what their sources do: compare them yourself.

Exit code 0: everything holds. 1: something fails, and is named. 3: undecided in the time allowed.

The parts, in order: the study, the rules, a SAT solver, fault trees, the checks, the bound.
"""

from __future__ import annotations

import csv
import hashlib
import heapq
import io
import json
import operator
import re
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, combinations, combinations_with_replacement, islice, permutations
from pathlib import Path
from typing import Any

SECONDS = 600
COMPARE = {"<": operator.lt, "<=": operator.le, "=": operator.eq}
COMPARE |= {">=": operator.ge, ">": operator.gt}
Apart = Callable[[str, str], bool]  # whether two members count as independent
Scheme = Sequence[int]  # the least ranks of some independent members, highest first


class Study:
    """The tables. A level's rank is its position among the levels, from 0.

    A member is what an event counts as in a cut set. A condition is none.
    """

    def __init__(self, files: Mapping[str, bytes]) -> None:
        def rows(name: str) -> list[list[str]]:
            text = io.StringIO(files[f"tables/{name}.csv"].decode("utf-8-sig"), newline="")
            guard = re.compile(r"^'(?='*[=+\-@\t\r])")  # it keeps a spreadsheet from calculating
            return [[guard.sub("", cell) for cell in row] for row in csv.reader(text)][1:]

        self.settings = {row[0]: row[1] for row in rows("settings")}
        self.levels = [level for (level,) in rows("levels")]
        rank = self.levels.index
        self.hazards = [(name, rank(target), top) for name, target, top in rows("hazards")]
        self.cut_sets: dict[str, list[list[str]]] = defaultdict(list)
        for hazard, *events in rows("cut_sets"):
            self.cut_sets[hazard].append(events)
        self.gates: dict[str, tuple[str, list[str], list[str]]] = {}  # type, events, gates
        for gate, kind, what, name in rows("gates"):
            _, events, gates = self.gates.setdefault(gate, (kind, [], []))
            {"event": events, "gate": gates, "": []}[what].append(name)
        self.member = {event: member for event, member, _ in rows("events") if member}
        self.conditions = {event for event, member, _ in rows("events") if not member}
        self.element = {member: element for _, member, element in rows("events") if member}
        self.costs = {e: [Fraction(c) if c else None for c in own] for e, *own in rows("costs")}
        self.ranks = {element: rank(level) for element, level in rows("allocation")}
        self.rules = [(rank(t), rank(f), [*map(rank, scheme)]) for t, f, *scheme in rows("rules")]
        constraints = rows("constraints")
        if "tables/derived_constraints.csv" in files:  # such as an item's, from its function
            constraints += [row[:4] for row in rows("derived_constraints")]
        self.limits: list[tuple[str, str, str | int]] = [
            (element, relation, other or rank(level))
            for element, relation, level, other in constraints
        ]
        hosts = rows("hosts")
        for (host, a, contained), (other_host, b, _) in permutations(hosts, 2):
            self.limits += [(a, ">=", b)] * (host == other_host and contained != "yes")
        groups: dict[str, set[str]] = defaultdict(set)
        for group, element in rows("dependencies"):
            groups[group].add(element)
        self.shares_levels = {"asil": True, "dal": False, "sil": False}.get(
            self.settings["standard"], self.settings["groups share a level"] == "yes"
        )
        self.unit = {member: member for member in self.element}  # those of one unit count once
        self.sides: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for coupling, side, member in rows("couplings"):
            self.sides[member][coupling].add(side)
        for group, elements in groups.items():
            members = [member for member, element in self.element.items() if element in elements]
            for member in members:
                self.sides[member][f"group {group}"].add(member)
            if self.shares_levels and members:
                self.limits += [(a, "=", min(elements)) for a in sorted(elements)[1:]]
                joined = {self.unit[member] for member in members}
                self.unit.update({m: members[0] for m, own in self.unit.items() if own in joined})

    def rank(self, member: str) -> int:
        return self.ranks[self.element[member]]

    def members(self, events: Iterable[str]) -> list[str]:
        """The distinct members of a cut set, highest first."""
        names = {self.member[event] for event in events if event not in self.conditions}
        return sorted(names, key=lambda member: (-self.rank(member), member))

    def independent(self, a: str, b: str) -> bool:
        """Two members are, unless they are one unit, or on different sides of a coupling."""
        first, second = self.sides[a], self.sides[b]
        is_coupled = any(len(first[own] | second[own]) > 1 for own in first.keys() & second.keys())
        return self.unit[a] != self.unit[b] and not is_coupled

    def rule(self, target: int) -> tuple[int, list[Scheme]]:
        """The floor for each member of a cut set, and the schemes that excuse it from a target."""
        (floor, schemes), fewest = self.own_rule(target), int(self.settings.get("members", 2))
        return floor, [[*own, *[0] * (fewest - len(own))] for own in schemes]

    def own_rule(self, target: int) -> tuple[int, list[Scheme]]:
        """The built-in standards are stated once more. Any other comes from tables/rules.csv."""
        standard, variant = self.settings["standard"], self.settings["variant"]
        one, two = [target, 0], [target - 1, target - 1]
        if standard == "asil":  # ranks that add up to the target
            sizes = range(2, target + 1)
            parts = (s for n in sizes for s in combinations_with_replacement((3, 2, 1), n))
            return 0, [one, *(scheme for scheme in parts if sum(scheme) == target)]
        if standard == "dal":  # at target D, option 2 would leave no assurance at all
            options = {"option1": [one], "option2": [two], "combined": [one, two]}[variant]
            return max(0, target - 2), [*options] if target > 1 else [one]
        if standard == "sil":
            return 0, [one, two] if target > 1 else [one]
        own = [(floor, scheme) for rank, floor, scheme in self.rules if rank == target]
        return own[0][0], [sorted(scheme, reverse=True) for _, scheme in own if scheme]

    def team(self, members: Sequence[str], scheme: Scheme, apart: Apart) -> list[str] | None:
        """Independent members that meet a scheme, among some that are given highest first."""
        if not scheme:
            return []
        for position, first in enumerate(members):
            if self.rank(first) >= scheme[0]:
                others = [other for other in members[position + 1 :] if apart(first, other)]
                if (rest := self.team(others, scheme[1:], apart)) is not None:
                    return [first, *rest]
        return None

    def meets(self, events: Iterable[str], target: int, apart: Apart) -> bool:
        """Whether a cut set meets the rule. One of conditions alone asks for nothing."""
        members, (floor, schemes) = self.members(events), self.rule(target)
        lowest = self.rank(members[-1]) if members else target
        has_team = (self.team(members, scheme, apart) for scheme in schemes)
        return lowest >= target or (lowest >= floor and any(has_team))


class Solver:
    """Decides whether clauses can all be true, by conflict-driven clause learning.

    A variable is a number, and its negation the negative. Variable 1 is true.
    """

    def __init__(self, deadline: float) -> None:
        self.deadline, self.count, self.bump, self.done = deadline, 1, 1.0, 0
        self.true, self.trail, self.level = {1}, [1], {1: 0}  # the trail has `true` in order
        self.guesses: list[int] = []  # where each guess stands on the trail
        self.reason: dict[int, list[int]] = {}  # the clause that forced each variable
        self.watching: dict[int, list[list[int]]] = defaultdict(list)  # by their first two literals
        self.score: dict[int, float] = {}
        self.queue: list[tuple[float, int]] = []
        self.last: dict[int, int] = {}  # the literal that each variable had last
        self.known: dict[frozenset[int], int] = {}

    def new(self) -> int:
        self.count += 1
        self.score[self.count], self.last[self.count] = 0, -self.count
        heapq.heappush(self.queue, (0, self.count))
        return self.count

    def add(self, literals: Iterable[int]) -> None:
        """Require one of these."""
        self.undo(0)
        clause = [literal for literal in dict.fromkeys(literals) if -literal not in self.true]
        if self.true.isdisjoint(clause):
            if len(clause) > 1:
                self.watch(clause)
            else:  # with no literal left, 1 and -1 are both true, and all else is pointless
                self.force(clause[0] if clause else -1, clause)

    def any(self, literals: Iterable[int]) -> int:
        """A literal that is true exactly when one of these is."""
        key = frozenset(literals) - {-1}
        if 1 in key or len(key) < 2:
            return 1 if 1 in key else min(key, default=-1)
        if key not in self.known:
            own = self.known[key] = self.new()
            self.add([-own, *sorted(key)])
            for literal in sorted(key):
                self.add([own, -literal])
        return self.known[key]

    def all(self, literals: Iterable[int]) -> int:
        return -self.any(-literal for literal in literals)

    def at_least(self, literals: Iterable[int], most: int) -> list[int]:
        """For n from 0 to `most`, a literal that is true exactly when n or more of these are."""
        reached = [1] + [-1] * most
        for literal in literals:
            for n in range(most, 0, -1):
                reached[n] = self.any([reached[n], self.all([reached[n - 1], literal])])
        return reached

    def solve(self, assumed: Sequence[int]) -> bool:
        """Whether there is a solution with these literals. If so, it is in `true`."""
        self.undo(0)
        conflicts, restart = 0, 50.0
        while -1 not in self.true:
            if conflict := self.propagate():
                if time.monotonic() > self.deadline:
                    raise TimeoutError
                self.learn(conflict) if self.guesses else self.force(-1, [])
                if (conflicts := conflicts + 1) > restart:
                    conflicts, restart = 0, restart * 1.2
                    self.undo(0)
                continue
            if len(self.guesses) < len(assumed):
                guess = assumed[len(self.guesses)]
                if -guess in self.true:
                    return False
            elif len(self.trail) == self.count:
                return True
            else:
                guess = 1
                while guess in self.true or -guess in self.true:
                    guess = self.last[heapq.heappop(self.queue)[1]]
            self.guesses.append(len(self.trail))
            if guess not in self.true:
                self.force(guess, [])
        return False

    def watch(self, clause: list[int]) -> None:
        self.watching[clause[0]].append(clause)
        self.watching[clause[1]].append(clause)

    def force(self, literal: int, reason: list[int]) -> None:
        self.true.add(literal)
        self.trail.append(literal)
        self.level[abs(literal)], self.reason[abs(literal)] = len(self.guesses), reason

    def undo(self, level: int) -> None:
        """Take back all guesses but the first so many, with what followed from them."""
        if len(self.guesses) > level:
            self.done = self.guesses[level]
            for literal in self.trail[self.done :]:
                self.true.remove(literal)
                self.last[abs(literal)] = literal
                heapq.heappush(self.queue, (-self.score[abs(literal)], abs(literal)))
            del self.trail[self.done :], self.guesses[level:]
            if len(self.queue) > 4 * self.count:
                self.queue = sorted((-score, own) for own, score in self.score.items())

    def propagate(self) -> list[int] | None:
        """Force the last literal of each clause whose others are false. Returns a false clause."""
        true, watching = self.true, self.watching
        while self.done < len(self.trail):
            false = -self.trail[self.done]
            self.done += 1
            clauses, staying = watching[false], list[list[int]]()
            watching[false] = staying
            for position, clause in enumerate(clauses):
                if clause[0] == false:
                    clause[0], clause[1] = clause[1], false
                if clause[0] in true:
                    staying.append(clause)
                    continue
                for other in range(2, len(clause)):
                    if -clause[other] not in true:
                        clause[1], clause[other] = clause[other], false
                        watching[clause[1]].append(clause)
                        break
                else:
                    staying.append(clause)
                    if -clause[0] in true:
                        staying += clauses[position + 1 :]
                        return clause
                    self.force(clause[0], clause)
        return None

    def learn(self, conflict: list[int]) -> None:
        """Resolve a false clause with reasons until one literal of the last guess is left."""
        level, seen, earlier, open_count = self.level, set(), [], 0
        backwards = reversed(self.trail)
        while True:
            for literal in conflict:
                if (variable := abs(literal)) not in seen and level[variable]:
                    seen.add(variable)
                    self.score[variable] += self.bump
                    if level[variable] == len(self.guesses):
                        open_count += 1
                    else:
                        earlier.append(literal)
            last = next(literal for literal in backwards if abs(literal) in seen)
            conflict, open_count = self.reason[abs(last)], open_count - 1
            if not open_count:
                break
        # A literal can go if the others force it.
        needed = [x for x in earlier if {*map(abs, self.reason[abs(x)] or [0])} - seen]
        clause = [-last, *sorted(needed, key=lambda literal: -level[abs(literal)])]
        self.undo(level[abs(clause[1])] if needed else 0)
        if needed:
            self.watch(clause)
        self.force(-last, clause)
        self.bump *= 1.05
        if self.bump > 1e100:
            self.score = {own: score / self.bump for own, score in self.score.items()}
            self.bump, self.queue = 1.0, sorted((-s, own) for own, s in self.score.items())


class Tree:
    """A fault tree in a solver. Each solution is a set of failed events that reaches the top."""

    def __init__(self, study: Study, top: str, deadline: float) -> None:
        self.study, self.solver, self.order = study, Solver(deadline), gates_under(study, top)
        events = dict.fromkeys(event for gate in self.order for event in study.gates[gate][1])
        self.failed = {event: self.solver.new() for event in events}
        self.negates = any(study.gates[gate][0] in ("not", "xor") for gate in self.order)
        self.gates = self.encode(self.failed)
        self.solver.add([self.gates[top]])
        self.events_of: dict[str, list[str]] = defaultdict(list)
        for event in sorted(events.keys() - study.conditions):
            self.events_of[study.member[event]].append(event)

    def encode(self, failed: Mapping[str, int], given: Collection[str] = ()) -> dict[str, int]:
        """A literal for each gate, given one for each event. With 1 and -1, this evaluates it.

        The `given` gates are true.
        """
        solver, value = self.solver, dict[str, int]()
        for gate in self.order:
            kind, events, gates = self.study.gates[gate]
            inputs = [failed[event] for event in events] + [value[child] for child in gates]
            if gate in given or kind in ("and", "true"):
                value[gate] = 1 if gate in given else solver.all(inputs)
            elif kind in ("or", "false"):
                value[gate] = solver.any(inputs)
            elif kind == "not":
                value[gate] = -inputs[0]
            elif kind == "xor":
                value[gate] = -1
                for x in inputs:
                    odd = value[gate]
                    value[gate] = solver.any([solver.all([odd, -x]), solver.all([-odd, x])])
            else:
                value[gate] = solver.at_least(inputs, int(kind.removeprefix("at least ")))[-1]
        return value

    def reaches(self, events: Collection[str], gates: Collection[str] = ()) -> bool:
        failed = {event: 1 if event in events else -1 for event in self.failed}
        return self.encode(failed, gates)[self.order[-1]] == 1

    def any_of(self, members: Iterable[str]) -> int:
        """A literal for the failure of one of these members."""
        return self.solver.any(self.failed[e] for member in members for e in self.events_of[member])

    def solution(self, assumed: Sequence[int]) -> list[str] | None:
        if not self.solver.solve(assumed):
            return None
        return [event for event, literal in self.failed.items() if literal in self.solver.true]

    def minimal(self, events: list[str]) -> list[str]:
        """A minimal cut set inside a solution."""
        while True:
            asked = self.solver.new()
            self.solver.add([-asked, *(-self.failed[event] for event in events)])
            outside = [-x for event, x in self.failed.items() if event not in events]
            self.solver.last.update({self.failed[event]: -self.failed[event] for event in events})
            fewer = self.solution([asked, *outside])
            self.solver.add([-asked])
            if fewer is None:
                return events
            events = fewer

    def cut_sets(self, assumed: Sequence[int]) -> Iterator[list[str]]:
        """The minimal cut sets inside the solutions, each once. The first literal is not reused."""
        while (events := self.solution(assumed)) is not None:
            yield (events := self.minimal(events))
            self.solver.add([-assumed[0], *(-self.failed[event] for event in events)])

    def without_scheme(self, target: int, apart: Apart, free: list[str]) -> Iterator[list[str]]:
        """Among others, every minimal cut set that is below the target and meets no scheme.

        The solver may bring any failures that hold no team. `free` members are apart from all.
        """
        study, solver, asked = self.study, self.solver, self.solver.new()
        members, schemes = study.members(self.failed), study.rule(target)[1]
        solver.add([-asked, self.any_of(m for m in members if study.rank(m) < target)])
        partners = {a: {b for b in members if apart(a, b)} for a in members}

        def rule_out(team: Sequence[str], scheme: Scheme) -> None:
            """Forbid a team, with each place open to all that are apart from the other places."""
            places = [{member} for member in team]
            for place, least in reversed([*zip(places, scheme)]):
                others = [partners[m] for other in places if other is not place for m in other]
                place.update(
                    m for m in set(members).intersection(*others) if study.rank(m) >= least
                )
            solver.add([-asked, *(-self.any_of(place) for place in places)])

        for scheme in schemes:  # (2, 1, 1) is met by one at rank 2 or above, and three at 1
            counted = ([self.any_of([m]) for m in free if study.rank(m) >= rank] for rank in scheme)
            enough = [solver.at_least(own, n)[n] for n, own in enumerate(counted, 1)]
            solver.add([-asked, -solver.all(enough)])
            for first in members if len(scheme) == 2 else ():
                seconds = (m for m in partners[first] if study.rank(m) >= scheme[1])
                if study.rank(first) >= scheme[0]:
                    solver.add([-asked, -self.any_of([first]), -self.any_of(seconds)])
        while (events := self.solution([asked])) is not None:
            teams = ((study.team(study.members(events), s, apart), s) for s in schemes)
            if found := [(team, scheme) for team, scheme in teams if team]:
                rule_out(*found[0])
            else:
                yield (events := self.minimal(events))
                solver.add([-asked, *(-self.failed[event] for event in events)])
        solver.add([-asked])

    def holding(self, event: str) -> Iterator[list[str]]:
        """Among others, every minimal cut set with this event. Such a set fails without it."""
        solver, asked, top = self.solver, self.solver.new(), self.order[-1]
        mended = self.encode(self.failed | {event: -1})
        for gate in () if self.negates else self.order:
            solver.add([self.gates[gate], -mended[gate]])
        yield from self.cut_sets([asked, self.failed[event], -mended[top]])
        solver.add([-self.failed[event]])  # all its minimal cut sets have been given


def gates_under(study: Study, top: str) -> list[str]:
    """The gates of a tree, each after its inputs."""
    done: dict[str, None] = {}
    path = [top]
    while path:
        waiting = next((gate for gate in study.gates[path[-1]][2] if gate not in done), None)
        if waiting in path:
            raise ValueError(f"gate {waiting} is its own input")
        path.append(waiting) if waiting is not None else done.setdefault(path.pop())
    return list(done)


def failing_cut_sets(study: Study, claimed: Apart | None, deadline: float) -> Iterator[str]:
    """The first cut set of each hazard that fails, if only `claimed` pairs are independent."""
    apart, sizes = claimed or study.independent, Counter(study.unit.values())
    for name, target, top in study.hazards:
        found: Iterable[list[str]] = study.cut_sets[name]
        if top:
            tree, floor = Tree(study, top, deadline), study.rule(target)[0]
            members = study.members(tree.failed)
            free = [
                m for m in members if not (claimed or study.sides[m] or sizes[study.unit[m]] > 1)
            ]
            low = [e for m in members if study.rank(m) < floor for e in tree.events_of[m]]
            found = chain(
                tree.without_scheme(target, apart, free),
                chain.from_iterable(map(tree.holding, low)),
            )
        for events in islice((own for own in found if not study.meets(own, target, apart)), 1):
            has = ", ".join(f"{m} at {study.levels[study.rank(m)]}" for m in study.members(events))
            verdict = "is not served by the claims" if claimed else "falls short"
            yield f"a cut set of {name} ({study.levels[target]}) {verdict}: {has}"


def allocation_faults(study: Study, result: Mapping[str, Any]) -> Iterator[str]:
    """What is wrong apart from cut sets."""
    levels, ranks = study.levels, study.ranks
    if {element: levels[rank] for element, rank in ranks.items()} != result["allocation"]:
        yield "tables/allocation.csv and result.json give different levels"
    if not {name for name, _, top in study.hazards if not top}.issuperset(study.cut_sets):
        yield "there are cut sets of a hazard that has no target"
    for element, relation, value in study.limits:
        if not COMPARE[relation](ranks[element], value if isinstance(value, int) else ranks[value]):
            other = levels[value] if isinstance(value, int) else f"{value} ({levels[ranks[value]]})"
            yield f"{element} is at {levels[ranks[element]]}, but must be {relation} {other}"
    prices = {element: own[ranks[element]] for element, own in study.costs.items()}
    yield from (f"{e} is at a level that is not on offer" for e, p in prices.items() if p is None)
    cost = sum(price or 0 for price in prices.values())
    if None not in prices.values() and float(cost) != float(result["cost"] or 0):
        yield f"the cost is {float(cost):g}, but result.json says {result['cost']}"


def claim_faults(study: Study, result: Mapping[str, Any], deadline: float) -> Iterator[str]:
    """The claimed pairs must be independent, lie across decompositions, and serve every cut set."""
    pairs = {(a, b) for claim in result["claims"] for a, b in permutations(claim["pair"])}
    across: set[tuple[str, str]] = set()
    for record in result["decompositions"]:
        for one, other in permutations(record["sides"], 2):
            across.update((a, b) for a in one for b in other)
    for a, b in sorted(pair for pair in pairs | across if pair[0] <= pair[1]):
        if not study.independent(a, b):
            yield f"{a} and {b} are claimed to be independent, but the study says otherwise"
        if (a, b) not in across:
            yield f"no decomposition has {a} and {b} on different sides"
    if result["claims_complete"]:
        yield from failing_cut_sets(study, lambda a, b: (a, b) in pairs, deadline)


class Bound:
    """The rows that follow from the study. A bound file may hold no others.

    Its comments say what each variable means, and state facts. A row is its terms and the least
    that they add up to. A gate's worth is the least credit among failures that make it true.
    """

    def __init__(self, study: Study, deadline: float) -> None:
        self.study, self.deadline, self.trees = study, deadline, dict[str, Tree]()
        self.allowed: set[tuple[frozenset[tuple[Any, int]], int]] = set()
        self.sums: dict[int, tuple[list[int], int]] = {}  # by target: each rank's credit, the total

    def allow(self, terms: Iterable[tuple[Any, int]], least: int) -> None:
        weights: Counter[Any] = Counter()
        for meaning, weight in terms:
            weights[meaning] += weight
        self.allowed.add((frozenset(term for term in weights.items() if term[1]), least))

    def at(self, element: str, rank: int, weight: int = 1) -> list[tuple[Any, int]]:
        """The term for an element's being at a rank or above. Past the highest, it never is."""
        return [(("level", element, max(0, rank)), weight)] * (rank < len(self.study.levels))

    def worth(
        self, target: int, kind: str, name: str, steps: Iterable[int]
    ) -> list[tuple[Any, int]]:
        """Terms that count the steps which an event's credit, or a gate's worth, reaches."""
        if kind == "gate":
            return [(("worth", target, name, step), 1) for step in steps]
        element, credit = self.study.element[self.study.member[name]], self.sums[target][0]
        return [term for n in steps for term in self.at(element, sum(own < n for own in credit))]

    def allow_levels(self) -> None:
        for element, costs in self.study.costs.items():
            self.allow(self.at(element, 0), 1)
            for rank, cost in enumerate(costs):
                self.allow(self.at(element, rank) + self.at(element, rank + 1, -1), 0)
                if cost is None:
                    self.allow(self.at(element, rank + 1) + self.at(element, rank, -1), 0)
        for element, relation, value in self.study.limits:
            gap = int("=" not in relation)
            for sign, (high, low) in (("<", (element, value)), (">", (value, element))):
                for rank in range(len(self.study.levels)) if sign not in relation else ():
                    # If the lower side reaches a rank, the higher one reaches it plus the gap.
                    above = self.at(high, rank + gap) if isinstance(high, str) else []
                    below = self.at(low, rank, -1) if isinstance(low, str) else []
                    least = isinstance(low, int) and low >= rank
                    self.allow(
                        above + below, least - (isinstance(high, int) and high >= rank + gap)
                    )

    def allow_gates(self, target: int, top: str) -> None:
        """A gate is worth no more than any inputs that make it true."""
        steps = range(1, self.sums[target][1] + 1)
        self.allow([(("worth", target, top, steps[-1]), 1)], 1)
        for gate in gates_under(self.study, top):
            kind, events, gates = self.study.gates[gate]
            inputs = [*(("event", name) for name in events), *(("gate", name) for name in gates)]
            vote = {"and": len(inputs), "true": 0, "or": 1, "false": 1}.get(kind)
            vote = int(kind.removeprefix("at least ")) if vote is None else vote
            for step in steps[1:]:
                self.allow(
                    [(("worth", target, gate, n), 1 if n < step else -1) for n in (step - 1, step)],
                    0,
                )
            for chosen in islice(combinations(inputs, vote), max(200, len(inputs))):
                for part in [[step] for step in steps] if vote == 1 else [list(steps)]:
                    terms = [term for node in chosen for term in self.worth(target, *node, part)]
                    self.allow([*terms, *((("worth", target, gate, n), -1) for n in part)], 0)

    def is_fact(self, kind: str, target: int, *parts: Any) -> bool:
        """Whether the study bears a fact out. If so, the rows that state it are allowed."""
        study, (floor, schemes) = self.study, self.study.rule(target)
        if kind == "credit":  # whatever meets the rule has the total
            credit, total = self.sums[target] = parts[0], parts[1]
            least = [credit[target], *(sum(credit[max(r, floor)] for r in s) for s in schemes)]
            is_rising = len(credit) == len(study.levels) and [0, *credit] == sorted([0, *credit])
            return is_rising and min(least) >= total > 0
        name, top, events, gates = parts
        if (name, target, top) not in study.hazards:
            return False
        if top and top not in self.trees:
            self.trees[top] = Tree(study, top, self.deadline)
        tree, members = self.trees.get(top), study.members(events)
        is_plain = tree and not tree.negates and study.conditions.isdisjoint(tree.failed)
        if kind == "gates" and is_plain:
            self.allow_gates(target, top)
            return True
        if kind == "sum":  # these events and gates together bring the top about
            steps = range(1, self.sums[target][1] + 1)
            units = {study.unit[study.member[e]]: e for e in sorted({*events} - study.conditions)}
            nodes = [*(("event", e) for e in units.values()), *(("gate", g) for g in gates)]
            self.allow((t for node in nodes for t in self.worth(target, *node, steps)), len(steps))
            if tree and is_plain:
                return tree.reaches(events, gates)
        if kind == "minimal":  # its floor holds, and one of all the ways in which it can be met
            ways = [[(member, target) for member in members]]
            for scheme in schemes:
                for team in permutations(members, len(scheme)):
                    if all(study.independent(*pair) for pair in combinations(team, 2)):
                        ways.append([*zip(team, scheme)])
            meanings = {("all", *sorted({(study.element[m], r) for m, r in own})) for own in ways}
            self.allow(((meaning, 1) for meaning in meanings), 1)
            for member in members:
                self.allow(self.at(study.element[member], floor), 1)
        if not tree or gates or not members:
            return not top and not gates and events in study.cut_sets[name]
        if kind == "sum" and study.conditions.isdisjoint(events):
            return tree.reaches(events)
        outside = [-x for e, x in tree.failed.items() if e not in {*events, *study.conditions}]
        found = tree.cut_sets([tree.solver.new(), *outside])
        is_inside = kind == "sum"  # a sum that holds for a cut set holds for more events too
        return any(
            study.members(own) and (is_inside or study.members(own) == members) for own in found
        )

    def faults(self, text: str) -> Iterator[str]:
        meanings: dict[str, Any] = {}
        self.allow_levels()
        scale, objectives = int(text.split("times ", 1)[1].split()[0]), []
        for line in text.splitlines():
            terms = re.findall(r"([-+]\d+) (x\d+) ", line)
            if meaning := re.fullmatch(r"\* (x\d+) means (.*)", line):
                kind, *parts = json.loads(meaning[2])
                own = (kind, *(tuple(part) if kind == "all" else part for part in parts))
                if meanings.setdefault(meaning[1], own) != own:
                    yield f"the bound gives {meaning[1]} two meanings"
                for element, rank in parts if kind == "all" else ():
                    self.allow([*self.at(element, rank), (own, -1)], 0)
            elif line.startswith("* fact ") and not self.is_fact(*json.loads(line[7:])):
                yield f"the study does not bear out the bound's {line[2:200]}"
            elif line.startswith("min: "):
                objectives.append(sorted((meanings[x], int(weight)) for weight, x in terms))
            elif not line.startswith("*"):
                row = re.fullmatch(r"(?:[-+]\d+ x\d+ )+>= (-?\d+) ;", line)
                stated = frozenset((meanings[x], int(weight)) for weight, x in terms)
                if not row or len(stated) < len(terms) or (stated, int(row[1])) not in self.allowed:
                    yield f"this row of the bound does not follow from the study: {line[:200]}"
        expected = [
            (("level", element, rank), ((cost or 0) - ((rank and costs[rank - 1]) or 0)) * scale)
            for element, costs in self.study.costs.items()
            for rank, cost in enumerate(costs)
        ]
        if [[t for t in own if t[1]] for own in objectives] != [
            sorted(t for t in expected if t[1])
        ]:
            yield "the bound's objective is not the cost"


def faults(files: Mapping[str, bytes], deadline: float) -> Iterator[str]:
    """All that is wrong with a bundle, but for its hashes. Raises TimeoutError at the deadline."""
    try:
        study, result = Study(files), json.loads(files["result.json"])
        if missing := sorted(study.costs.keys() - study.ranks.keys()):
            yield f"there is no level for {missing[0]}; the status is {result['status']}"
            return
        yield from allocation_faults(study, result)
        has_claims = result["valid"] or "claims" in result
        yield from (wrong := list(claim_faults(study, result, deadline)) if has_claims else [])
        # Cut sets that sound claims serve are met, so they need no second search.
        if wrong or not has_claims or not result["claims_complete"]:
            yield from failing_cut_sets(study, None, deadline)
        if not result["valid"]:
            yield f"result.json itself says that the allocation is {result['status']}"
        if "bound.opb" in files:
            yield from Bound(study, deadline).faults(files["bound.opb"].decode())
    except (LookupError, ValueError, TypeError, AttributeError) as error:
        yield f"a table or a record is missing or malformed: {error!r}"


def main(arguments: Sequence[str]) -> int:
    csv.field_size_limit(2**30)
    folder = Path(__file__).resolve().parent
    paths = (path for path in folder.rglob("*") if path.is_file())
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    try:
        hashes = json.loads(files["manifest.json"])["files"]
        now = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
        found = [
            f"{name} is missing or changed" for name in hashes if now.get(name) != hashes[name]
        ]
    except (KeyError, ValueError, TypeError):
        found = ["manifest.json is missing or malformed; unpack the whole bundle"]
    files.update(("bound.opb", Path(name).read_bytes()) for name in arguments[:1])
    try:
        found.extend(islice(faults(files, time.monotonic() + SECONDS), 50))
    except TimeoutError:
        print(f"UNDECIDED: a tree is too hard to check in {SECONDS} s")
        if not found:
            return 3
    for fault in found:
        print(f"FAILS: {ascii(fault)[1:-1]}")
    if not found:
        result = json.loads(files["result.json"])
        print("".join(f"warning: {ascii(text)[1:-1]}\n" for text in result["warnings"]), end="")
        claims = "its claims suffice" if result["claims_complete"] else "its claims are INCOMPLETE"
        print(f"HOLDS: the allocation is valid, it costs {result['cost']}, and {claims}.")
        print("Each row of the bound follows from the study.\n" * ("bound.opb" in files), end="")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
