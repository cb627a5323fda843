"""Studies that are just large enough to be solved by CP-SAT."""

from random import Random

from apportion import Gate, Hazard, Study


def battery(packs=1):
    """Return a study with a wide vote over the cells of each pack."""
    random, gates = Random(0), {}
    for number in range(packs):
        events = [f"cell{number}-{position}" for position in range(30 + number)]
        gates[f"pack{number}"] = Gate("atleast", events, [], random.randint(4, 6))
    hazards = [Hazard(f"loss of {top}", "D", gate=top) for top in gates]
    return Study(hazards=hazards, gates=gates, standard="asil")
