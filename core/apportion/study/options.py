"""Every option, declared once.

Its flag, its key in study.toml, its row on a Settings sheet and its keyword in Python all follow
from its entry in `OPTIONS`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from apportion.study import option_values as values
from apportion.support.budget import DEFAULT_TIME_LIMIT
from apportion.support.errors import NOWHERE, InputError, Place
from apportion.support.names import suggestion

Stage = Literal["opening", "reading", "study", "analysis", "document", "time", "solving", "files"]
"""What an option bears on, which decides the commands that take it and where it is stored.

opening    how a file becomes text, so a Settings sheet inside that file comes too late
reading    what the user's tables mean; it is spent once they are written out again
study      the rules and costs; a field of `Study`
analysis   the analyses of plugins, which find it among a study's settings
document   the header of reports; a field of `Header`
time       every command's time limit
solving    the search
files      other files, which stored studies never name
"""


@dataclass(frozen=True)
class Option:
    """`name` is the Python keyword. With no `metavar`, the flag is a switch.

    An option that `repeats` collects its values. `choices` are offered in drop-downs.
    `roles` are what may follow the = in a value that names a sheet or a column.
    In `help`, {standards}, {scales}, {variants} and {solvers} stand for what is installed.
    """

    name: str
    stage: Stage
    read: Callable[[Any], Any]
    metavar: str
    help: str
    default: Any = None
    repeats: bool = False
    choices: tuple[str, ...] = ()
    other_names: tuple[str, ...] = ()
    short_flag: str = ""
    own_title: str = ""
    roles: tuple[str, ...] = ()

    @property
    def flag(self) -> str:
        """As on the command line: --cost-per."""
        return "--" + self.name.replace("_", "-")

    @property
    def title(self) -> str:
        """As on a Settings sheet: Cost per."""
        return self.own_title or self.name.replace("_", " ").capitalize()

    @property
    def in_settings(self) -> bool:
        """Whether a Settings sheet can hold it."""
        return self.stage not in ("opening", "files")


# fmt: off
_SHEET_ROLES = ("cut sets", "gates", "hazards", "elements", "constraints", "dependencies",
                "independence", "implementation", "variants", "allocation", "baseline", "skip")
_COLUMN_ROLES = ("hazard", "level", "severity", "exposure", "controllability", "event", "cut set",
                 "set", "order", "gate", "type", "input", "element", "component", "kind", "weight",
                 "min", "max", "fixed", "host", "contained", "monitors", "group", "status",
                 "variant", "function", "item", "description", "attribute", "skip")

OPTIONS = (
    Option("format", "opening", values.text, "NAME", "the importer, if not to be told by content"),
    Option("encoding", "opening", values.encoding, "NAME",
           "the code page of text that is not Unicode"),
    Option("separator", "reading", values.text, "TEXT",
           "what joins the events in one cell, or none"),
    Option("sheet", "reading", values.roles, "NAME=ROLE|skip",
           "what a table, sheet or file holds: cut sets, gates, hazards, elements, ...",
           repeats=True, other_names=("sheets",), roles=_SHEET_ROLES),
    Option("column", "reading", values.roles, "[TABLE!]TITLE=FIELD|skip",
           "what a column holds: hazard, level, event, cut set, gate, input, description, ...",
           repeats=True, other_names=("columns",), roles=_COLUMN_ROLES),
    Option("read", "reading", values.meanings, "[PLACE!]TEXT=MEANING",
           "what a text in a table means: a name, a keyword, a level or a list", repeats=True),
    Option("struck", "reading", values.one_of("drop", "keep"), "drop|keep",
           "what struck-through text in a table means", choices=("drop", "keep")),
    Option("house", "reading", values.houses, "NAME=true|false", "a house event's state",
           repeats=True),
    Option("condition", "reading", values.names, "EVENT",
           "an event that is not developed, such as weather: no level, and no credit",
           repeats=True, other_names=("conditions",)),
    Option("failure", "reading", values.names, "EVENT",
           "an event that is developed, whatever its name or its tool suggests",
           repeats=True, other_names=("failures",)),
    Option("join", "reading", values.names, "EVENT",
           "a leaf that is the tree or the hazard of that name in another input", repeats=True),
    Option("match", "reading", values.remark, "ATTRIBUTE",
           "the attribute of a requirement that names its element"),
    Option("level_attribute", "reading", values.remark, "ATTRIBUTE",
           "the attribute of a requirement that holds its level"),
    Option("target", "reading", values.targets, "[HAZARD=]LEVEL", "overrides the input",
           repeats=True, other_names=("targets",)),
    Option("standard", "study", values.name_or_file, "NAME|FILE.toml",
           "{standards}, or a file that defines one; needed unless the input says it"),
    Option("costs", "study", values.joined, "SCALE|c0,c1,...",
           "{scales}, or a cost for each level, lowest first"),
    Option("own_costs", "study", values.cost_lists, "ELEMENT=c0,c1,...",
           "one element's costs, whatever the input says; - is a level that is not on offer",
           repeats=True),
    Option("by", "study", values.word, "event|component", "what receives a level",
           choices=("event", "component")),
    Option("cost_per", "study", values.word, "element|event", "how often a component is charged",
           choices=("element", "event")),
    Option("count_modes", "study", values.truth, "", "count a component's events apart",
           choices=("no", "yes")),
    Option("dal_rule", "study", values.word, "VARIANT",
           "the variant of the standard's rule: {variants}", own_title="DAL rule"),
    Option("coupled", "study", values.names, "COLUMN",
           "elements with one value in this column, such as a supplier, are not independent",
           repeats=True),
    Option("same_level", "study", values.names, "ELEMENT;ELEMENT",
           "elements that get one level, as where a failure of one can cascade to the other",
           repeats=True),
    Option("members", "study", values.two_or_three, "2|3",
           "how many independent members a cut set needs for any reduction", choices=("2", "3")),
    Option("max_order", "study", values.order, "K|all",
           "leave out larger cut sets; levels may come out too low"),
    Option("accept", "study", values.acceptances, "ID[=REASON]",
           "go on as it is, despite the question with this ID", repeats=True),
    Option("strict", "study", values.truth, "", "exit with 1 while a question is open",
           choices=("no", "yes")),
    Option("variant", "analysis", values.remark, "NAME", "take this product variant alone, or all"),
    Option("also", "analysis", values.names, "resources|budget",
           "add that analysis to the result", repeats=True),
    Option("max_resources", "analysis", values.whole(1), "N", "the most resources there may be"),
    Option("probability", "analysis", values.probabilities, "[HAZARD=]P",
           "a hazard's highest probability for each hour", repeats=True,
           other_names=("probabilities",)),
    Option("equal_shares", "analysis", values.truth, "",
           "give each cut set an equal share of that, as DALculator does", choices=("no", "yes")),
    Option("flight_time", "analysis", values.positive, "HOURS",
           "how long a flight or a drive lasts; 1 if it is not given"),
    Option("intervals", "analysis", values.whole_numbers, "N,N,...",
           "the check intervals on offer for latent events, in flights"),
    Option("objective", "solving", values.joined, "LIST",
           "any of cost, levels, claims, changes, by priority", default="cost",
           choices=("cost", "levels", "claims", "changes")),
    Option("solver", "solving", values.text, "NAME", "{solvers}", default="maxsat",
           choices=("maxsat", "linear", "tabu", "genetic", "swarm")),
    Option("seed", "solving", values.whole(0), "N", "for the heuristics", default=0),
    Option("jobs", "solving", values.whole(1), "N", "processes for independent sub-problems",
           default=1),
    Option("time_limit", "time", values.seconds, "S", "seconds, reading included",
           default=round(DEFAULT_TIME_LIMIT)),
    Option("project", "document", values.remark, "TEXT", "the project's name"),
    Option("number", "document", values.remark, "TEXT", "the document's number",
           other_names=("document_number",), own_title="Document number"),
    Option("revision", "document", values.remark, "TEXT", "the document's revision"),
    Option("author", "document", values.remark, "TEXT", "who answers for the document"),
    Option("baseline", "files", values.as_given, "FILE", "an agreed allocation to compare with"),
    Option("allocation", "files", values.as_given, "FILE", "the levels to check (required)"),
    Option("output", "files", values.paths, "FILE", "write", repeats=True,
           other_names=("outputs",), short_flag="-o"),
)
# fmt: on
_BY_NAME = {name: option for option in OPTIONS for name in (option.name, *option.other_names)}


def option_named(spelling: str) -> Option | None:
    """The option that a keyword, a flag without its dashes, or a row's title stands for."""
    return _BY_NAME.get("_".join(spelling.casefold().replace("-", " ").split()))


