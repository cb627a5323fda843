"""Small random studies, over every feature of the rules."""

from itertools import combinations_with_replacement

from hypothesis import strategies as st

from apportion import (
    Constraint,
    Description,
    Element,
    Gate,
    Group,
    Hazard,
    Hosting,
    Kind,
    Review,
    Study,
)
from apportion.sdk import Demand, Rule, Scheme, Standard
from brute_force import events_of, is_true

SCALES = [
    (0, 10, 20, 40, 50),
    (0, 5, 30, 35, 50),
    (0, 1, 2, 3, 4),
    (0, 10, 100, 1000, 10000),
    (3, 3, 1, 7, 7),
]
KINDS = ["and", "or", "and", "or", "and", "or", "atleast", "atleast", "not", "xor", "true", "false"]


def random_gates(random, events, count, kinds=KINDS):
    gates = {}
    for number in range(count):
        kind = random.choice(kinds if number < count - 1 else ["and", "and", "or", "atleast"])
        size = {"true": 0, "false": 0, "not": 1}.get(kind, random.choice([2, 2, 3, 4]))
        pool = [*events, *gates, *gates, *list(gates)[-1:] * 2]
        inputs = [random.choice(pool) for _ in range(size)]
        inputs = list(dict.fromkeys(inputs)) if kind == "xor" else inputs
        own = [name for name in inputs if name in events]
        vote = random.randint(1, len(inputs)) if kind == "atleast" else 0
        gates[f"gate{number}"] = Gate(kind, own, [name for name in inputs if name in gates], vote)
    return gates


def under(gates, top):
    return {top: gates[top]} | {
        n: g for child in gates[top].gates for n, g in under(gates, child).items()
    }


def random_tree(random, events, count):
    """Gates whose last one is not true with no failure, and has an event."""
    while True:
        gates = random_gates(random, events, count, KINDS[: random.choice([6, 8, 12, 12])])
        top = f"gate{count - 1}"
        if not is_true(gates, top, ()) and events_of(gates, top):
            return under(gates, top), top


def random_sum(random, count, target):
    """A rule and its sum: random credits, and the least sets of members that reach the total."""
    while True:
        floor, total = random.randint(0, target) * random.randint(0, 1), random.randint(1, 5)
        credit = sorted(random.choice([0, 0, 1, 2, 3, total, total + 1]) for _ in range(count))
        if credit[target] + credit[floor] >= total:
            break
    schemes = []
    for size in range(2, total + 2):
        for ranks in combinations_with_replacement(range(floor, count), size):
            ranks = ranks[::-1]
            is_new = not any(all(map(int.__ge__, ranks, s)) for s in schemes)
            if is_new and sum(credit[rank] for rank in ranks) >= total:
                schemes.append(ranks)
    rule = Rule(target, floor, tuple(Scheme(ranks, str(ranks)) for ranks in schemes))
    return rule, Demand(target, floor, tuple(credit), total)


def random_standard(random):
    count = random.choice([2, 3, 4, 6, 6, 7])
    rules, demands = zip(*(random_sum(random, count, t) for t in range(count)), strict=True)
    are_pairs = all(len(scheme.ranks) == 2 for rule in rules for scheme in rule.schemes)
    return Standard(
        name="random",
        label="RL",
        title="Random",
        levels=tuple(f"RL {rank}" for rank in range(count)),
        default_costs="linear",
        pairwise=are_pairs and random.random() < 0.7,
        rule=lambda target, _: rules[target],
        demand=lambda target, _: demands[target],
    )


def random_study(random, most=5, trees=None, standard=None, plain=False, conditions=None):
    standard = standard or random.choice(["asil", "asil", "dal", "dal", "sil"])
    count = 5 if isinstance(standard, str) else len(standard.levels)
    by = random.choice(["event", "event", "component"])
    names = list("pqrstuvwxyz"[: random.randint(2, most)])
    events = (
        [f"{n}.{m}" for n in names for m in "12"[: random.randint(1, 2)]]
        if by == "component"
        else names
    )
    hazards, gates = [], {}
    for number in range(random.choice([1, 1, 2, 3])):
        target = max(0, count - random.choice([1, 1, 1, 2, 2, 3, 4, 5]))
        if random.random() < 0.5 if trees is None else trees:
            own, top = random_tree(random, events, random.randint(1, 7))
            for name, gate in own.items():
                gates[f"{name}-{number}"] = gate._replace(
                    gates=[f"{g}-{number}" for g in gate.gates]
                )
            hazards.append(Hazard(f"H{number}", target, gate=f"{top}-{number}"))
        else:
            sizes = (random.choice([1, 2, 2, 2, 3, 3, 4]) for _ in range(random.randint(1, 5)))
            hazards.append(
                Hazard(f"H{number}", target, [random.choices(events, k=n) for n in sizes])
            )
    used = {e for h in hazards for s in h.cut_sets or [events_of(gates, h.gate)] for e in s}
    has_conditions = random.random() < 0.3 if conditions is None else conditions
    struck = random.sample(sorted(used), random.randrange(len(used))) if has_conditions else []
    struck = sorted(struck[: random.choice([1, 2, 3, 4])])
    elements = sorted({e.split(".")[0] for e in used - {*struck}})

    def some(chance):
        return range(random.randint(1, 3) if not plain and random.random() < chance else 0)

    def price(name):
        if random.random() < 0.5:
            return Element(name, weight=random.choice(["0", "0.5", "2", "3.25"]))
        offered = random.sample(range(count), max(1, count - random.choice([2, 1, 0, 0])))
        return Element(name, costs={rank: str(random.randint(0, 12) / 2) for rank in offered})

    def rejection():
        names = random.sample(elements, min(len(elements), random.randint(2, 4)))
        cut = random.randint(1, max(1, len(names) - 1))
        sides = [names[:cut], names[cut:]] if random.random() < 0.7 else [[n] for n in names]
        return Review(sides, random.choice(["rejected", "rejected", "confirmed"]))

    def some_elements(chance):
        return [name for name in elements if random.random() < 0.7] if some(chance) else []

    suppliers = [
        Description("element", name, "", {"Supplier": random.choice("UVW")})
        for name in some_elements(0.2)
    ]
    relations = ["<", "<=", "<=", "=", ">=", ">=", ">"]
    return Study(
        hazards=hazards,
        gates=gates,
        standard=standard,
        by=by,
        kinds=[Kind(event) for event in struck],
        cost_per=random.choice(["element", "event"]),
        count_modes=by == "component" and random.random() < 0.25,
        dal_rule=random.choice(["combined", "option1", "option2"]) if standard == "dal" else None,
        costs=[*random.choice(SCALES), 60, 20_000][:count],
        elements=[price(name) for name in sorted({random.choice(elements) for _ in some(0.4)})],
        constraints=[
            Constraint(
                random.choice(elements),
                random.choice(relations),
                random.choice(elements)
                if random.random() < 0.5
                else random.randint(1, max(1, count - 2)),
                f"reason {number}",
            )
            for number in some(0.35)
        ],
        register=[rejection() for _ in some(0.3) if len(elements) > 1],
        descriptions=suppliers,
        coupled=["Supplier"] if suppliers else [],
        hosts=[
            Hosting(name, random.choice("HK"), random.random() < 0.5)
            for name in some_elements(0.15)
        ],
        dependencies=[
            Group(f"G{number}", random.sample(elements, min(len(elements), random.randint(2, 3))))
            for number in some(0.35)
        ],
    )


randoms = st.randoms(use_true_random=True)


def studies(**options):
    return randoms.map(lambda random: random_study(random, **options))
