"""Drawing a small study from a seed. Levels are ranks here."""

from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

LEVELS = {
    "asil": ("QM", "A", "B", "C", "D"),
    "dal": ("E", "D", "C", "B", "A"),
    "sil": ("none", "SIL 1", "SIL 2", "SIL 3", "SIL 4"),
    "plant": ("low", "medium", "high"),
    "press": ("slight", "fair", "grave"),
}
SCHEMES = {
    # Here the higher target allows what the lower one does not.
    "plant": {2: [(2, 0), (1, 1)]},
    "press": {1: [(1, 0)], 2: [(2, 0), (1, 1)]},
}
SHARING_A_LEVEL = ("asil", "press")
"""The standards in which a dependent group takes one level. In the others it is pairwise."""
COMPONENTS = ("Pump", "Valve", "Brake", "Sensor", "Relay")
ITEMS = ("Board", "Firmware")
VARIANTS = ("Basic", "Luxe", "Sport")
HOUSE = "Option fitted"
MOST_ELEMENTS = 6  # every allocation is tried


class Row(NamedTuple):
    """A row that gives a hazard a target. `variants` is empty where it names none."""

    hazard: str
    rank: int
    variants: tuple = ()
    whole: int = 0  # the rank in brackets, as D in B(D)
    table: str = "hazards"


class CutSet(NamedTuple):
    hazard: str
    events: tuple
    variants: tuple = ()
    rank: int | None = None


@dataclass
class Sketch:
    standard: str
    by: str = "event"
    count_modes: bool = False
    dal_rule: str = "combined"
    members: int = 2
    cost_per: str = "element"
    only_variant: str | None = None
    conditions: tuple = ()
    has_kind_column: bool = False  # or else an option names the conditions
    cut_sets: list = field(default_factory=list)
    gates: dict = field(default_factory=dict)  # name: (inputs needed, inputs)
    tops: dict = field(default_factory=dict)  # hazard: gate
    house: bool | None = None  # its state in the tree, if there is a house event
    house_in: dict = field(default_factory=dict)  # variant: state
    declared_variants: tuple = ()
    rows: list = field(default_factory=list)
    severities: dict = field(default_factory=dict)  # hazard: rank
    overrides: dict = field(default_factory=dict)  # hazard, or "" for all: rank
    items: dict = field(default_factory=dict)  # function: its items
    groups: list = field(default_factory=list)
    colocated: list = field(default_factory=list)
    independent: list = field(default_factory=list)
    rejected: list = field(default_factory=list)  # each has two sides
    suppliers: dict = field(default_factory=dict)
    is_coupled: bool = False
    hosts: dict = field(default_factory=dict)  # element: (host, is contained)
    refuted: tuple = ()  # elements whose containment the register rejects
    monitors: dict = field(default_factory=dict)
    same_level: tuple = ()
    limits: list = field(default_factory=list)  # (name, relation, rank or element)
    scale: tuple = ()
    weights: dict = field(default_factory=dict)
    own_costs: dict = field(default_factory=dict)  # element: a cost or None for each rank
    fixed_rates: dict = field(default_factory=dict)
    probability: float | None = None

    @property
    def levels(self):
        return LEVELS[self.standard]

    @property
    def hazards(self):
        return sorted({*self.tops, *(row.hazard for row in self.cut_sets)})

    @property
    def leaves(self):
        """Return the names in the logic, conditions among them."""
        names = {event for row in self.cut_sets for event in row.events}
        names.update(name for _, inputs in self.gates.values() for name in inputs)
        return sorted(names - {*self.gates, HOUSE})

    @property
    def events(self):
        """Return the events that are developed, items among them."""
        names = {*self.leaves, *(item for items in self.items.values() for item in items)}
        return sorted(names - {*self.conditions} - set(self._components_with_modes()))

    @property
    def elements(self):
        return sorted({self.element_of(event) for event in self.events})

    def element_of(self, event):
        return component_of(event) if self.by == "component" else event

    def events_called(self, name):
        """Return the events that the name of an event or a component stands for."""
        return [event for event in self.events if name in (event, component_of(event))]

    def _components_with_modes(self):
        return (component_of(name) for name in self.leaves if "." in name)


def component_of(event):
    return event.partition(".")[0]


