"""An importer that asks, for the tests of what the page and the outputs do with questions.

Its files start with "asking", and each further line names one question to raise.
"""

from apportion import Hazard, InputError, sdk

CELLS = [["Element", "Feeds", "Remark"], ["Lamp", "Brake", "see <b>sheet 2</b>"], ["Horn", "", ""]]
LAMP = "does 'Lamp' take part in the loss of braking?"
LAMP_AND_HORN = "asking\nlamp\nhorn\n"


def _is_failure(name, draft):
    return (draft.option("read") or {}).get(name) == "brakes"


def _ask_of(name, text, place, draft):
    if name not in (draft.option("read") or {}):
        answers = [
            sdk.Answer(f"Yes, {name} alone can cause it", [("read", f"{name}=brakes")]),
            sdk.Answer(f"No, {name} only warns", [("read", f"{name}=warns")]),
        ]
        draft.ask(sdk.Question.open("part", [name], text, place, answers, cells=CELLS))


def _read(sources, draft):
    place, topics = sources[0].place, sources[0].text().split()[1:]
    if "blocking" in topics and not draft.option("separator"):
        answers = [sdk.Answer("A plus sign", [("separator", "+"), ("project", "Brakes")])]
        question = sdk.Question.blocking("joint", [], "what joins events?", place.at(2), answers)
        raise InputError.asking(question)
    for line, name in enumerate(("Lamp", "Horn", "Pedal"), 2):
        if name.lower() in topics:  # Pedal is at the highest level under each answer
            _ask_of(name, LAMP.replace("Lamp", name), place.at(line), draft)
    braking = [["Pedal"], ["Main", "Backup"]]
    braking += [[name] for name in ("Lamp", "Horn") if _is_failure(name, draft)]
    draft.says_standard("asil", place)
    draft.hazards.append(Hazard("Braking", "D", braking, place=place))
    draft.hazards.append(Hazard("Warning", "A", [["Lamp"], ["Horn"]], place=place))


def _ask_allocation(source, draft, _names):
    """The words after "asking" are the levels. That of Lamp is in doubt until it is explained."""
    levels = dict(word.split("=") for word in source.text().split()[1:])
    if meaning := (draft.option("read") or {}).get("low"):
        levels["Lamp"] = meaning
    elif levels["Lamp"] == "low":
        answers = [sdk.Answer("It is QM", [("read", "low=QM")])]
        draft.ask(sdk.Question.open("level", [], "'low' is taken for A", source.place, answers))
        levels["Lamp"] = "A"
    return [sdk.Assignment(name, level) for name, level in levels.items()]


IMPORTER = sdk.Importer(
    "asking",
    "for tests",
    lambda source: source.head.startswith("asking"),
    _read,
    ask_allocation=_ask_allocation,
)
