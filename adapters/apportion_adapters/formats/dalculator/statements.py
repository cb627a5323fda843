"""Reading DALculator statements. Whatever is not applied gets a warning or a question."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from apportion import Constraint, Description, Element, Group, InputError
from apportion.sdk import Assignment, Draft, Place, Question, Source, amount, some, suggestion, tidy
from apportion_adapters.helpers.comments import without_comments
from apportion_adapters.helpers.postponing import when_tables_are_read
from apportion_adapters.helpers.unread import UnreadPart, ask_about_unread
from apportion_adapters.helpers.versions import refuse_newer

_STATEMENT = re.compile(
    r"(\w+)\s*\(((?:'[^'\n]*'|[^()']|\((?:'[^'\n]*'|[^()'])*\))*)\)(?:\s*=\s*([^\s;]+))?[\s;]*"
)
_SETTING = re.compile(r"(Cmin|Cmax)()\s*=\s*([^\s;]+)[\s;]*")
_ALLOC = re.compile(r"(\s*'[^']+'\s*,)+\s*(\d+)\s*")
_DAL = re.compile(r"\s*'([^']+)'\s*(\w+)\s*(?:'([^']+)'|(\w+))\s*")
_COST = re.compile(r"\s*'([^']+)'\s*,\s*(\w+)\s*")
_NAMES = re.compile(r"\s*'[^']+'(\s*,\s*'[^']+')*\s*")
_OF_BUDGETS = {
    "Latent": re.compile(r"\s*'([^']+)'\s*((?:,\s*\d+\s*)*)"),
    "LambdaBounds": re.compile(r"\s*'([^']+)'\s*,\s*(-\d+\.?\d*)\s*,\s*(-\d+\.?\d*)\s*"),
    "AircraftProfile": re.compile(r"\s*(\d+\.?\d*)\s*,\s*\(([\d\s,]+)\)\s*"),
}
_USUAL_INTERVALS = "1,10,50,200"  # in flights; DALculator offers these with no AircraftProfile
_RELATIONS = {"Ge": ">=", "Eq": "=", "Lt": "<", "Gt": ">", "Le": "<="}
_RULES = {"1": "option1", "2": "option2", "combined": "combined"}
_GROUPS = ("Coloc", "NoneIndep", "NotIndep", "Indep")
_OBJECTIVES = ("OptMin", "OptMax")  # they choose among valid allocations, so none is too low
_APPLIED = ("Dal", "Cost", "DalRule", "Alloc", *_GROUPS)


class _Statement(NamedTuple):
    word: str
    arguments: str
    value: str | None
    place: Place

    def __str__(self) -> str:
        call = f"{self.word}({' '.join(self.arguments.split())})"
        return f"{call} = {self.value}" if self.value else call

    @property
    def has_words(self) -> bool:
        """Tell whether it can name an element or a level, which bare numbers do not."""
        return bool(re.search(r"'|[^\W\d]", self.arguments + (self.value or "")))

    def match(self, pattern: re.Pattern[str], example: str) -> re.Match[str]:
        found = pattern.fullmatch(self.arguments)
        if not found or (self.value is None) == ("=" in example):
            raise InputError(
                f"cannot read this {self.word}; it should be like {example}", self.place
            )
        return found


def _statements(source: Source) -> Iterator[_Statement]:
    text = source.text().replace("\u00a0", " ").replace("\u2018", "'").replace("\u2019", "'")
    if version := re.match(r"// apportion allocation, format version (\d+)", text):
        refuse_newer(version[1], source.place)
    text = without_comments(text, source)
    position = len(text) - len(text.lstrip())
    line = text.count("\n", 0, position) + 1
    while position < len(text):
        found = _STATEMENT.match(text, position) or _SETTING.match(text, position)
        if not found:
            rest = text[position:].partition("\n")[0][:60]
            message = f'"{rest}" is not a whole statement; is the file cut short?'
            raise InputError(message, source.place.at(line))
        yield _Statement(found[1], found[2], found[3], source.place.at(line))
        position, line = found.end(), line + found[0].count("\n")


def read(sources: Sequence[Source], draft: Draft) -> None:
    """Add the constraints, costs and groups of all files."""
    costs: dict[str, tuple[dict[str | int, str], Place]] = {}
    resources: dict[int, Group] = {}
    unknown: list[_Statement] = []
    unread: list[UnreadPart] = []
    for statement in (statement for source in sources for statement in _statements(source)):
        word, place = statement.word, statement.place
        if word in ("Dal", "Cost", "DalRule"):
            draft.says_standard("dal", place)
        if word == "Dal":
            draft.constraints.append(_constraint(statement))
        elif word == "Cost":
            name, level = statement.match(_COST, "Cost('x', B) = 10").groups()
            own, value = costs.setdefault(tidy(name), ({}, place))[0], statement.value or ""
            cost = amount(value, f"the cost of '{name}'", place)
            if amount(own.setdefault(level.upper(), value), "") != cost:
                raise InputError(f"'{name}' has two costs at {level}", place)
        elif word == "DalRule":
            rule = _RULES.get(statement.arguments.strip().casefold())
            if rule is None:
                raise InputError("DalRule takes 1, 2 or combined", place)
            draft.set_option("dal_rule", rule, place)
        elif word == "Alloc":
            number = int(statement.match(_ALLOC, "Alloc('x', 'y', 0)")[2])
            group = resources.setdefault(number, Group(f"resource {number}", (), "Alloc", place))
            members = [*group.members, *map(tidy, statement.arguments.split("'")[1::2])]
            resources[number] = group._replace(members=members)
        elif word in ("Cmin", "Cmax"):
            draft.warn(f"{word} is not applied", place)
        elif word in _OF_BUDGETS:
            arguments = _OF_BUDGETS[word].fullmatch(statement.arguments)
            if arguments and statement.value is None:
                _add_to_budget(word, arguments, place, draft)
            else:
                unknown.append(statement)
        elif word in _GROUPS:
            _add_group(statement, draft)
        elif word.casefold() in map(str.casefold, _APPLIED):
            raise InputError(f"unknown statement '{word}'{suggestion(word, _APPLIED)}", place)
        elif word not in _OBJECTIVES and statement.has_words:
            unknown.append(statement)
        elif (word, statement.arguments.strip()) != ("OptMin", "Cost"):
            draft.warn(f"{statement} is not applied", place)
            unread.append(UnreadPart(f"the statement {word}", statement.arguments, place))
    ask_about_unread(unread, draft)
    if unknown:
        draft.ask(not_applied([str(statement) for statement in unknown], unknown[0].place))
    draft.dependencies += resources.values()
    draft.elements += (Element(name, costs=own, place=at) for name, (own, at) in costs.items())


def not_applied(statements: Sequence[str], place: Place) -> Question:
    """Make the question about statements or settings that are not known here."""
    return Question.open(
        "statement",
        sorted(statements),
        f"{some(statements)} is not applied, since it is not known. Does it ask for a level, or "
        "say that something is dependent? If so, state that another way",
        place,
        as_it_is="It bears on no level",
    )


def _add_to_budget(word: str, arguments: re.Match[str], place: Place, draft: Draft) -> None:
    """These become the columns and options that `budget` reads."""
    draft.warnings.append(f"note: {place.file}: {word} is not applied to levels, only to a budget")
    if word == "AircraftProfile":
        draft.set_option("flight_time", arguments[1], place)
        draft.set_option("intervals", arguments[2], place)
        return
    if word == "Latent" and arguments[2]:
        cells = {"Check interval": " or ".join(re.findall(r"\d+", arguments[2]))}
    elif word == "Latent":
        cells = {"Latent": "yes"}
        when_tables_are_read(lambda: _offer_usual_intervals(place, draft), draft)
    else:
        low, high = sorted(10 ** float(exponent) for exponent in arguments.groups()[1:])
        cells = {"Min rate": f"{low:g}", "Max rate": f"{high:g}"}
    draft.descriptions.append(Description("element", tidy(arguments[1]), "", cells, place))


def _offer_usual_intervals(place: Place, draft: Draft) -> None:
    if draft.option("intervals") is None:
        draft.set_option("intervals", _USUAL_INTERVALS, place)


def read_levels(source: Source) -> list[Assignment]:
    """The `Dal('x' Eq L)` lines, which is how DALculator writes its result."""
    constraints = (_constraint(s) for s in _statements(source) if s.word == "Dal")
    fixed = (c for c in constraints if c.relation == "=" and c.against == "level")
    return [Assignment(c.element, f"DAL {c.value}", c.place) for c in fixed]


def _constraint(statement: _Statement) -> Constraint:
    name, relation, other, level = statement.match(_DAL, "Dal('x' Ge B)").groups()
    if relation not in _RELATIONS:
        raise InputError(f"unknown relation '{relation}'; use Ge, Eq or Lt", statement.place)
    stated = Constraint(tidy(name), _RELATIONS[relation], level, "", "level", statement.place)
    return stated._replace(value=tidy(other), against="element") if other else stated


def _add_group(statement: _Statement, draft: Draft) -> None:
    word, place = statement.word, statement.place
    statement.match(_NAMES, f"{word}('x', 'y')")
    members = [tidy(name) for name in statement.arguments.split("'")[1::2]]
    groups = draft.independent if word == "Indep" else draft.dependencies
    groups.append(Group(f"{word} {len(groups) + 1}", members, "", place))
    if word == "NotIndep" and len(members) > 2:
        draft.warn("NotIndep says that some pair is dependent; it is read as every pair", place)
