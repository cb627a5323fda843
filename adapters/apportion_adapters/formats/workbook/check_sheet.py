"""The Check sheet: live formulas that judge the levels on the Allocation sheet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from apportion import Result
from apportion.sdk import Budget, Demand, OutOfTimeError, UnsupportedError, as_listed, counted, some
from apportion_adapters.formats.tables.sheets import Sheet, shortened
from apportion_adapters.formats.tables.words import Words
from apportion_adapters.formats.workbook.check_data import CheckData
from apportion_adapters.formats.workbook.layout import VERDICT_FILLS, Placement, Upkeep, put_table
from apportion_adapters.formats.workbook.marks import CHECK
from apportion_adapters.formats.workbook.page import MOST_ARGUMENTS, TITLE, Formula, Page, Style
from apportion_adapters.helpers.cell_text import excel_length

MOST_CUT_SETS = 20_000
_LISTING_SECONDS = 2
_LONGEST_FORMULA = 8000  # Excel takes 8,192 characters
_HEADER = 8
_TITLES = ("Result", "Hazard", "Cut set or constraint", "Elements in words", "Hazard in words")
_PARTIAL = "NO VERDICT: nothing fails among the rows below, but they are not all"
_MANUAL = "NO VERDICT: calculation is manual; make it automatic, under Formulas"
_DISORDER = "NO VERDICT: rows of the check data have moved, or an element has two; solve again"
_PROVISIONAL = "PROVISIONAL"  # short, since the colour of its cell must be behind all of it
_GREEN, _RED = VERDICT_FILLS["green"], VERDICT_FILLS["red"]
_Kind = tuple[str, frozenset[int]]


class _Test(NamedTuple):
    hazard: str
    subject: str
    names: Sequence[str]
    formula: str
    holds: bool


def put_no_check(page: Page) -> None:
    """What an earlier Check sheet says while there is no allocation."""
    _put_rows(page, [])
    page.put(1, 0, CHECK, TITLE)
    page.put_row(2, ("Verdict", "NO VERDICT: there is no allocation"))


def put_check(page: Page, result: Result, data: CheckData, budget: Budget, words: Words) -> None:
    """A row for each constraint and cut set, and the verdict above them."""
    model, writer = result.study.model, _Tests(result, data)
    tests = [*writer.constraints(), *writer.cut_sets(budget)]
    hazards = {"": (None, None)} | {
        name: (f"{name} ({model.standard.levels[target.rank]})", words.of_hazard(name))
        for name, target in model.targets.items()
    }
    rows = [
        (
            None,
            hazards[t.hazard][0],
            shortened(t.subject),
            words.of_all(t.names),
            hazards[t.hazard][1],
        )
        for t in tests
    ]
    placed = _put_rows(page, rows)
    for line, test in zip(placed.lines, tests, strict=True):
        formula = Formula(f'IF({test.formula},"ok","FAILS")', "ok" if test.holds else "FAILS")
        page.put(line, placed.columns["Result"], formula)
    letter = placed.letter("Result")
    lines = placed.lines or [_HEADER + 1]
    results = f"{letter}{min(lines)}:{letter}{max(lines)}"
    page.colours += [(results, "FAILS", _RED), ("B2", "PASS", _GREEN), ("B2", "FAIL", _RED)]
    if result.questions:
        page.colours.append(("B2", _PROVISIONAL, _RED))
    _put_verdict(page, result, data, results, tests, writer.left_out)


def _put_rows(page: Page, rows: Sequence[Sequence[str | None]]) -> Placement:
    upkeep = Upkeep(_TITLES[1:3], lambda row: row["Result"], {"Result": "gone"})
    placed = put_table(page, Sheet(page.name, _TITLES, rows, _TITLES[3:]), upkeep, _HEADER)
    page.widths[0] = 22
    return placed


def _put_verdict(
    page: Page,
    result: Result,
    data: CheckData,
    results: str,
    tests: list[_Test],
    left_out: list[str],
) -> None:
    model = result.study.model
    covers = f"all {counted(len(tests), 'row')} of cut sets and constraints"
    if left_out:
        names = some(list(dict.fromkeys(left_out)), 100)
        covers = (
            f"only the rows below, for there are too many cut sets of {names}, or too long ones."
        )
        covers += " Run apportion check."
    note = "Follows the levels on the Allocation sheet, if calculation is automatic."
    note += " After any other edit, solve again."
    clean = "PASS"
    if result.questions:
        clean = _PROVISIONAL
        page.put(1, 1, f"{result.verdict().text}; see the summary", Style(bold=True))
    if left_out:
        clean = _PARTIAL
    asked = set(map(str, result.questions))
    note = " ".join([note, *(f"Warning: {text}." for text in model.caveats if text not in asked)])
    if conditions := list(model.conditions):
        note += f" Conditions are struck from the cut sets: {some(conditions, 30)}."
    failing = sum(not test.holds for test in tests)
    unusable = sum(own[result.ranks[e]] is None for e, own in model.costs.items())
    verdict = f'IF({data.disorder},"{_DISORDER}",IF(B4+B5>0,"FAIL","{clean}"))'
    # The word is in the language of the program: Manual, Manuell, Manuel.
    is_manual = 'IFERROR(LEFT(INFO("recalc"),3)="Man",FALSE)'
    lines: dict[str, Formula | str] = {
        "Verdict": Formula(
            f'IF({is_manual},"{_MANUAL}",{verdict})', "FAIL" if failing + unusable else clean
        ),
        "Cost": Formula(f'IF(B5>0,"",SUM({data.costs}))', result.cost),
        "Failing rows": Formula(f'{len(tests)}-COUNTIF({results},"ok")', failing),
        "Unusable levels": Formula(f"{len(model.costs)}-COUNT({data.costs})", unusable),
        "Covers": covers,
        "Note": shortened(note),
    }
    page.put(1, 0, CHECK, TITLE)
    for line, (label, value) in enumerate(lines.items(), 2):
        page.put(line, 0, label, Style(bold=True))
        page.put(line, 1, value, Style(bold=label == "Verdict", align="left"))


class _Tests:
    """Writes the rules as formulas. `left_out` gathers the hazards that are not wholly covered."""

    def __init__(self, result: Result, data: CheckData) -> None:
        self._result, self._model, self._data = result, result.study.model, data
        self.left_out: list[str] = []

    def constraints(self) -> Iterator[_Test]:
        """The limits, and the groups that share a level."""
        model, ranks, cell = self._model, self._result.ranks, self._data.rank
        for element, relation, value, stated in model.limits:
            other = cell(value) if isinstance(value, str) else value
            gap = ranks[element] - (ranks[value] if isinstance(value, str) else value)
            holds = ("=" if not gap else ">" if gap > 0 else "<") in relation
            names = [element, value] if isinstance(value, str) else [element]
            yield _Test(
                "", f"constraint {stated}", names, f"{cell(element)}{relation}{other}", holds
            )
        for elements, group in () if model.standard.pairwise else model.dependences:
            for other in elements[1:]:
                first = elements[0]
                subject = f"group {group.name}: {other} shares its level with {first}"
                formula = f"{cell(first)}={cell(other)}"
                yield _Test("", subject, (other, first), formula, ranks[other] == ranks[first])

    def cut_sets(self, budget: Budget) -> Iterator[_Test]:
        """All cut sets where they fit; else those that fail or have no slack, then the smallest."""
        result, model, room = self._result, self._model, MOST_CUT_SETS
        for position, goal in enumerate(model.goals):
            name, demand = goal.hazard.name, model.demand(goal)
            try:
                listing = budget.grace(0.3).part(_LISTING_SECONDS)
                listed = as_listed(
                    goal.hazard, model.gates, None, listing, room, conditions=model.conditions
                )
                sets = listed.cut_sets or ()
            except (UnsupportedError, OutOfTimeError):
                sets = None
            if sets is None or len(sets) > room:
                self.left_out.append(name)
                failing = [v.cut_set for v in result.violations if v.hazard == name]
                tight = [own.cut_set for own in result.reasons(budget).tight[name]]
                chosen = dict.fromkeys(map(tuple, [*failing, *tight, *sorted(sets or (), key=len)]))
                sets = list(chosen)[: room // (len(model.goals) - position)]
            room -= len(sets)
            for cut_set in sets:
                formula, holds = self._judged(cut_set, demand)
                if excel_length(formula) < _LONGEST_FORMULA:
                    yield _Test(name, "{" + ", ".join(cut_set) + "}", cut_set, formula, holds)
                else:
                    self.left_out.append(name)

    def _judged(self, cut_set: Sequence[str], demand: Demand) -> tuple[str, bool]:
        members = sorted({self._model.members[event] for event in cut_set})
        ranks, data = self._result.ranks, self._data
        # Members of one unit that are in the same groups can stand in for each other.
        alike: dict[_Kind, list[str]] = {}
        for member in members:
            alike.setdefault((member.unit, member.groups), []).append(member.element)
        fewest = self._model.least_independent
        sums = _independent_sets(list(alike), max(fewest, demand.total))
        sums = [part for part in sums if len(part) >= fewest]
        credit = {
            kind: _call("MAX", [data.credit(element, demand) for element in elements])
            for kind, elements in alike.items()
        }
        lowest = _call("MIN", [data.rank(member.element) for member in members])
        ways = [f"{'+'.join(map(credit.__getitem__, part))}>={demand.total}" for part in sums]
        least = min(ranks[member.element] for member in members)
        earned = {k: max(demand.credit[ranks[e]] for e in own) for k, own in alike.items()}
        holds = any(sum(map(earned.__getitem__, part)) >= demand.total for part in sums)
        if not ways:
            return f"{lowest}>={demand.target}", least >= demand.target
        formula = _call("OR", ways)
        floored = f"AND({lowest}>={demand.floor},{formula})" if demand.floor else formula
        return floored, holds and least >= demand.floor


def _independent_sets(kinds: list[_Kind], most: int) -> list[Sequence[_Kind]]:
    """All members if they are independent. Otherwise the largest such sets of two to `most`."""

    def are_independent(chosen: Sequence[_Kind]) -> bool:
        return all(a[0] != b[0] and a[1].isdisjoint(b[1]) for a, b in combinations(chosen, 2))

    if not any(groups for _, groups in kinds) or are_independent(kinds):
        return [kinds] if len(kinds) > 1 else []
    found: list[Sequence[_Kind]] = []
    for size in range(most, 1, -1):
        for chosen in filter(are_independent, combinations(kinds, size)):
            if not any({*chosen} <= {*larger} for larger in found):
                found.append(chosen)
            if len(found) > _LONGEST_FORMULA // 40:
                return found  # too long for a formula already
    return found


def _call(function: str, arguments: list[str]) -> str:
    """A call of MIN, MAX or OR, nested where there are more arguments than Excel takes."""
    while len(arguments) > 1:
        starts = range(0, len(arguments), MOST_ARGUMENTS)
        arguments = [f"{function}({','.join(arguments[n : n + MOST_ARGUMENTS])})" for n in starts]
    return arguments[0]
