"""Running a solver on each sub-problem, within the time limit."""
