"""What a HiP-HOPS file holds beyond that which is read, or is known to bear on no level."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from apportion.sdk import Source
from apportion_adapters.formats.hip_hops.analysis import Analysis
from apportion_adapters.helpers.unread import UnreadPart
from apportion_adapters.helpers.unread_xml import Layout, XmlAudit
from apportion_adapters.helpers.xml_files import Node, child_text, place_of

_EVENTS = "BasicEvent PotentialCCF"
_NAMED = "Name Description SID"
_NUMBERS = "Unavailability UnavailabilitySort Frequency"
_CAUSES = "FailureExpression Causes Logic"
_NODES = "And Or Event OutputDeviation TopNode"

_RESULTS = Layout(
    contents={
        "HiP-HOPS_Results": "FaultTrees WarningList SafetyAllocations @*",
        "FaultTrees": "FMEA FaultTree",
        "FMEA": "Component",
        "Component": f"{_NAMED} Events",
        "Events": f"{_EVENTS} Event",
        **dict.fromkeys(_EVENTS.split(), f"@ID {_NAMED} ShortName {_NUMBERS} Effects"),
        "FaultTree": f"@ID {_NAMED} SIL Severity {_NUMBERS} CutSetsSummary AllCutSets "
        "OutputDeviation TopNode",
        **dict.fromkeys(("And", "Or", "OutputDeviation"), f"@ID {_NAMED} Children"),
        # A tree with any other node is not used: its cut sets are.
        "TopNode": f"@ID Children {_NODES} *",
        "Children": f"{_NODES} *",
        "Event": f"@ID {_NAMED}",
        "AllCutSets": "CutSets",
        "CutSets": "CutSet @order @pruned",
        "CutSet": f"Events {_NUMBERS}",
        **dict.fromkeys(("Effects", "CutSetsSummary", "WarningList", "SafetyAllocations"), "* @*"),
    },
    logic=f"{_EVENTS} {_NODES} FaultTree AllCutSets CutSets CutSet".split(),
    single=("FaultTree/SIL", "FaultTree/OutputDeviation", "FaultTree/TopNode"),
)
_MODEL = Layout(
    contents={
        "Model": f"{_NAMED} ToolVersion Version RiskTime OptimisationParams Hazards Perspectives "
        "System",
        "Hazards": "Hazard",
        "Hazard": f"{_NAMED} SafetyRequirement Severity {_CAUSES}",
        "Causes": "Cause",
        "Cause": "FailureLogic Probability Description",
        "Perspectives": "Perspective",
        "Perspective": f"{_NAMED} AutoGen System",
        "System": f"{_NAMED} Components Lines",
        "Components": "Component",
        "Component": f"{_NAMED} Type RiskTime IncludeInOptimisation Ports Implementations",
        "Ports": "Port",
        "Port": f"{_NAMED} Type PortIndex #text",  # in a connection, a port is bare text
        "Implementations": "Current Alternatives",
        "Current": f"{_NAMED} ExcludeFromOptimisation Cost Weight HBlockType FailureData System",
        "FailureData": "ComponentFailureRate BasicEvents PotentialCCFs OutputDeviations",
        "BasicEvents": "BasicEvent",
        "PotentialCCFs": _EVENTS,
        **dict.fromkeys(_EVENTS.split(), f"{_NAMED} Unavailability UnavailabilityFormula"),
        "OutputDeviations": "OutputDeviation",
        "OutputDeviation": f"{_NAMED} Severity SystemOutport {_CAUSES}",
        "Lines": "Line",
        "Line": f"{_NAMED} Default Type Connections",
        "Connections": "Connection",
        "Connection": "Port PortExpression",
        **dict.fromkeys(
            ("ToolVersion", "OptimisationParams", "Alternatives", "UnavailabilityFormula"), "* @*"
        ),
    },
    logic=f"""{_EVENTS} Hazards Hazard Causes Cause Components Implementations FailureData
        BasicEvents OutputDeviations OutputDeviation Lines Line Connections Connection""".split(),
    single=(
        *("Hazard/SafetyRequirement", "Implementations/Current", "Current/System"),
        *("Connection/Port", "Connection/PortExpression"),
    ),
)


def unread_in_model(source: Source, root: Node, analysis: Analysis) -> list[UnreadPart]:
    """Return what is unknown in a model. Within its component, an event goes by its last name."""
    owners = {node: name for name, node in analysis.nodes.items()}
    aliases: dict[str, str] = {}
    for node, name in owners.items():
        last_name = child_text(node, "Name")
        aliases[last_name] = last_name if last_name in aliases else name  # several may have it
    hazards = zip(root.iterfind("Hazards/Hazard"), analysis.hazards, strict=True)
    owners |= {node: hazard.name for node, hazard in hazards}
    audit = XmlAudit(_MODEL, partial(place_of, source), owners, aliases, _components(root))
    return list(audit.unread_in(root))


def unread_in_results(source: Source, root: Node, hazards: Mapping[Node, str]) -> list[UnreadPart]:
    """Return what is unknown in results, which refer to an event by its ID."""
    nodes = root.iterfind("FaultTrees/FMEA/Component/Events/*[@ID]")
    events = {node: child_text(node, "Name") for node in nodes}
    aliases = {node.get("ID", ""): name for node, name in events.items()}
    owners = {**events, **hazards}
    audit = XmlAudit(_RESULTS, partial(place_of, source), owners, aliases, _components(root))
    return list(audit.unread_in(root))


def _components(root: Node) -> dict[Node, list[str]]:
    """Return the dotted name of each component, as the bearer of what stands in it."""
    bearers = {}
    for component in root.iter("Component"):
        outwards = (component, *component.iterancestors("Component"))
        bearers[component] = [".".join(child_text(node, "Name") for node in reversed(outwards))]
    return bearers
