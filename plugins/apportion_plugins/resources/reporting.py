"""From a study to the findings of `resources`, through the check."""

from __future__ import annotations

from apportion import ApportionError, Study
from apportion.sdk import Budget, Findings, Listing, OutOfTimeError, counted, some
from apportion_plugins.resources.checking import faults
from apportion_plugins.resources.demands import Demands, demands_of
from apportion_plugins.resources.freedom import conflict
from apportion_plugins.resources.searching import Outcome, Search


def findings(study: Study, budget: Budget) -> Findings:
    """The best placement that is found in time, or why there is none."""
    demands = demands_of(study, budget.grace(0.5))
    warnings = list(demands.model.warnings)
    if singles := sorted(name for own in demands.cut_sets if len(own) == 1 for name in own):
        warnings.append(f"no resource helps against a single point of failure: {some(singles)}")
    if causes := conflict(demands):
        return _infeasible(causes, warnings)
    outcome = Search(demands, budget.grace(0.5)).run(budget)
    if outcome.best is None and outcome.least_resources > (demands.most or 0):
        needed = f"the cut sets and statements need over {counted(demands.most or 0, 'resource')}"
        return _infeasible(
            [needed, f"there are at most {demands.most} (--max-resources)"], warnings
        )
    if outcome.best is None and budget.notes.warnings:  # it was not time that was lacking
        raise OutOfTimeError("; ".join(["no placement was found", *budget.notes.warnings]))
    return _placed(demands, outcome, warnings)


def _infeasible(causes: list[str], warnings: list[str]) -> Findings:
    return Findings(
        name="resources",
        title="Resources",
        status="infeasible",
        summary=[("Status", "infeasible: no placement meets the demands")],
        conflict=causes,
        warnings=warnings,
        data={"resources": [], "independent": []},
    )


def _placed(demands: Demands, outcome: Outcome, warnings: list[str]) -> Findings:
    best, least_resources, least_pairs = outcome
    if best is None:
        raise OutOfTimeError
    if fault := next(faults(demands, best), None):
        raise ApportionError(f"the search gave a wrong placement, which is withheld: {fault}")
    on: dict[int, list[str]] = {number: [] for number in sorted(best.resource_of.values())}
    for member, number in best.resource_of.items():
        on[number].append(member)
    pairs = sorted(best.pairs)
    is_proven = len(on) <= least_resources and len(pairs) <= least_pairs
    bounds = f"at least {least_resources} resources, and with {len(on)}, {least_pairs} pairs"
    status = "optimal: checked, and proven to be the fewest"
    return Findings(
        name="resources",
        title="Resources",
        status="optimal" if is_proven else "feasible",
        summary=[
            ("Status", status if is_proven else f"feasible: checked; it takes {bounds}"),
            (
                "Rule",
                f"{demands.size} independent members in each cut set, or all of a shorter one",
            ),
            ("Resources", str(len(on))),
            ("Independent pairs", str(len(pairs))),
        ],
        listings=[
            Listing(
                "Resources",
                ("Resource", "Elements"),
                [(str(n), ", ".join(own)) for n, own in on.items()],
            ),
            Listing(
                "Pairs that must be shown independent", ("This element", "is independent of"), pairs
            ),
        ],
        warnings=warnings,
        data={
            "members": demands.size,
            "resources": list(on.values()),
            "resource_numbers": list(on),
            "independent": list(map(list, pairs)),
            "lower_bound": {"resources": least_resources, "independent": least_pairs},
        },
    )
