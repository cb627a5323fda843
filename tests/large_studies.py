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
    """Return a study of many trees, each of which shares half of its events with the next."""
    gates = {}
    for number in range(count):
        lanes = []
        for lane in range(4):
            units = (number, (number + 1) % count)
            events = [
                f"unit{unit}-{(lane + unit % 2 * part + number) % 4}-{part}"
                for unit in units
                for part in range(4)
            ]
            lanes.append(f"lane{number}-{lane}")
            gates[lanes[-1]] = Gate("or", events)
        gates[f"top{number}"] = Gate("atleast", [], lanes, 3)
    hazards = [Hazard(f"H{number}", "D", gate=f"top{number}") for number in range(count)]
    return Study(hazards=hazards, gates=gates, standard="asil")
