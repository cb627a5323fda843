"""What the heuristic solvers share. This is not a solver itself."""
