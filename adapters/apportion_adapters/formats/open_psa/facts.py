"""What an Open-PSA model says of its events and gates beside their logic."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from apportion import Description, Kind
from apportion.sdk import Draft, tidy
from apportion_adapters.formats.open_psa.scopes import Definition
from apportion_adapters.helpers.event_kinds import is_known_kind, kind_in
from apportion_adapters.helpers.xml_files import Node, child_text

_CONDITION_FLAVORS = ("conditional", "condition", "external")


def attributes_of(node: Node) -> dict[str, str]:
    """The attributes of a definition."""
    found = node.iterfind("attributes/attribute")
    return {tidy(own.get("name", "")): tidy(own.get("value", "")) for own in found}


def add_facts(
    found: Sequence[Definition], gates: Mapping[str, str], events: Collection[str], draft: Draft
) -> None:
    """Add labels, attributes, flavors and probabilities. `gates` maps to the draft's names."""
    parameters = {d.node.get("name"): d.node for d in found if d.node.tag == "define-parameter"}
    unclear = []
    for definition in found:
        name, node = definition.name, definition.node
        is_event = definition.kind == "basic-event" and name in events
        if not is_event and not (definition.kind == "gate" and name in gates):
            continue
        label, attributes = " ".join(child_text(node, "label").split()), attributes_of(node)
        if label or attributes:
            own = Description("event", name) if is_event else Description("gate", gates[name])
            draft.descriptions.append(
                own._replace(text=label, attributes=attributes, place=definition.place)
            )
        if is_event:
            draft.kinds += _kinds(definition, attributes)
            if _has_unclear_kind(definition, attributes):
                unclear.append(definition)
            if probability := _constant(node, parameters):
                draft.says_probability(name, probability, definition.place)
    if unclear:
        reason = "an attribute of it gives a kind that is not known, or sounds like one"
        draft.doubts_kinds([event.name for event in unclear], reason, unclear[0].place)


def _has_unclear_kind(event: Definition, attributes: Mapping[str, str]) -> bool:
    """Tell an unknown word where a kind belongs, or the word for a condition anywhere else."""
    for title, text in attributes.items():
        if title.casefold() in ("flavor", "kind") and text and not is_known_kind(text):
            return True
        if kind_in(event.name, text, title, event.place, is_stated=False):
            return True
    return False


def _kinds(event: Definition, attributes: Mapping[str, str]) -> list[Kind]:
    kinds = []
    for title, text in attributes.items():
        if title.casefold() == "flavor" and text.casefold() in _CONDITION_FLAVORS:
            kinds.append(Kind(event.name, "condition", f"its flavor is {text}", False, event.place))
        elif title.casefold() == "kind" and (
            own := kind_in(event.name, text, title, event.place, is_stated=True)
        ):
            kinds.append(own)
    return kinds


def _constant(node: Node, parameters: Mapping[str | None, Node]) -> str | None:
    """The number that an event's probability is, directly or through parameters."""
    for _ in range(len(parameters) + 1):
        if (value := next(node.iterchildren("float", "int"), None)) is not None:
            return value.get("value")
        reference = node.find("parameter")
        if reference is None or reference.get("name", "").rpartition(".")[2] not in parameters:
            break
        node = parameters[reference.get("name", "").rpartition(".")[2]]
    return None
