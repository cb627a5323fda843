"""The Check sheet: live formulas that judge the levels on the Allocation sheet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.worksheet import Worksheet

from apportion import Result
from apportion.sdk import Budget, Demand, OutOfTimeError, UnsupportedError, as_listed, counted, some
from apportion_adapters.tables.writing import Cell, Sheet
from apportion_adapters.workbook.marks import CHECK, CHECK_DATA
from apportion_adapters.workbook.saved_values import Values
from apportion_adapters.workbook.styling import (
    BOLD,
    LEFT,
    TITLE,
    colour_when,
    new_sheet,
    put_row,
    put_table,
)

MOST_CUT_SETS = 20_000
_LISTING_SECONDS = 3
_LONGEST_FORMULA = 8000  # Excel takes 8,192 characters
_HEADER, _DATA_HEADER = 8, 2
_PARTIAL = "NO VERDICT: nothing fails among the rows below, but they are not all"


class _Test(NamedTuple):
    hazard: str
    subject: str
    formula: str
    holds: bool


class CheckSheet:
    """Adds Check and Check data. `values` gets what their formulas come to as the levels stand."""

    def __init__(self, result: Result, book: Workbook, allocation: Worksheet, values: Values):
        self._result, self._model, self._values = result, result.study.model, values
        self.sheet, self.data = new_sheet(book, "Check"), new_sheet(book, "Check data")
        self._allocation = quote_sheetname(allocation.title)
        self._lines = {e: n for n, e in enumerate(self._model.costs, _DATA_HEADER + 1)}
        self._demands = list(dict.fromkeys(map(self._model.demand, self._model.goals)))
        self._first_credit = 4 + len(
            self._model.standard.levels
        )  # after Element, Rank, Cost, costs
        self._left_out: list[str] = []

    def write(self, budget: Budget) -> None:
        self._write_data()
        tests = [*self._constraints(), *self._cut_sets(budget)]
        rows: list[Sequence[Cell]] = [(None, test.hazard, test.subject) for test in tests]
        put_table(
            self.sheet, Sheet("Check", ("Result", "Hazard", "Cut set or constraint"), rows), _HEADER
        )
        for line, test in enumerate(tests, _HEADER + 1):
            formula = f'IF({test.formula},"ok","FAILS")'
            self._values.put(self.sheet, f"A{line}", formula, "ok" if test.holds else "FAILS")
        results = f"A{_HEADER + 1}:A{_HEADER + max(1, len(tests))}"
        colour_when(self.sheet, results, "FAILS", "F2A09A")
        self._write_verdict(results, tests)

    def _cell(self, element: str, column: int) -> str:
        sheet = quote_sheetname(self.data.title)
        return f"{sheet}!${get_column_letter(column)}${self._lines[element]}"

    def _write_data(self) -> None:
        """Each element's rank, cost and credits. Levels are found by key, so rows may be sorted."""
        model, data, put = self._model, self.data, self._values.put
        levels = model.standard.levels
        last_cost = get_column_letter(self._first_credit - 1)
        credits = [f"Credit for {levels[demand.target]}" for demand in self._demands]
        rows = [(element, None, None, *costs) for element, costs in model.costs.items()]
        put_table(
            data, Sheet("", ("Element", "Rank", "Cost", *levels, *credits), rows), _DATA_HEADER
        )
        put_row(
            data, 1, (CHECK_DATA, "Used by the Check sheet. Edit levels on the Allocation sheet.")
        )
        for key, (element, line) in enumerate(self._lines.items(), 1):
            rank, sheet = self._result.ranks[element], self._allocation
            level = f"UPPER(TRIM(INDEX({sheet}!$B:$B,MATCH({key},{sheet}!$F:$F,0))))"
            formula = "-1"
            for own, name in enumerate(levels):
                formula = f'IF({level}="{name.upper()}",{own},{formula})'
            put(data, f"B{line}", f"IFERROR({formula},-1)", rank)
            cost, offered = (
                f"INDEX(D{line}:{last_cost}{line},B{line}+1)",
                model.costs[element][rank],
            )
            formula = f'IF(B{line}<0,"",IF({cost}="","",{cost}+0))'
            put(data, f"C{line}", formula, "" if offered is None else offered)
            for column, demand in enumerate(self._demands, self._first_credit):
                formula = f"CHOOSE(B{line}+2,0,{','.join(map(str, demand.credit))})"
                put(data, f"{get_column_letter(column)}{line}", formula, demand.credit[rank])

    def _constraints(self) -> Iterator[_Test]:
        model, ranks = self._model, self._result.ranks
        for element, relation, value, stated in model.limits:
            other = self._cell(value, 2) if isinstance(value, str) else value
            gap = ranks[element] - (ranks[value] if isinstance(value, str) else value)
            holds = ("=" if not gap else ">" if gap > 0 else "<") in relation
            yield _Test(
                "", f"constraint {stated}", f"{self._cell(element, 2)}{relation}{other}", holds
            )
        for elements, group in () if model.standard.pairwise else model.dependences:
            for other in elements[1:]:
                formula = f"{self._cell(elements[0], 2)}={self._cell(other, 2)}"
                subject = f"group {group.name}: {other} shares its level with {elements[0]}"
                yield _Test("", subject, formula, ranks[other] == ranks[elements[0]])

    def _cut_sets(self, budget: Budget) -> Iterator[_Test]:
        """All cut sets where they fit; else those that fail or have no slack, then the smallest."""
        result, model, room = self._result, self._model, MOST_CUT_SETS
        for position, goal in enumerate(model.goals):
            name, demand = goal.hazard.name, model.demand(goal)
            try:
                listing = budget.grace(0.3).part(_LISTING_SECONDS)
                sets = (
                    as_listed(
                        goal.hazard, model.gates, None, listing, room, conditions=model.conditions
                    ).cut_sets
                    or ()
                )
            except (UnsupportedError, OutOfTimeError):
                sets = None
            if sets is None or len(sets) > room:
                self._left_out.append(name)
                failing = [v.cut_set for v in result.violations if v.hazard == name]
                tight = [own.cut_set for own in result.reasons(budget).tight[name]]
                chosen = dict.fromkeys(map(tuple, [*failing, *tight, *sorted(sets or (), key=len)]))
                sets = list(chosen)[: room // (len(model.goals) - position)]
            room -= len(sets)
            title = f"{name} ({model.standard.levels[goal.target]})"
            for cut_set in sets:
                formula, holds = self._judged(cut_set, demand)
                if len(formula) < _LONGEST_FORMULA:
                    yield _Test(title, "{" + ", ".join(cut_set) + "}", formula, holds)
                else:
                    self._left_out.append(name)

    def _judged(self, cut_set: Sequence[str], demand: Demand) -> tuple[str, bool]:
        members = sorted({self._model.members[event] for event in cut_set})
        ranks, column = self._result.ranks, self._first_credit + self._demands.index(demand)
        units: dict[str, list[str]] = {}
        for member in members:
            units.setdefault(member.unit, []).append(member.element)
        groups = {member.unit: member.groups for member in members}
        pairs = [
            pair for pair in combinations(units, 2) if groups[pair[0]].isdisjoint(groups[pair[1]])
        ]
        everyone = bool(pairs) and 2 * len(pairs) == len(units) * (len(units) - 1)
        sums: Sequence[Sequence[str]] = [list(units)] if everyone else pairs

        def credit(unit: str) -> str:
            cells = [self._cell(element, column) for element in units[unit]]
            return cells[0] if len(cells) == 1 else f"MAX({','.join(cells)})"

        lowest = f"MIN({','.join(self._cell(member.element, 2) for member in members)})"
        ways = [f"{'+'.join(map(credit, part))}>={demand.total}" for part in sums]
        least = min(ranks[member.element] for member in members)
        earned = {u: max(demand.credit[ranks[e]] for e in own) for u, own in units.items()}
        holds = any(sum(map(earned.__getitem__, part)) >= demand.total for part in sums)
        if not ways:
            return f"{lowest}>={demand.target}", least >= demand.target
        formula = ways[0] if len(ways) == 1 else f"OR({','.join(ways)})"
        floored = f"AND({lowest}>={demand.floor},{formula})" if demand.floor else formula
        return floored, holds and least >= demand.floor

    def _write_verdict(self, results: str, tests: list[_Test]) -> None:
        result, sheet, put = self._result, self.sheet, self._values.put
        data = quote_sheetname(self.data.title)
        costs = f"{data}!$C${_DATA_HEADER + 1}:$C${_DATA_HEADER + max(1, len(self._lines))}"
        covers = f"all {counted(len(tests), 'row')} of cut sets and constraints"
        if self._left_out:
            names = ", ".join(dict.fromkeys(self._left_out))
            covers = (
                "only the rows below, for there are too many cut sets "
                f"of {names}. Run apportion check."
            )
        labels = (CHECK, "Verdict", "Cost", "Failing rows", "Unusable levels", "Covers", "Note")
        note = "Follows the levels on the Allocation sheet. After any other edit, solve again."
        note = " ".join([note, *(f"Warning: {caveat}." for caveat in self._model.caveats)])
        if conditions := list(self._model.conditions):
            note += f" Conditions are struck from the cut sets: {some(conditions, 30)}."
        for line, label in enumerate(labels, 1):
            put_row(sheet, line, (label, {"Covers": covers, "Note": note}.get(label)))
            sheet.cell(line, 1).font = TITLE if line == 1 else BOLD
        failing = sum(not test.holds for test in tests)
        unusable = sum(own[result.ranks[e]] is None for e, own in self._model.costs.items())
        clean = _PARTIAL if self._left_out else "PASS"
        put(sheet, "B2", f'IF(B4+B5>0,"FAIL","{clean}")', "FAIL" if failing + unusable else clean)
        put(sheet, "B3", f'IF(B5>0,"",SUM({costs}))', "" if result.cost is None else result.cost)
        put(sheet, "B4", f'{len(tests)}-COUNTIF({results},"ok")', failing)
        put(sheet, "B5", f"{len(self._lines)}-COUNT({costs})", unusable)
        sheet["B2"].font = BOLD
        for line in range(2, 6):
            sheet.cell(line, 2).alignment = LEFT
        colour_when(sheet, "B2", "PASS", "CFE8CF")
        colour_when(sheet, "B2", "FAIL", "F2A09A")
        sheet.column_dimensions["A"].width = 22
