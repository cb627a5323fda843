"""What one would write without apportion: every listed cut set, straight into a general solver.

Usage: plain.py cp-sat|highs FILE [SECONDS]. FILE is a CSV table (ASIL), a .seq file (DAL A, by
component, combined rule) or a SCRAM report (ASIL D). The costs are the standard's default scale.
"""

import csv
import json
import sys
import time


def read(path):
    if path.endswith(".seq"):
        with open(path) as file:
            lines = (line.split("'")[1::2] for line in file if line.startswith("{"))
            return [(4, {name.rpartition(".")[0] for name in names}) for names in lines]
    if path.endswith(".xml"):
        from lxml import etree

        products = etree.parse(path).iter("product")
        return [(4, {e.get("name") for e in p.iterchildren("basic-event")}) for p in products]
    with open(path, newline="") as file:
        rows = list(csv.reader(file))[1:]
    return [(["QM", "A", "B", "C", "D"].index(row[1]), set(row[2:]) - {""}) for row in rows]


def formulate(cut_sets, is_dal):
    """Costs by rank, and sums over "this element is at this rank" with their least totals."""
    if is_dal:
        # Nothing below C; then one member at A, or two at B.
        return [None, None, 137, 157, 165], [0, 0, 0, 1, 2], [(2, names) for _, names in cut_sets]
    return [0, 10, 20, 40, 50], [0, 1, 2, 3, 4], cut_sets


def cp_sat(names, costs, credit, sums, seconds):
    from ortools.sat.python import cp_model

    model, worth, objective = cp_model.CpModel(), {}, []
    for name in names:
        at = {r: model.new_bool_var("") for r, cost in enumerate(costs) if cost is not None}
        model.add_exactly_one(at.values())
        worth[name] = model.new_int_var(0, credit[-1], name)
        model.add(worth[name] == sum(credit[r] * chosen for r, chosen in at.items()))
        objective += [costs[r] * chosen for r, chosen in at.items()]
    for total, members in sums:
        model.add(sum(worth[name] for name in sorted(members)) >= total)
    model.minimize(sum(objective))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    start = time.perf_counter()
    proven = solver.solve(model) == cp_model.OPTIMAL
    return proven, solver.objective_value, time.perf_counter() - start


def highs(names, costs, credit, sums, seconds):
    import highspy

    model, worth, objective = highspy.Highs(), {}, []
    model.silent()
    for name in names:
        at = {r: model.addBinary() for r, cost in enumerate(costs) if cost is not None}
        model.addConstr(sum(at.values()) == 1)
        worth[name] = model.addIntegral(0, credit[-1])
        model.addConstr(worth[name] == sum(credit[r] * chosen for r, chosen in at.items()))
        objective += [costs[r] * chosen for r, chosen in at.items()]
    for total, members in sums:
        columns = [worth[name].index for name in sorted(members)]
        model.addRow(total, highspy.kHighsInf, len(columns), columns, [1] * len(columns))
    model.setOptionValue("time_limit", seconds)
    model.setOptionValue("mip_rel_gap", 0.0)
    start = time.perf_counter()
    model.minimize(sum(objective))
    proven = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return proven, model.getObjectiveValue(), time.perf_counter() - start


def main(engine, path, seconds="60"):
    cut_sets = read(path)
    names = sorted(set().union(*(members for _, members in cut_sets)))
    solve = {"cp-sat": cp_sat, "highs": highs}[engine]
    proven, cost, taken = solve(names, *formulate(cut_sets, path.endswith(".seq")), float(seconds))
    print(json.dumps({"proven": proven, "cost": round(cost) if proven else None, "seconds": taken}))


if __name__ == "__main__":
    main(*sys.argv[1:])
