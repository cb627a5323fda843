"""What an Open-PSA model or a SCRAM report holds beyond that which is read."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from functools import partial

from apportion.sdk import Source, standards, tidy
from apportion_adapters.formats.open_psa.facts import attributes_of
from apportion_adapters.helpers.event_kinds import is_known_kind
from apportion_adapters.helpers.mentions import highest_level_in
from apportion_adapters.helpers.shared_values import is_usually_shared
from apportion_adapters.helpers.unread import UnreadPart
from apportion_adapters.helpers.unread_xml import Layout, XmlAudit
from apportion_adapters.helpers.xml_files import Node, place_of

_CONTAINERS = "opsa-mef open-psa define-fault-tree define-component model-data"
_REFERENCES = "event gate basic-event house-event"
_CONNECTIVES = "and or not xor nand nor iff imply"
_FORMULAE = f"{_REFERENCES} {_CONNECTIVES} atleast cardinality constant true false"
# These give a probability, and can refer to parameters but not to events.
_EXPRESSIONS = """parameter bool int float system-mission-time mission-time extern-function pi neg
    add sub mul div abs acos asin atan cos cosh exp log log10 mod pow sin sinh tan tanh sqrt ceil
    floor min max mean not and or eq df lt gt leq geq ite switch exponential GLM Weibull
    periodic-test uniform-deviate normal-deviate lognormal-deviate gamma-deviate beta-deviate
    histogram bin case test-initiating-event test-functional-event constant true false"""
_DEFINITIONS = "define-gate define-basic-event define-house-event define-CCF-group"
_DEFINED = "@name @role label attributes"

_MODEL = Layout(
    contents={
        **dict.fromkeys(_EXPRESSIONS.split(), f"{_EXPRESSIONS} @name @value @unit @type"),
        # The reader itself asks about any other child of a container.
        **dict.fromkeys(
            _CONTAINERS.split(), f"{_DEFINED} @pure {_CONTAINERS} {_DEFINITIONS} define-parameter *"
        ),
        **dict.fromkeys(_REFERENCES.split(), "@name @type"),
        **dict.fromkeys(_CONNECTIVES.split(), f"{_FORMULAE} {_EXPRESSIONS}"),
        "atleast": f"{_FORMULAE} @min",
        "cardinality": f"{_FORMULAE} @min @max",
        "define-gate": f"{_DEFINED} {_FORMULAE}",
        "define-basic-event": f"{_DEFINED} {_EXPRESSIONS}",
        "define-house-event": f"{_DEFINED} constant bool true false",
        "define-parameter": f"{_DEFINED} @unit {_EXPRESSIONS}",
        "define-CCF-group": f"{_DEFINED} @model members distribution factors factor",
        "members": _REFERENCES,
        **dict.fromkeys(("distribution", "factors", "factor"), f"{_EXPRESSIONS} factor @level"),
        "attributes": "attribute",
        "attribute": "@name @value @type",
    },
    logic=f"{_DEFINITIONS} {_FORMULAE} members attributes".split(),
    single=[f"define-house-event/{tag}" for tag in ("constant", "bool", "true", "false")],
    unset=(),  # no tool adds to this format, so even independent="false" was written on purpose
)
_REPORT = Layout(
    contents={
        "report": "information results",
        "results": "sum-of-products importance measure curve safety-integrity-levels "
        "initiating-event",
        **dict.fromkeys(
            "information importance measure curve safety-integrity-levels initiating-event".split(),
            "* @*",
        ),
        "sum-of-products": "product @name @description @warning @basic-events @products "
        "@probability @distribution @initiating-event @alignment @phase",
        "product": "basic-event ccf-event not @order @probability @contribution",
        "not": "basic-event ccf-event",
        "ccf-event": "basic-event @ccf-group @order @group-size",
        "basic-event": "@name",
    },
    logic=("sum-of-products", "product", "ccf-event", "basic-event"),
)
_GATE_FLAVORS = ("inhibit",)
_READ_OF_EVENTS = ("flavor", "kind")


def unread_in_model(
    source: Source, root: Node, owners: Mapping[Node, str], bearers: Mapping[Node, list[str]]
) -> Iterator[UnreadPart]:
    """Yield what is unknown in a model, and its free attributes.

    `owners` names the definitions, and `bearers` are the `bearers_in` the whole model.
    """
    audit = XmlAudit(_MODEL, partial(place_of, source), owners, bearers=bearers)
    yield from audit.unread_in(root)
    for node in root.iterfind(".//attributes/attribute"):
        holder = list(node.iterancestors())[1]
        title, value = tidy(node.get("name", "")), tidy(node.get("value", ""))
        part = audit.remark(f"the attribute '{title}'", value, node)
        is_on_gate = holder.tag == "define-gate"
        if is_on_gate and title.casefold() == "flavor":
            if value.casefold() not in _GATE_FLAVORS:
                yield part._replace(is_on_logic=True)
        elif not value or _is_read(title, str(holder.tag)):
            continue
        elif is_usually_shared(title) or (is_known_kind(value) and not is_on_gate):
            yield part
        elif is_on_gate:
            is_on_logic = not _is_level(title, value) and not _repeats_tree(holder, title, value)
            yield part._replace(attribute=title, is_on_logic=is_on_logic)
        else:
            yield part._replace(attribute=title, bearers=audit.bearers.get(holder, ()))


def bearers_in(roots: Collection[Node], owners: Mapping[Node, str]) -> dict[Node, list[str]]:
    """Return each component's name, and for each parameter the events whose probability uses it."""
    bearers: dict[Node, list[str]] = {}
    for component in (node for root in roots for node in root.iter("define-component")):
        outwards = (component, *component.iterancestors("define-component", "define-fault-tree"))
        bearers[component] = [".".join(tidy(node.get("name", "")) for node in reversed(outwards))]
    parameters: dict[str, list[Node]] = {}
    for parameter in (node for root in roots for node in root.iter("define-parameter")):
        parameters.setdefault(parameter.get("name", ""), []).append(parameter)
        bearers[parameter] = []
    for event, name in owners.items():
        pending = [event] if event.tag == "define-basic-event" else []
        reached: set[Node] = set()
        while pending:
            for reference in pending.pop().iter("parameter"):
                last_name = reference.get("name", "").rpartition(".")[2]
                for parameter in set(parameters.get(last_name, ())) - reached:
                    bearers[parameter].append(name)
                    reached.add(parameter)
                    pending.append(parameter)
    return bearers


def _is_level(title: str, value: str) -> bool:
    """Tell whether an attribute is a level with its label, which is held against the target."""
    level = highest_level_in(f"{title} {value}")
    return level is not None and level[0].rank(value) is not None


def _repeats_tree(gate: Node, title: str, value: str) -> bool:
    """Tell whether a gate's fault tree has the same attribute, which so singles out no gate."""
    trees = gate.iterancestors("define-fault-tree")
    return any(attributes_of(tree).get(title) == value for tree in trees)


def _is_read(title: str, holder: str) -> bool:
    """Tell the attributes that give an event's kind, or the level that was written back on it."""
    if holder not in ("define-basic-event", "define-CCF-group"):
        return False
    labels = {standard.label for standard in standards()}
    return title.casefold() in _READ_OF_EVENTS or title.partition("-")[0] in labels


def unread_in_report(source: Source, root: Node) -> list[UnreadPart]:
    """Return what is unknown in a report."""
    owners = {node: tidy(node.get("name", "")) for node in root.iter("sum-of-products")}
    return list(XmlAudit(_REPORT, partial(place_of, source), owners).unread_in(root))
