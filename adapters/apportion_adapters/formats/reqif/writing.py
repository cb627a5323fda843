"""`-o FILE.reqif`: the user's export with the levels in it, or a new document."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Sequence
from pathlib import PurePosixPath

from apportion import InputError, Result
from apportion.sdk import Output, Source, UnsupportedError, counted, some, suggestion
from apportion_adapters.formats.reqif.creating import new_document
from apportion_adapters.formats.reqif.document import Document, documents
from apportion_adapters.formats.reqif.matching import Match, matches
from apportion_adapters.formats.reqif.updating import Update
from apportion_adapters.helpers.archives import open_archive, read_part

_MOST_NAMED = 30


def render(result: Result, output: Output, inputs: Sequence[Source]) -> bytes:
    """`inputs` are the study's ReqIF files."""
    named = [own for own in inputs if PurePosixPath(own.name).name == output.path.name]
    if len(inputs) > 1 and not output.replaces and len(named) != 1:
        names = some([source.name for source in inputs])
        raise UnsupportedError(f"give one -o for each of {names}, with its name in another folder")
    if source := output.replaces or next(iter(named or inputs), None):
        written = _updated(source, result, output)
    else:
        written = {"": new_document(result, output.budget, _earlier_documents(output))}
    is_packed = source is not None and "" not in written
    if output.path.suffix.lower() == ".reqifz" or (is_packed and output.replaces):
        return _packed(written, source if is_packed else None, output.path.stem)
    if source and is_packed and len(open_archive(source).namelist()) > 1:
        raise UnsupportedError(f"{source.name} holds several files; write .reqifz")
    return next(iter(written.values()))


def _updated(source: Source, result: Result, output: Output) -> dict[str, bytes]:
    """Each document of a file with the levels in it, by its name in the archive."""
    model, options, found = result.study.model, result.study.settings, documents(source)
    title, filled = matches(found, options, model, source.place)
    if not any(match.elements for match in filled):
        raise InputError(f"no requirement names an element under '{title}'", source.place)
    updates = {document: Update(document, model.standard, options) for document in found}
    for match in filled:
        if match.elements:
            rank = max(result.ranks[element] for element in match.elements)
            original = max(model.inherited[element] for element in match.elements)
            updates[match.document].put(match, rank, original)
    output.warnings.extend(map(source.place.says, _unmatched(title, filled, result)))
    if lowered := [own.place.line for update in updates.values() for own in update.lowered]:
        message = f"this lowers the level of {counted(len(lowered), 'requirement')}"
        output.warnings.append(
            source.place.says(f"{message}, at line {some([*map(str, lowered)])}")
        )
    return {document.part: update.finish(result.remarks) for document, update in updates.items()}


def _unmatched(title: str, filled: Sequence[Match], result: Result) -> list[str]:
    model, warnings = result.study.model, []
    matched = {element for match in filled for element in match.elements}
    if missing := [element for element in model.costs if element not in matched]:
        warnings.append(f"no requirement names {some(missing, _MOST_NAMED)} under '{title}'")
    if unknown := list(dict.fromkeys(name for match in filled for name in match.unknown)):
        hints = [own + suggestion(own, missing, 0.8) for own in unknown[:_MOST_NAMED]]
        names = some([*hints, *unknown[_MOST_NAMED:]], _MOST_NAMED)
        warnings.append(f"'{title}' also holds {names}, for which the study has no level")
    return warnings


def _earlier_documents(output: Output) -> list[Document]:
    """Return what apportion wrote to this file before. Another tool's export is refused."""
    try:
        earlier = documents(Source.read(output.path))
    except InputError:  # there is no such file, or it is no ReqIF
        return []
    if not all(document.is_ours for document in earlier):
        raise UnsupportedError(
            f"{output.path.name} is another tool's export, and is not overwritten; to write "
            "the levels into it, give it as an input too"
        )
    return earlier


def _packed(written: dict[str, bytes], original: Source | None, stem: str) -> bytes:
    """A .reqifz, with all other parts of the original one."""
    parts = [(zipfile.ZipInfo(f"{stem}.reqif"), written.get("", b""))]
    if original:
        old = open_archive(original)
        parts = [
            (entry, written.get(entry.filename) or read_part(old, entry.filename, original))
            for entry in old.infolist()
        ]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for entry, data in parts:
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()
