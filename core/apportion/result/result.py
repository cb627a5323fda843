"""What `solve` and `check` return."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

from apportion.checker.violations import Violation
from apportion.explain.claims import Claims, ClaimSearch, insist_sufficient
from apportion.explain.feasibility import Cause, without_decomposition
from apportion.explain.reasons import Reasons, find_reasons
from apportion.result.findings import Findings
from apportion.result.verdict import Verdict, provisional, valid_if
from apportion.study.costs import EXACT, for_json, shown
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.errors import Place, SolverError
from apportion.support.names import counted
from apportion.support.questions import Question, distinct, questions_json
from apportion.support.source import Source

if TYPE_CHECKING:
    from apportion.explain.register import Register

FORMAT_VERSION = 1
INCOMPLETE = (
    "the list of independence claims is incomplete: the allocation relies on more than were found "
    "in the time allowed; raise --time-limit"
)


class Change(NamedTuple):
    """An element whose level differs from the baseline. None means that it is new, or gone."""

    element: str
    before: str | None
    after: str | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """An allocation that has been through the checker, or the reason why there is none.

    From `solve`, `status` is optimal, feasible, infeasible or unknown. From `check` it is valid or
    invalid, and `optimum` is what `solve` gives for the same study. `rewritten` has the SHA-256 of
    each input that an export has updated, by its name. `findings` are those of further analyses,
    once `sdk.analyse` or an export has run them. `asked` are the questions that are left once their
    answers have been tried; read them through `questions`.

    Where costs of very many digits were rounded for the proof, no valid allocation is cheaper than
    an optimal one by more than `tolerance`. `libraries` are the optional solver libraries that ran.
    """

    study: Study = field(repr=False)
    status: str
    ranks: Mapping[str, int] = field(default_factory=dict, repr=False)
    cost: Decimal | None = None
    lower_bound: Decimal | None = None
    tolerance: Decimal = Decimal(0)
    libraries: frozenset[str] = field(default=frozenset(), repr=False)
    warnings: Sequence[str] = ()
    conflict: Sequence[Cause] = ()
    violations: Sequence[Violation] = ()
    optimum: Result | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    source: Source | None = field(default=None, repr=False)
    rewritten: dict[str, str] = field(default_factory=dict, repr=False)
    asked: Sequence[Question] | None = field(default=None, repr=False)
    accepted_of_levels: Sequence[Question] = field(default=(), repr=False)
    _explained: dict[str, Any] = field(default_factory=dict, repr=False)
    findings: list[Findings] = field(default_factory=list, init=False, repr=False)

    @property
    def valid(self) -> bool:
        """Whether there is an allocation and the checker accepted it."""
        return self.status in ("optimal", "feasible", "valid")

    @property
    def questions(self) -> list[Question]:
        """Return the open questions. While there is one, the result is provisional."""
        asked = self.study.model.questions if self.asked is None else self.asked
        already_tried = {question.id for question in self.study.model.questions}
        of_analyses = (q for findings in self.findings for q in findings.questions)
        return distinct([*asked, *(q for q in of_analyses if q.id not in already_tried)])

    @property
    def accepted(self) -> list[Question]:
        """Return the questions that the user has accepted: the study's, and those of its levels."""
        return [*self.study.model.accepted, *self.accepted_of_levels]

    def verdict(self, time_limit: float | Budget = 1) -> Verdict:
        """Say whether the result can be signed. The time is for counting its open claims."""
        if self.questions:
            return provisional(self.questions)
        if not self.valid:
            return Verdict("Not valid" if self.checked else "No valid allocation", "red")
        return valid_if(self._count_open_claims(Budget.of(time_limit)))

    def _count_open_claims(self, budget: Budget) -> int | None:
        """Count the claims that are not confirmed, or return None if time ran out."""
        # A search that is cut short must not be kept, so it is made on a copy of this result.
        counted_on = self if "claims" in self._explained else replace(self, _explained={})
        register = counted_on.register(budget)
        if not register.complete:
            return None
        return sum(claim.status != "confirmed" for claim in register.claims)

    @property
    def is_sound(self) -> bool:
        """Whether it is valid, or would be once its claims are confirmed."""
        return self.valid or {violation.kind for violation in self.violations} == {"claim"}

    @property
    def checked(self) -> bool:
        """Whether the allocation was given by the user, not found by a solver."""
        return self.status in ("valid", "invalid")

    @property
    def allocation(self) -> dict[str, str]:
        """The level of each element. Empty if there is no allocation."""
        return self.study.model.levels(self.ranks) if self.ranks else {}

    def rank_of(self, member: str) -> int:
        """The rank of an element, or of the element that an event belongs to."""
        return self.ranks[member if member in self.ranks else self.study.model.element_of[member]]

    @property
    def component_levels(self) -> dict[str, str]:
        """The highest level among the events of each component."""
        model = self.study.model
        ranks: dict[str, int] = {}
        for event, component in model.component_of.items() if self.ranks else ():
            ranks[component] = max(ranks.get(component, 0), self.ranks[model.element_of[event]])
        return {name: model.standard.levels[ranks[name]] for name in sorted(ranks)}

    @property
    def undecomposed_cost(self) -> Decimal | None:
        """The cost if each element inherited its hazards' targets, where constraints allow that."""
        plain = without_decomposition(self.study.model)
        return None if plain is None else plain[1]

    @property
    def changes(self) -> list[Change]:
        """What moved since the study's baseline."""
        baseline = self.study.model.baseline
        if baseline is None or not self.ranks:
            return []
        levels, now = self.study.model.standard.levels, self.allocation
        before = {element: levels[rank] for element, rank in baseline.items()}
        moves = (Change(name, before.get(name), now.get(name)) for name in {**now, **before})
        return [move for move in moves if move.before != move.after]

    @property
    def caveats(self) -> list[str]:
        """Those of the warnings that every output must carry."""
        return [*self.study.model.caveats, *({INCOMPLETE} & {*self.warnings})]

    @property
    def remarks(self) -> list[str]:
        """Return lines for a format that has room for comments only, the open questions first."""
        if not self.questions:
            return self.study.model.remarks
        return [
            f"warning: {provisional(self.questions).text}, so a level may be too low",
            *(f"warning: open question: {question}" for question in self.questions),
            *self.study.model.remarks,
        ]

    def claims(self, time_limit: float | Budget = 20) -> Claims:
        """The pairs whose independence the allocation relies on. Worked out once.

        If they are incomplete, `warnings` says so from then on.
        """
        if "claims" not in self._explained:
            self._explained["claims"] = ClaimSearch(
                self.study.model, self.ranks, Budget.of(time_limit)
            )
        search: ClaimSearch = self._explained["claims"]
        if not search.claims.complete and INCOMPLETE not in self.warnings:
            object.__setattr__(self, "warnings", [*self.warnings, INCOMPLETE])
        return search.claims

    def register(self, time_limit: float | Budget = 20) -> Register:
        """The claims as engineers state them, with their status. Worked out once.

        Where the allocation is not sound, it has only the rows that the study has.
        """
        from apportion.explain.reviewing import make_register  # most commands need no register

        if "register" not in self._explained:
            if not self.is_sound:
                return make_register(self.study, {}, (), complete=False)
            complete, records = (
                self.claims(time_limit).complete,
                self._explained["claims"].records(),
            )
            self._explained["register"] = make_register(self.study, self.ranks, records, complete)
        found: Register = self._explained["register"]
        return found

    def relied_on(self, hazard: str, cut_set: Sequence[str]) -> tuple[str, Sequence[str]] | None:
        """The scheme by which a cut set is met, and the members that are claimed for it, if any."""
        if not self.is_sound:
            return None
        self.claims()
        search: ClaimSearch = self._explained["claims"]
        way = search.way_of(hazard, cut_set)
        return way and (way.scheme.name, way.names)

    def served_by(self, pairs: Iterable[Sequence[str]], time_limit: float | Budget = 20) -> bool:
        """Whether the allocation stays valid if only these pairs are independent."""
        claimed = {(min(pair), max(pair)) for pair in pairs}
        try:
            insist_sufficient(self.study.model, self.ranks, claimed, Budget.of(time_limit))
        except SolverError:
            return False
        return self.valid

    def reasons(self, time_limit: float | Budget = 20) -> Reasons:
        """What holds each element at its level. Worked out once."""
        if "reasons" not in self._explained:
            self._explained["reasons"] = find_reasons(self.study.model, self.ranks, time_limit)
        found: Reasons = self._explained["reasons"]
        return found

    def summary(self) -> list[tuple[str, str]]:
        """The headline facts in words, for the terminal and for reports."""
        lines = [("Status", self._status_in_words())]
        if self.cost is None:
            return lines
        lines.append(("Cost", shown(self.cost)))
        if self.status == "feasible" and self.lower_bound is not None:
            gap = _difference(self.cost, self.lower_bound)
            lines.append(("Lower bound", f"{shown(self.lower_bound)} (the gap is {gap})"))
        if self.tolerance:
            saving = f"no allocation is cheaper by more than {shown(self.tolerance)}"
            lines.append(
                ("Tolerance", f"{saving}; costs with many digits were rounded for the proof")
            )
        if self.optimum:
            lines.append(("Optimum", self._distance(self.cost, self.optimum)))
        if self.valid:
            plain = self.undecomposed_cost
            saving = "ruled out by the constraints or the levels on offer"
            if plain is not None:
                saving = f"{shown(plain)} (the saving is {_difference(plain, self.cost)})"
            lines.append(("No decomposition", saving))
        if "claims" in self._explained:
            lines.append(("Independence claims", self.register().summary()))
        return lines

    def reading_summary(self) -> str:
        """What the study holds and what of its files was left, in a line."""
        model, tables = self.study.model, self.study.tables
        hazards = {goal.hazard.name for goal in model.goals}
        found = [counted(len(hazards), "hazard"), counted(len(model.costs), "element")]
        found += [counted(len(model.conditions), "condition")] if model.conditions else []
        left = {
            "table": sum(not table.kind for table in tables),
            "column": sum(not c.field for table in tables if table.kind for c in table.columns),
            "row or cell": sum(c.use == "left" for t in tables if t.kind for c in t.cells),
        }
        parts = [
            counted(n, noun).replace("row or cells", "rows or cells")
            for noun, n in left.items()
            if n
        ]
        unused = f"; not used: {', '.join(parts)}" if parts else ""
        return ", ".join(found) + unused

    def to_json(self) -> dict[str, Any]:
        """The object that --json prints."""
        data: dict[str, Any] = {
            "format_version": FORMAT_VERSION,
            "standard": self.study.model.standard.name,
            "by": self.study.by,
            "status": self.status,
            "valid": self.valid,
            **questions_json(self.questions),
            "cost": for_json(self.cost),
            "lower_bound": for_json(self.lower_bound),
            "tolerance": for_json(self.tolerance),
            "undecomposed_cost": for_json(self.undecomposed_cost),
            "allocation": self.allocation,
            "components": self.component_levels,
            "conditions": self.study.model.condition_reasons,
        }
        if self.checked:
            data["violations"] = [
                {"kind": v.kind, "hazard": v.hazard, "cut_set": list(v.cut_set)}
                | {"elements": list(v.elements), "lacks": v.lacks, "text": str(v)}
                | _located(v.place)
                for v in self.violations
            ]
            best = self.optimum
            data["optimum"] = best and {
                "status": best.status,
                "cost": for_json(best.cost),
                "tolerance": for_json(best.tolerance),
            }
        else:
            data["solver"], data["objective"] = self.options["solver"], self.options["objective"]
        if self.status == "infeasible":
            causes = self.conflict
            data["conflict"] = [
                {"kind": c.kind, "text": c.text} | _located(c.place) for c in causes
            ]
        if "claims" in self._explained:
            claims, register = self.claims(), self.register()
            data["decompositions"] = [claim.to_json() for claim in register.decompositions]
            data["containments"] = [claim.to_json() for claim in register.containments]
            data["claims"] = [{"pair": list(p), "hazards": h} for p, h in claims.hazards.items()]
            data["claims_complete"] = claims.complete
        if self.study.baseline is not None:
            data["changes"] = [change._asdict() for change in self.changes]
        data |= {own.name: own.to_json() for own in self.findings}
        return data | {"warnings": list(self.warnings)}

    def _status_in_words(self) -> str:
        objective = ", then ".join(self.options.get("objective", ()))
        best = "the cheapest" if objective == "cost" else f"the best by {objective}"
        if self.tolerance:
            best += ", within the tolerance"
        valid = "valid as the input was read" if self.questions else "valid"
        return {
            "optimal": f"optimal: {valid}, and proven to be {best}",
            "feasible": f"feasible: {valid}, but not proven to be {best}",
            "infeasible": "infeasible: no valid allocation exists",
            "unknown": "unknown: no valid allocation was found in the time allowed",
            "valid": f"{valid}: every cut set and constraint is met",
            "invalid": f"INVALID: {counted(len(self.violations), 'violation')} listed",
        }[self.status]

    def _distance(self, cost: Decimal, best: Result) -> str:
        if best.cost is None:
            return best._status_in_words()
        if best.status != "optimal":
            known = f"a valid allocation costs {shown(best.cost)}"
            return (
                f"not proven; {known}, and none costs under {shown(best.lower_bound or Decimal())}"
            )
        optimum = shown(best.cost)
        if best.tolerance:
            optimum += f", within a tolerance of {shown(best.tolerance)}"
        if cost == best.cost:
            verdict = (
                "this allocation is a cheapest one"
                if self.valid
                else ("a valid allocation costs no more than this one")
            )
            return f"{optimum}; {verdict}"
        gap = EXACT.subtract(cost, best.cost)
        more = "more" if gap >= 0 else "less"
        return f"{optimum}; this allocation costs {shown(gap.copy_abs())} {more}"


def _difference(whole: Decimal, part: Decimal) -> str:
    gap = EXACT.subtract(whole, part)
    return f"{shown(gap)}, {gap / whole:.1%}" if whole else shown(gap)


def _located(place: Place) -> dict[str, Any]:
    return {"file": place.file or None, "sheet": place.sheet or None, "row": place.line or None}
