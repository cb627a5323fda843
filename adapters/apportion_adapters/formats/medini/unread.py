"""What a medini project says of its events, beyond that which is read."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import partial

from apportion import InputError
from apportion.sdk import Place
from apportion_adapters.formats.medini.project import XMI_ID, Item, Project
from apportion_adapters.helpers.shared_values import is_usually_shared
from apportion_adapters.helpers.unread import UnreadPart
from apportion_adapters.helpers.unread_xml import Layout, XmlAudit, values_in
from apportion_adapters.helpers.xml_files import Node

# The kinds of file that medini writes for its other analyses, its diagrams and its own use.
_KNOWN_ENDINGS = tuple(
    """.fta .cutsets .safetygoal .ha .sysml .failures .fmea .dc .frc .hazop .hazop_def .measures
    .item .cybersec .riskclassification .missionprofile .chklst_def .chklst_rtm _diagram .layout
    .medini .profiling .js AnalyzeConstraints.xmi""".split()
)
_IDENTITY = "@mediniIdentifier @id @name @description"
_LINKS = "inputs outputs event inputNode outputNode targetEvent"  # attributes, or else children
_TREES = Layout(
    contents={
        "FTAModel": f"{_IDENTITY} events eventNodes gates connections eventProbabilityParameters",
        **dict.fromkeys(
            ("eventNodes", "gates", "connections"),
            f"{_IDENTITY} @kind @threshold {_LINKS} {' '.join(f'@{n}' for n in _LINKS.split())}",
        ),
        **dict.fromkeys((*_LINKS.split(), "represents"), "@href"),
        "events": f"{_IDENTITY} @kind @nodes @rawProbability @rawFrequency @represents represents "
        "probabilityData",
        **dict.fromkeys(("probabilityData", "eventProbabilityParameters"), "* @*"),
    },
    logic=("events",),
    single=("events/represents",),
)
_NOTES = ("user_", "eAnnotations", "propertyGroups")  # the user's fields, and medini's bookkeeping
_USER_FIELD = re.compile(r"user_(\w+)")  # medini puts this in front of a field that a user defines


def unread_parts(project: Project, names: Mapping[Item, str]) -> Iterator[UnreadPart]:
    """Yield what is not read in the trees, the traces, and the files of unknown kinds."""
    aliases = {event.node.get(XMI_ID, ""): name for event, name in names.items()}
    owners = {event.node: name for event, name in names.items()}
    bearers = {node: [name] for node, name in owners.items()}
    for model in project.roots(".fta"):
        audit = XmlAudit(_TREES, partial(_place_of, project, model.part), owners, aliases, bearers)
        for unknown in audit.unread_in(model.node):
            is_note = any(mark in unknown.title for mark in _NOTES)
            yield _as_note(unknown) if is_note else unknown
    for traces in project.roots(".trace.medini"):
        for trace in traces.children("traces"):
            ends = (project.follow(trace.part, end.text("href")) for end in trace.children())
            if len(events := [names[end] for end in ends if end and end in names]) > 1:
                title = "a trace between events"
                yield UnreadPart(title, "\n".join(events), project.place(trace), refers_to=events)
    for part in project.parts_other_than(_KNOWN_ENDINGS):
        try:
            root = project.root(part)
        except InputError:
            continue  # it is no XML, so it is an attachment and no part of the model
        audit = XmlAudit(_TREES, partial(_place_of, project, part), aliases=aliases)
        title = f"the file {project.place(root).detail}"
        yield audit.remark(title, values_in(root.node), root.node)


def _as_note(part: UnreadPart) -> UnreadPart:
    """Return a part that is no logic. Only a user's field can say what events have in common."""
    user_field = _USER_FIELD.search(part.title)
    is_property = user_field and not is_usually_shared(user_field[1])
    return part._replace(is_on_logic=False, bearers=part.bearers if is_property else ())


def _place_of(project: Project, part: str, node: Node) -> Place:
    return project.place(Item(part, node))
