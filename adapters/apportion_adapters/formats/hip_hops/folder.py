"""Which of HiP-HOPS's files count: an output folder keeps those of earlier runs."""

from __future__ import annotations

from collections.abc import Sequence

from apportion import Description, Element, Group, InputError
from apportion.sdk import Budget, Draft, Source, as_listed, folded, some
from apportion_adapters.formats.hip_hops.analysis import Analysis
from apportion_adapters.formats.hip_hops.results import read_results
from apportion_adapters.formats.hip_hops.synthesis import read_model
from apportion_adapters.formats.hip_hops.unread import unread_in_model
from apportion_adapters.helpers.unread import ask_about_unread
from apportion_adapters.helpers.xml_files import Node, child_text, parse, place_of

_COMPARING_SECONDS = 20


def read(sources: Sequence[Source], draft: Draft) -> None:
    """Add the hazards of results and models, each once."""
    roots = {source: parse(source) for source in sources}
    results = {s: root for s, root in roots.items() if root.tag != "Model"}
    indexes = {s: root for s, root in results.items() if not _is_cut_set_file(root)}
    kept, stale = {}, []
    for source, root in results.items():
        beside = [r for s, r in indexes.items() if _folder(s) == _folder(source)]
        if source in indexes or not beside:
            kept[source] = read_results(source, root, draft)
        elif not _tree_ids(root) <= set().union(*map(_tree_ids, beside)):
            stale.append(source.name)
    if stale:
        draft.warnings.append(
            f"ignored, as FaultTrees.xml has no tree with their IDs: {some(stale)}"
        )
    for source in (source for source in sources if source not in results):
        model = read_model(source, roots[source], draft)
        ask_about_unread(unread_in_model(source, roots[source], model), draft)
        same = [s for s, analysis in kept.items() if s in indexes and analysis.model == model.model]
        if same and _content(kept[same[0]]) != _content(model):
            message = f"this model and its results, {same[0].name}, differ; give the current one"
            raise InputError(message, source.place)
        if not same:
            kept[source] = model
    for source, analysis in kept.items():
        names = draft.add_gates(analysis.gates)
        draft.hazards += (h._replace(gate=h.gate and names[h.gate]) for h in analysis.hazards)
        _add_facts(source, analysis, draft)
        draft.elements += (
            Element(e, c, place=source.place) for e, c in analysis.components.items()
        )


def _add_facts(source: Source, analysis: Analysis, draft: Draft) -> None:
    """Add descriptions and probabilities. Potential common causes of one name are dependent."""
    described = analysis.descriptions.items()
    draft.descriptions += (
        Description("hazard", n, text, place=source.place) for n, text in described if text
    )
    causes: dict[str, list[str]] = {}
    for name, node in analysis.nodes.items():
        place = place_of(source, node)
        if text := child_text(node, "Description"):
            draft.descriptions.append(Description("event", name, text, place=place))
        draft.says_probability(name, child_text(node, ".//Unavailability"), place)
        parent = node.getparent()
        if "CCF" in str(node.tag) or (parent is not None and parent.tag == "PotentialCCFs"):
            causes.setdefault(folded(name.rpartition(".")[2]), []).append(name)
    for members in causes.values():
        if len(members) > 1:
            place = place_of(source, analysis.nodes[members[0]])
            name = members[0].rpartition(".")[2]
            draft.dependencies.append(Group(name, members, "potential common cause", place))


def _is_cut_set_file(root: Node) -> bool:
    trees = root.findall("FaultTrees/FaultTree")
    shapes = [{child.tag for child in tree} for tree in trees]
    return len(trees) == 1 and shapes[0] & {"AllCutSets", "OutputDeviation", "TopNode"} == {
        "AllCutSets"
    }


def _folder(source: Source) -> object:
    return source.name.rpartition("/")[0]


def _tree_ids(root: Node) -> set[str | None]:
    return {tree.get("ID") for tree in root.iterfind("FaultTrees/FaultTree")}


def _content(analysis: Analysis) -> dict[str, object]:
    budget = Budget(_COMPARING_SECONDS)
    listed = (as_listed(hazard, analysis.gates, None, budget) for hazard in analysis.hazards)
    return {h.name: (h.target, set(map(frozenset, h.cut_sets or ()))) for h in listed}