def of_stages(options: Mapping[str, Any], *stages: Stage) -> dict[str, Any]:
    """Those of these options that belong to one of the stages."""
    return {o.name: options[o.name] for o in OPTIONS if o.stage in stages and o.name in options}


def defaults(stage: Stage) -> dict[str, Any]:
    """The default of each option of a stage."""
    return {option.name: option.default for option in OPTIONS if option.stage == stage}


def read_options(options: Mapping[str, Any], place: Place = NOWHERE) -> dict[str, Any]:
    """Options under their Python names, with checked values. None means not given."""
    found = {}
    for spelling, value in options.items():
        option = option_named(spelling)
        if option is None:
            hint = suggestion(spelling, (known.name for known in OPTIONS))
            raise InputError(f"unknown option '{spelling}'{hint}", place)
        try:
            if value is not None:
                found[option.name] = option.read(value)
        except ValueError as error:
            message = f"option {option.flag[2:]} is {value!r}; it must be {error}"
            raise InputError(message, place) from None
    return found


def overlaid(weak: Mapping[str, Any], strong: Mapping[str, Any]) -> dict[str, Any]:
    """Both sets of options, where `strong` wins.

    An option that sets values by name, as `target` does, wins name by name, unless it has one
    value for all names. Lists of events add up.
    """
    options = {**weak, **strong}
    for name in weak.keys() & strong.keys():
        if _BY_NAME[name].read is values.names:
            options[name] = list(dict.fromkeys([*weak[name], *strong[name]]))
        elif name == "read" or (
            _BY_NAME[name].repeats and isinstance(strong[name], Mapping) and "" not in strong[name]
        ):  # its empty text stands for blank cells, not for all names
            options[name] = {**weak[name], **strong[name]}
    return options
