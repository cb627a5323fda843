"""From a medini project to a draft: hazards, events, and the components that these stand for."""

from __future__ import annotations

from collections import Counter

from apportion import Description, Element, Group, Hazard, Kind
from apportion.sdk import Draft, Question, Source, bottom_up, folded, some, top_gates
from apportion_adapters.formats.medini.goals import Goals
from apportion_adapters.formats.medini.project import Item, Project
from apportion_adapters.formats.medini.stored import compare_stored
from apportion_adapters.formats.medini.trees import CONDITION_KINDS, Trees
from apportion_adapters.formats.medini.unread import unread_parts
from apportion_adapters.helpers.postponing import when_tables_are_read
from apportion_adapters.helpers.unread import ask_about_unread


def read(source: Source, draft: Draft) -> None:
    """Add all fault trees of a project."""
    project = Project(source)
    trees = Trees(project, draft)
    goals = Goals(project, trees.names, draft)
    marked = [
        event
        for event in trees.names
        if event.text("kind") == "TOP_LEVEL"
        or (event in goals.of_event and (trees.is_developed(event) or event not in trees.basic))
    ]
    tops = list(dict.fromkeys([*map(trees.as_top, marked), *top_gates(trees.gates)]))
    bottom_up(trees.gates, trees.gates)
    compare_stored(project, trees, draft)
    gate_names = draft.add_trees(trees.gates, tops)
    failures = {event: _represented(event, project) for event in trees.names}
    _tell_of_lost_failures(failures, trees, project, draft)
    for event, name in trees.names.items():
        text, place = _text(event, failures[event]), project.place(event)
        if name in gate_names:
            draft.descriptions.append(Description("gate", gate_names[name], text, place=place))
        if event in trees.basic:
            draft.descriptions.append(Description("event", name, text, place=place))
            draft.says_probability(name, event.text("rawProbability"), place)
            if (kind := event.text("kind")) in CONDITION_KINDS:
                draft.kinds.append(Kind(name, "condition", f"its kind is {kind}", False, place))
    for event in marked:
        name, linked = trees.names[event], goals.of_event.get(event, [])
        draft.hazards += (Hazard(name, level, place=at) for level, at in goals.targets(event))
        titles = {
            "Safety goal": "; ".join(f"{g.text('identifier')} {g.text('name')}" for g in linked)
        }
        text, place = _text(event, failures[event]), project.place(event)
        draft.descriptions.append(
            Description("hazard", name, text, titles if linked else {}, place)
        )
    _add_components({e: own for e in trees.basic if (own := failures[e])}, trees, source, draft)
    _add_dependence(failures, trees, project, draft)
    ask_about_unread(list(unread_parts(project, trees.names)), draft)
    if idle := [n for e, n in trees.names.items() if e not in trees.basic and n not in trees.gates]:
        draft.warn(f"no tree is connected to {some(idle)}", source.place)


def _represented(event: Item, project: Project) -> Item | None:
    """The failure or the part that an event stands for."""
    return next(iter(project.referred(event, "represents", required=False)), None)


def _tell_of_lost_failures(
    failures: dict[Item, Item | None], trees: Trees, project: Project, draft: Draft
) -> None:
    """Warn of events whose failure is not in the project. By component, that bears on levels."""
    lost = [e for e, failure in failures.items() if not failure and e.children("represents")]
    for event in lost:
        message = f"what '{event.text('id')}' represents is not in the project"
        draft.warn(f"{message}, so its component is not known", project.place(event))
    leaves = [event for event in lost if event in trees.basic]

    def ask() -> None:
        with_component = {element.name for element in draft.elements if element.component}
        names = [trees.names[e] for e in leaves if trees.names[e] not in with_component]
        if names and draft.option("by") == "component":
            question = Question.open(
                "component",
                names,
                f"to which component does {some(names)} belong? As one of its own, it can back up "
                "the component that it is part of. State it in an elements table",
                project.place(leaves[0]),
                as_it_is="Each is a component of its own",
            )
            draft.ask(question)

    when_tables_are_read(ask, draft)


def _text(event: Item, failure: Item | None) -> str:
    """medini shows an event with no name by the failure that it represents."""
    owners = [own.text("name") for own in failure.owners()[:1]] if failure else []
    name = event.text("name") or (": ".join([*owners, failure.text("name")]) if failure else "")
    return ". ".join(filter(None, [name, event.text("description")]))


def _add_components(failures: dict[Item, Item], trees: Trees, source: Source, draft: Draft) -> None:
    """An event's component is the part that has its failure, or the port with that failure.

    Parts of one name in several models are one component, seen in more or less detail.
    """
    parts = {}
    for event, failure in failures.items():
        around = (own for own in (failure, *failure.owners()) if own.part.endswith(".sysml"))
        owners = (own for own in around if own.node.tag != "failures" and "Port" not in own.type)
        if (part := next(owners, None)) and part.text("name"):
            parts[event] = part
    uses = Counter((part.part, folded(part.text("name"))) for part in set(parts.values()))
    spellings: dict[str, str] = {}
    for event, part in parts.items():
        name = part.text("name")
        if uses[part.part, folded(name)] > 1 and part.owners():
            name = f"{part.owners()[0].text('name')}/{name}"
        component = spellings.setdefault(folded(name), name)
        draft.elements.append(Element(trees.names[event], component, place=source.place))


def _add_dependence(
    failures: dict[Item, Item | None], trees: Trees, project: Project, draft: Draft
) -> None:
    """Events that represent one failure are not independent, even if that is not at hand."""
    events_of: dict[object, list[Item]] = {}
    for event, failure in failures.items():
        reference = next((own.node.get("href") for own in event.children("represents")), None)
        if failure or reference:
            events_of.setdefault(failure or reference, []).append(event)
    for events in events_of.values():
        basic = [event for event in events if event in trees.basic]
        names, place = [trees.names[event] for event in basic], project.place(events[0])
        if len(basic) > 1:
            reason = f"they represent one failure, {_text(basic[0], failures[basic[0]])}"
            draft.dependencies.append(Group(f"as {names[0]}", names, reason, place))
        parts = {event.part for event in basic}
        if twins := [trees.names[e] for e in events if trees.is_developed(e) and e.part in parts]:
            message = (
                f"{some(names)} represents the same failure as {some(twins)}, but lacks its causes"
            )
            question = Question.open(
                "twin",
                [*names, *twins],
                f"{message}; use a transfer, or levels may be too low",
                place,
                as_it_is="Those causes do not apply there",
            )
            draft.ask(question, is_caveat=True)
