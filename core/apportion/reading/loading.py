"""From files to a study."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from apportion.hooks.registry import registry
from apportion.hooks.values import Importer
from apportion.reading.allocations import assignments
from apportion.reading.recognition import importer_for, recognised
from apportion.resolve.levels import one_standard, standard_named_in
from apportion.study.descriptions import Header
from apportion.study.draft import Draft
from apportion.study.options import of_stages, overlaid, read_options
from apportion.study.study import Origin, Study
from apportion.support.errors import InputError, Place
from apportion.support.files import split_output
from apportion.support.frozen import frozen
from apportion.support.names import some
from apportion.support.source import Source

PathLike = str | os.PathLike[str]


def load(*paths: PathLike, **options: Any) -> Study:
    """Read files and folders as one study. The options are the command line's, with `_` for `-`."""
    study = read_files(paths, options)
    study.model  # noqa: B018 (raises what is wrong with it now, not at first use)
    return study


def read_files(paths: Sequence[PathLike], options: Mapping[str, Any]) -> Study:
    """Like `load`, but a missing standard or target is not yet an error."""
    given = read_options(options)
    warnings: list[str] = []
    found: dict[Path, Source] = {}
    listed: dict[str, Any] = {}
    pending = [Path(path) for path in reversed(paths)]
    while pending:
        path = pending.pop()
        if path.is_dir():
            pending += reversed(_folder(path, warnings))
        elif path.resolve() not in found:
            source = found[path.resolve()] = Source.read(path)
            if (importer := recognised(source)) and importer.unpack:
                inputs, own = importer.unpack(source)
                own = _beside(path.parent, read_options(own, source.place))
                listed = overlaid(own, listed)
                pending += reversed([p for i in inputs for p in _matches(path.parent, i, source)])
    options = overlaid(listed, given)
    sources = _named(list(found.values()), options.get("encoding"))
    return read_sources(sources, options, warnings)


def read_sources(
    sources: Sequence[Source], options: Mapping[str, Any], warnings: Sequence[str] = ()
) -> Study:
    """A study from files that are already in memory."""
    if not sources:
        raise InputError("there is no input")
    options = read_options(options)
    draft = Draft(sources, options)
    if "standard" in options:
        draft.says_standard(options["standard"], Place(detail="--standard"))
    by_importer: dict[str, list[Source]] = {}
    for source in sources:
        by_importer.setdefault(_importer(source, options.get("format")).name, []).append(source)
    for name, files in by_importer.items():
        importer = registry().importers.get(name)
        if importer.read:
            importer.read(files, draft)
        elif not importer.unpack:
            message = "this holds a result, not a study; give it as --allocation or --baseline"
            raise InputError(message, files[0].place)
    draft.check_houses()
    return _study(draft, [*registry().warnings, *warnings])


def _study(draft: Draft, warnings: list[str]) -> Study:
    options = overlaid(draft.settings, draft.options)
    baseline, baseline_source = draft.baseline or None, None
    if "baseline" in options:
        baseline, baseline_source = assignments(options["baseline"])
    settings = of_stages(options, "reading", "time", "solving", "files")
    for name in ("target", "baseline"):  # these have fields of their own
        settings.pop(name, None)
    if "allocation" in options and not draft.standards:
        first = assignments(options["allocation"])[0][0]
        if named := standard_named_in(first.level):
            draft.says_standard(named.name, first.place)
    standard = one_standard(draft.standards)
    fields: dict[str, Any] = {"by": draft.default_by, **of_stages(options, "study")}
    fields["standard"] = standard.name if standard else None
    study = Study(
        hazards=draft.final_hazards(),
        gates=draft.gates,
        elements=draft.elements,
        constraints=draft.constraints,
        dependencies=draft.dependencies,
        independent=draft.independent,
        targets=options.get("target", {}),
        baseline=baseline,
        settings=settings,
        warnings=[*warnings, *draft.warnings],
        caveats=draft.caveats,
        descriptions=draft.descriptions,
        header=Header(**of_stages(options, "document")),
        **fields,
    )
    recorded = of_stages(draft.options, "opening", "reading", "study", "document")
    origin = Origin(tuple(draft.sources), frozen(recorded), baseline_source)
    object.__setattr__(study, "origin", origin)
    return study


def _importer(source: Source, forced: str | None) -> Importer:
    if forced is None:
        return importer_for(source)
    own = recognised(source)
    return own if own and own.unpack else registry().importers.get(forced)


def _folder(folder: Path, warnings: list[str]) -> list[Path]:
    files = sorted(
        p for p in folder.iterdir() if p.is_file() and not p.name.startswith((".", "~$"))
    )
    known = [p for p in files if (i := recognised(Source.read(p))) and (i.read or i.unpack)]
    if not known:
        raise InputError("no file in this folder is recognised", Place(str(folder)))
    if others := [path.name for path in files if path not in known]:
        warnings.append(f"not read, being in no known input format: {some(others)}")
    return known


def _matches(folder: Path, pattern: str, listing: Source) -> list[Path]:
    from glob import glob

    pattern = pattern.replace("\\", "/")
    if (folder / pattern).exists():
        return [folder / pattern]
    paths = [folder / name for name in sorted(glob(pattern, root_dir=folder))]
    if not paths:
        raise InputError(f"input '{pattern}' does not exist", listing.place)
    return paths


def _beside(folder: Path, options: dict[str, Any]) -> dict[str, Any]:
    """The options with their paths taken from the folder of the file that states them."""
    for name in ("baseline", "allocation"):
        if name in options:
            options[name] = folder / str(options[name])
    if "output" in options:
        parts = (split_output(text) for text in options["output"])
        options["output"] = [f"{name + ':' if name else ''}{folder / p}" for name, p in parts]
    return options


def _named(sources: list[Source], encoding: str | None) -> list[Source]:
    """Each file under the shortest name that tells it apart, so results hold no local paths."""
    parts = [source.path.resolve().parts if source.path else () for source in sources]
    names = [source.name for source in sources]
    for depth in range(2, max(map(len, parts), default=0) + 1):
        uses = Counter(names)
        both = zip(names, parts, strict=True)
        names = ["/".join(p[1:][-depth:]) if uses[name] > 1 else name for name, p in both]
    return [
        replace(source, name=name, stated_encoding=encoding)
        if encoding or name != source.name
        else source
        for source, name in zip(sources, names, strict=True)
    ]