def draw(seed):
    """Return the study of a seed."""
    random = Random(seed)
    while True:
        sketch = Sketch(random.choice(["asil"] * 4 + ["dal"] * 3 + ["sil", "plant", "press"]))
        _draw_options(random, sketch)
        variants = _some(random, VARIANTS, 2, 3) if random.random() < 0.5 else ()
        _draw_logic(random, sketch, variants)
        _draw_items(random, sketch)
        if 2 <= len(sketch.elements) <= MOST_ELEMENTS and len(sketch.events) <= MOST_ELEMENTS + 1:
            break
    _draw_targets(random, sketch, variants)
    _draw_dependence(random, sketch)
    _draw_limits(random, sketch)
    _draw_costs(random, sketch)
    return sketch


def _some(random, names, least, most):
    return tuple(random.sample(names, min(len(names), random.randint(least, most))))


def _draw_options(random, sketch):
    sketch.by = random.choice(["event", "event", "component"])
    sketch.count_modes = sketch.by == "component" and random.random() < 0.3
    if sketch.by == "component" and random.random() < 0.3:
        sketch.cost_per = "event"
    sketch.has_kind_column = random.random() < 0.5
    if sketch.standard == "dal":
        sketch.dal_rule = random.choice(["combined", "combined", "option1", "option2"])
    if sketch.standard in ("asil", "dal") and random.random() < 0.08:
        sketch.members = 3


def _draw_logic(random, sketch, variants):
    names = []
    for component in _some(random, COMPONENTS, 2, 5):
        modes = random.choice([[""], [""], [".stuck"], [".stuck", ".late"]])
        names += [component + mode for mode in modes]
    names += ["Rain"] * (random.random() < 0.25)
    if variants and random.random() < 0.7:
        sketch.declared_variants = variants
    for hazard in _some(random, ("Loss", "Surge", "Drift"), 1, 3):
        form = random.choice(["tree"] * 5 + ["list"] * 5 + ["both"])
        if form != "list":
            top = hazard if form == "tree" and random.random() < 0.5 else f"{hazard} top"
            sketch.tops[hazard] = _draw_gate(random, sketch, top, names, depth=2)
        if form != "tree":
            by_variant = variants if random.random() < 0.5 else ()
            for _ in range(random.randint(1, 4)):
                events = _some(random, names, random.choice([1, 2, 2, 2]), 3)
                sketch.cut_sets.append(CutSet(hazard, events, _some(random, by_variant, 0, 2)))
    sketch.conditions = tuple({"Rain"} & {*sketch.leaves})
    if sketch.declared_variants and random.random() < 0.15:
        sketch.only_variant = random.choice(variants)
    if sketch.house is not None:
        for variant in sketch.declared_variants:
            if random.random() < 0.8:
                sketch.house_in[variant] = random.random() < 0.5


def _draw_gate(random, sketch, name, names, depth):
    inputs = list(_some(random, names, 1, 3))
    for side in ("left", "right")[: random.randint(0, depth)]:
        inputs.append(_draw_gate(random, sketch, f"{name} {side}", names, depth - 1))
    needed = random.choice([1, len(inputs), len(inputs), random.randint(1, len(inputs))])
    if random.random() < 0.3:
        # The house event is under an AND with some event, so no top is always true.
        if sketch.house is None:
            sketch.house = random.random() < 0.5
        sketch.gates[f"{name} option"] = (1, [HOUSE, random.choice(names)])
        if needed < len(inputs):
            sketch.gates[f"{name} vote"] = (needed, inputs)
            inputs = [f"{name} vote"]
        inputs = [*inputs, f"{name} option"]
        needed = len(inputs)
    sketch.gates[name] = (needed, inputs)
    return name


def _draw_items(random, sketch):
    if random.random() > 0.25:
        return
    events = sketch.events
    components = sorted({component_of(event) for event in events})
    for component in components:
        functions = random.choice([[component], sketch.events_called(component)])
        for function in functions:
            sketch.items[function] = _some(random, ITEMS, 0, 2) or (function,)
    if "Board" in sketch.events and random.random() < 0.3:
        sketch.items["Board"] = ("Firmware",)


