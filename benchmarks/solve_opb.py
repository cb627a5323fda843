"""Prints the optimum of an .opb file, as CP-SAT proves it on two cores."""

import re
import sys
from collections import defaultdict
from pathlib import Path

from ortools.sat.python import cp_model

model = cp_model.CpModel()
variables = defaultdict(lambda: model.new_bool_var(""))
for line in Path(sys.argv[1]).read_text().splitlines():
    if not line.startswith("*"):
        total = sum(int(w) * variables[x] for w, x in re.findall(r"(\S+) (x\d+)", line))
        model.minimize(total) if line.startswith("min") else model.add(
            total >= int(line.split()[-2])
        )
solver = cp_model.CpSolver()
solver.parameters.num_workers = 2
solver.parameters.subsolvers.extend(["max_lp", "core"])
if solver.solve(model) == cp_model.OPTIMAL:
    print(round(solver.objective_value))
