"""What an Open-PSA model or a SCRAM report holds beyond that which is read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial

from apportion.sdk import Source, standards, tidy
from apportion_adapters.helpers.event_kinds import is_known_kind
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
# That events agree in one of these is no sign of a common cause.
_USUALLY_SHARED = "description supplier owner author source reference date revision unit".split()
_READ_OF_EVENTS = ("flavor", "kind")


def unread_in_model(source: Source, root: Node, owners: Mapping[Node, str]) -> Iterator[UnreadPart]:
    """Yield what is unknown in a model, and its free attributes. `owners` names the definitions."""
    audit = XmlAudit(_MODEL, partial(place_of, source), owners)
    yield from audit.unread_in(root)
    for node in root.iterfind(".//attributes/attribute"):
        holder = [str(ancestor.tag) for ancestor in node.iterancestors()][1]
        title, value = tidy(node.get("name", "")), tidy(node.get("value", ""))
        part = audit.remark(f"the attribute '{title}'", value, node)
        if holder == "define-gate" and title.casefold() == "flavor":
            if value.casefold() not in _GATE_FLAVORS:
                yield part._replace(is_on_logic=True)
        elif value and not _is_read(title, holder):
            is_usual = title.casefold() in _USUALLY_SHARED or is_known_kind(value)
            yield part if is_usual else part._replace(attribute=title)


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