def _draw_targets(random, sketch, variants):
    top = len(sketch.levels) - 1

    def rank():
        return random.choice([top, top, random.randint(1, top), random.randint(0, top)])

    has_levels_beside_sets = random.random() < 0.3
    for hazard in sketch.hazards:
        listed = [n for n, row in enumerate(sketch.cut_sets) if row.hazard == hazard]
        if has_levels_beside_sets and listed:
            one_rank = rank()
            for number in listed:
                row = sketch.cut_sets[number]
                sketch.cut_sets[number] = row._replace(rank=rank() if row.variants else one_rank)
            is_by_variant = any(sketch.cut_sets[number].variants for number in listed)
            if not is_by_variant or random.random() < 0.7:
                continue
        elif random.random() < 0.08:
            sketch.overrides[hazard] = rank()
            continue
        for _ in range(random.choice([1, 1, 2, 3])):
            table = random.choice(["hazards", "hazards", "hazards", "hara", "variants"])
            if table == "variants" and not sketch.declared_variants:
                table = "hazards"
            named = _some(random, variants, 0, 2) if table != "hara" else ()
            row = Row(hazard, rank(), named, table=table)
            if sketch.standard == "asil" and row.rank < top and random.random() < 0.15:
                row = row._replace(whole=random.randint(row.rank + 1, top))
            sketch.rows.append(row)
        is_in_hazards = any(row.hazard == hazard and row.table == "hazards" for row in sketch.rows)
        if sketch.standard == "dal" and is_in_hazards and random.random() < 0.2:
            sketch.severities[hazard] = random.randint(1, top)
    if random.random() < 0.15:
        sketch.overrides[random.choice([*sketch.hazards, ""])] = rank()


def _draw_dependence(random, sketch):
    elements = sketch.elements
    # A name may be an event's where levels go to components, and a component's where they do not.
    components = sorted({component_of(event) for event in sketch.events})

    def names(least, most):
        return _some(random, random.choice([elements, elements, components]), least, most)

    for _ in range(random.choice([0, 0, 0, 1, 1, 2])):
        sketch.groups.append(names(2, 3))
    sketch.groups = [group for group in sketch.groups if len(group) > 1]
    if random.random() < 0.08:
        sketch.colocated.append(_some(random, elements, 2, 2))
    elif not sketch.groups and random.random() < 0.15:
        sketch.independent.append(_some(random, elements, 2, 3))
    if random.random() < 0.2 and len(sides := names(2, 3)) > 1:
        sketch.rejected.append((sides[:1], sides[1:]))
    if random.random() < 0.25:
        sketch.suppliers = {
            e: random.choice(["Acme", "Bolt"]) for e in _some(random, elements, 2, 4)
        }
        sketch.is_coupled = random.random() < 0.8
    if random.random() < 0.25:
        for element in _some(random, elements, 2, 4):
            sketch.hosts[element] = (random.choice(["ecu", "ecu", "hub"]), random.random() < 0.4)
        contained = [element for element, (_, is_contained) in sketch.hosts.items() if is_contained]
        if random.random() < 0.4:
            sketch.refuted = _some(random, contained, 1, 1)


def _draw_limits(random, sketch):
    elements, top = sketch.elements, len(sketch.levels) - 1
    for _ in range(random.choice([0, 0, 0, 1, 1, 2])):
        element, other = random.sample(elements, 2)
        relation = random.choice([">=", ">=", "<=", "=", ">", "<"])
        name = random.choice([element, element, component_of(element)])
        if random.random() < 0.3:
            sketch.limits.append((element, relation, other))
        else:
            sketch.limits.append((name, relation, random.randint(0, top)))
    if random.random() < 0.12:
        monitor, monitored = random.sample(elements, 2)
        sketch.monitors[monitor] = monitored
    if random.random() < 0.08:
        sketch.same_level = _some(random, elements, 2, 2)


def _draw_costs(random, sketch):
    steps = [random.choice([1, 5, 10, 30]) for _ in sketch.levels]
    sketch.scale = tuple(sum(steps[1 : rank + 1]) for rank in range(len(steps)))
    for element in sketch.elements:
        chance = random.random()
        if chance < 0.15:
            sketch.weights[element] = random.choice([0.5, 2, 3])
        elif chance < 0.3:
            costs = [random.choice([None, *range(0, 60, 10)]) for _ in sketch.levels[1:]]
            sketch.own_costs[element] = (*costs, random.choice([20, 70]))
    if random.random() < 0.15:
        # None equals a limit, where rounding would decide whether anything else may fail.
        sketch.fixed_rates[random.choice(sketch.events)] = random.choice([1e-4, 2e-9, 1e-11])
    if sketch.standard not in ("asil", "dal") or random.random() < 0.1:
        sketch.probability = random.choice([1e-6, 1e-8])
