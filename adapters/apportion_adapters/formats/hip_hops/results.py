"""Reading HiP-HOPS results: trees where they are given, else cut sets."""

from __future__ import annotations

from apportion import Gate, Hazard, InputError
from apportion.sdk import Assignment, Draft, Source
from apportion_adapters.formats.hip_hops.analysis import Analysis, target, unique
from apportion_adapters.formats.hip_hops.unread import unread_in_results
from apportion_adapters.helpers.unread import ask_about_unread
from apportion_adapters.helpers.xml_files import Node, child_text, parse, place_of

_GATES = ("And", "Or", "OutputDeviation", "TopNode")


def read_results(source: Source, root: Node, draft: Draft) -> Analysis:
    """The hazards of one results file."""
    events, components = _events(source, root)
    nodes = {
        child_text(n, "Name"): n for n in root.iterfind("FaultTrees/FMEA/Component/Events/*[@ID]")
    }
    analysis = Analysis(root.get("model", ""), [], {}, components, nodes, {})
    trees = root.findall("FaultTrees/FaultTree")
    if not trees:
        raise InputError("these results hold no <FaultTree>", place_of(source, root))
    hazard_of: dict[Node, str] = {}
    for tree in trees:
        place = place_of(source, tree)
        name = unique(child_text(tree, "Name") or f"FaultTree {tree.get('ID')}", analysis.hazards)
        hazard = Hazard(name, target(child_text(tree, "SIL"), place), place=place)
        hazard_of[tree] = name
        analysis.descriptions[name] = child_text(tree, "Description")
        top = next(tree.iterchildren("OutputDeviation", "TopNode"), None)
        strange = None if top is None else _unknown_node(top)
        if top is not None and strange is None:
            if _pruned(tree) is not None:
                draft.warn(f"the cut sets of '{name}' are pruned, so its whole tree is used", place)
            _Tree(source, events, analysis.gates, name).add(top, name)
            analysis.hazards.append(hazard._replace(gate=name))
        elif (listed := _listed(source, tree, events, hazard, draft)) is not None:
            analysis.hazards.append(listed)
        else:
            cause = "no tree" if strange is None else f"the unknown gate type <{strange.tag}>"
            wanted = f"CutSets({tree.get('ID')}).xml"
            raise InputError(f"'{name}' has {cause}, and {wanted} is not beside this file", place)
    ask_about_unread(unread_in_results(source, root, hazard_of), draft)
    return analysis


def read_levels(source: Source) -> list[Assignment]:
    """HiP-HOPS's own allocation: of those that it holds valid, the cheapest."""
    root = parse(source)
    events, _ = _events(source, root)

    def fitness(individual: Node) -> tuple[float, ...]:
        scores = {
            child_text(e, "Name"): child_text(e, "Value") for e in individual.iter("Evaluation")
        }
        try:
            return tuple(float(scores.get(name) or 0) for name in ("ASILInvalids", "ASILCost"))
        except ValueError:
            raise InputError("a score is not a number", place_of(source, individual)) from None

    best = min(root.iterfind("SafetyAllocations/Population/Individual"), key=fitness, default=None)
    found = []
    for node in () if best is None else best.iter("BasicEvent"):
        place = place_of(source, node)
        rank = target(child_text(node, "SafetyRequirement"), place) or 0
        found.append(Assignment(_event(source, node, child_text(node, "ID"), events), rank, place))
    return found


def _events(source: Source, root: Node) -> tuple[dict[str, str], dict[str, str]]:
    """The name of each event by its ID, and the component of each by its name."""
    events: dict[str, str] = {}
    components = {}
    for component in root.iterfind("FaultTrees/FMEA/Component"):
        for node in component.iterfind("Events/*[@ID]"):
            name, number = child_text(node, "Name"), node.get("ID", "").strip()
            if not name or events.setdefault(number, name) != name:
                raise InputError(f"event ID {number} has no name, or two", place_of(source, node))
            components[name] = child_text(component, "Name")
    return events, components


def _event(source: Source, node: Node, number: str | None, events: dict[str, str]) -> str:
    if (number or "").strip() not in events:
        raise InputError(f"event ID {number} is not in this file's FMEA", place_of(source, node))
    return events[(number or "").strip()]


def _inputs(node: Node) -> list[Node]:
    own = node.findall("Children/*")
    return own if node.tag != "TopNode" else own or [c for c in node if c.tag != "Name"]


def _unknown_node(top: Node) -> Node | None:
    nodes = [*_inputs(top), *top.iterfind(".//Children/*")]
    return next((node for node in nodes if node.tag not in (*_GATES, "Event")), None)


def _pruned(tree: Node) -> Node | None:
    return next((n for n in tree.iter("CutSets") if n.get("pruned", "").lower() == "true"), None)


class _Tree:
    """Gate IDs are not unique, so gates are told apart by what they hold."""

    def __init__(self, source: Source, events: dict[str, str], gates: dict[str, Gate], top: str):
        self._source, self._events, self._gates, self._top = source, events, gates, top
        self._known: dict[object, str] = {}

    def add(self, node: Node, name: str | None = None) -> str:
        source, inputs = self._source, _inputs(node)
        events = [_event(source, n, n.get("ID"), self._events) for n in inputs if n.tag == "Event"]
        gates = [self.add(n) for n in inputs if n.tag != "Event"]
        gate = Gate("and" if node.tag == "And" else "or", events, gates, 0, place_of(source, node))
        if not inputs and name is not None:
            gate = gate._replace(kind="false")
        if name is None:
            key = (gate.kind, tuple(events), tuple(gates))
            name = self._known.setdefault(key, f"{self._top}#{len(self._known) + 1}")
        self._gates.setdefault(name, gate)
        return name


def _listed(
    source: Source, tree: Node, events: dict[str, str], hazard: Hazard, draft: Draft
) -> Hazard | None:
    summaries = [(source, tree)]
    if tree.find("AllCutSets") is None:
        other = draft.sibling(source, f"CutSets({tree.get('ID')}).xml")
        if other is None:
            return None
        root = parse(other)
        own = (t for t in root.iterfind("FaultTrees/FaultTree") if t.get("ID") == tree.get("ID"))
        found = next(own, None)
        if found is None or child_text(found, "Name") != child_text(tree, "Name"):
            raise InputError(f"this is not the list of '{hazard.name}'; it is stale", other.place)
        source, tree, events = other, found, _events(other, root)[0]
        ask_about_unread(unread_in_results(source, root, {tree: hazard.name}), draft)
        summaries.append((source, tree))
    nodes = tree.findall("AllCutSets/CutSets/CutSet")
    for file, summary in summaries:
        if (pruned := _pruned(summary)) is not None:
            message = f"the cut sets of '{hazard.name}' are pruned, so the list is incomplete"
            raise InputError(message, place_of(file, pruned))
        counts = [(n.text or "").strip() for n in summary.iterfind("CutSetsSummary/CutSets")]
        if counts and (stated := sum(int(c) for c in counts if c.isdecimal())) != len(nodes):
            message = (
                f"the list is incomplete: {stated} cut sets are stated, and {len(nodes)} found"
            )
            raise InputError(message, place_of(file, summary))
    cut_sets = [
        tuple(_event(source, e, e.get("ID"), events) for e in node.iterfind("Events/*"))
        for node in nodes
    ]
    lines = [place_of(source, node).line for node in nodes]
    return hazard._replace(cut_sets=cut_sets, lines=lines, place=place_of(source, tree))
