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


def ring(count=12):
    """Return a study of many trees, in each of which a vote shares a supply with the next tree."""
    gates = {}
    for number in range(count):
        lanes = [f"lane{number}-{lane}" for lane in range(3)]
        for position, lane in enumerate(lanes):
            gates[lane] = Gate(
                "or", [f"{lane}-ecu", f"supply{(2 * number + position) % (2 * count)}"]
            )
        gates[f"top{number}"] = Gate("atleast", [], lanes, 2)
    hazards = [Hazard(f"H{number}", "D", gate=f"top{number}") for number in range(count)]
    return Study(hazards=hazards, gates=gates, standard="asil")
