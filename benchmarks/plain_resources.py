"""The rule of `resources` as a plain CP-SAT model. It takes FILE.seq FILE.udef MOST_RESOURCES."""

import json
import re
import sys
from itertools import combinations
from pathlib import Path

from ortools.sat.python import cp_model


def main(sequences, constraints, most):
    lines = (line for line in Path(sequences).read_text().splitlines() if line.startswith("{"))
    sets = {frozenset(e.rpartition(".")[0] for e in re.findall("'(.+?)'", line)) for line in lines}
    names, model = sorted(set().union(*sets)), cp_model.CpModel()
    resource = {name: model.new_int_var(1, int(most), name) for name in names}
    used = model.new_int_var(1, int(most), "used")
    model.add_max_equality(used, resource.values())
    independent = {pair: model.new_bool_var("") for pair in combinations(names, 2)}
    for (a, b), is_independent in independent.items():
        model.add(resource[a] != resource[b]).only_enforce_if(is_independent)
    for own in (own for own in sets if len(own) > 1):
        model.add_bool_or(independent[pair] for pair in combinations(sorted(own), 2))
    for line in Path(constraints).read_text().splitlines():
        for a, b in combinations(re.findall("'(.+?)'", line), 2):
            model.add(resource[a] == resource[b])
    pairs = sum(independent.values())
    model.minimize(used * (len(independent) + 1) + pairs)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = 120
    is_proven = solver.solve(model) == cp_model.OPTIMAL
    print(json.dumps({"proven": is_proven, "counts": [solver.value(used), solver.value(pairs)]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
