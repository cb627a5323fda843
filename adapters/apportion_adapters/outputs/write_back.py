"""`-o FILE.xml`: the user's own Open-PSA or FaultTree+ file, with a level on each event."""

from __future__ import annotations

from apportion import Result, hookimpl
from apportion.sdk import Exporter, Output, Source, UnsupportedError, some
from apportion_adapters.formats import faulttree_plus, open_psa


def _is_tree_file(source: Source) -> bool:
    return source.xml_root in (*open_psa.ROOTS, *faulttree_plus.ROOTS)


def _render(result: Result, output: Output) -> bytes:
    from apportion_adapters.helpers.xml_edit import Editor

    model, origin = result.study.model, result.study.origin
    files = [source for source in (origin.sources if origin else ()) if _is_tree_file(source)]
    source = output.replaces or _chosen(files, output.path.name)
    allocation = result.allocation
    levels = {event: allocation[element] for event, element in model.element_of.items()}
    editor = Editor(source)
    if source.xml_root in open_psa.ROOTS:
        from apportion_adapters.formats.open_psa.levels import write_levels

        others = [f for f in files if f is not source and f.xml_root in open_psa.ROOTS]
        write_levels(source, others, model.standard.label, levels, editor)
    else:
        from apportion_adapters.formats.faulttree_plus.levels import write_notes

        notes = {event: model.standard.labelled(level) for event, level in levels.items()}
        output.warnings.append(write_notes(source, notes, editor))
    stated = {event for gate in result.study.gates.values() for event in gate.events}
    if added := [e for gate in model.gates.values() for e in gate.events if e not in stated]:
        names = some(list(dict.fromkeys(added)))
        output.warnings.append(
            f"{output.path.name} lacks the levels of {names}: it has no such event"
        )
    return editor.finish(result.remarks)


def _chosen(files: list[Source], name: str) -> Source:
    if not files:
        raise UnsupportedError(
            ".xml writes levels into an Open-PSA or FaultTree+ XML input, and there is none"
        )
    named = [source for source in files if source.name.rpartition("/")[2] == name]
    defining = [s for s in files if "define-basic-event" in s.text() or "PrimaryEvents" in s.text()]
    for candidates in (files, named, defining):
        if len(candidates) == 1:
            return candidates[0]
    raise UnsupportedError(
        "several input files hold events; give one -o for each, with the input's own file name "
        f"in another folder ({', '.join(source.name for source in files)})"
    )


@hookimpl
def register_exporters() -> list[Exporter]:
    description = "the Open-PSA or FaultTree+ input, with a level on each event"
    return [Exporter("xml", description, (".xml", ".opsa"), _render, _is_tree_file)]
