"""Finding a study's files: those named, those in folders, and those that a study file lists."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from glob import glob
from pathlib import Path
from typing import Any, NamedTuple

from apportion.hooks.standards import using
from apportion.reading.own_standard import defined_standard, names_file, standard_in
from apportion.reading.recognition import recognised
from apportion.study.options import overlaid, read_options
from apportion.support.errors import InputError, Place
from apportion.support.files import split_output
from apportion.support.names import some
from apportion.support.source import Source


class Gathered(NamedTuple):
    """A study's files and options. `unread` are the files of its folders that are no input."""

    sources: list[Source]
    options: dict[str, Any]
    warnings: list[str]
    unread: list[Source]


def gather(paths: Sequence[Path], given: Mapping[str, Any]) -> Gathered:
    """Find the files, and put the options of study files under the `given` ones.

    A file that --standard names becomes the first input, and the option that standard's name.
    """
    found: dict[Path, Source] = {}
    folders: dict[Path, list[Path]] = {}
    listed: dict[str, Any] = {}
    pending = [(path, False) for own in reversed(paths) for path in reversed(_expanded(own))]
    named: set[Path] = set()
    while pending:
        path, is_from_folder = pending.pop()
        if path.is_dir():
            folders[path] = _files_in(path)
            pending += ((file, True) for file in reversed(folders[path]))
            continue
        named.update([] if is_from_folder else [path.resolve()])
        if path.resolve() not in found:
            source = found[path.resolve()] = Source.read(path)
            if (importer := recognised(source)) and importer.unpack:
                inputs, own = importer.unpack(source)
                listed = overlaid(_beside(path.parent, read_options(own, source.place)), listed)
                matches = [p for pattern in inputs for p in _matches(path.parent, pattern, source)]
                pending += ((match, False) for match in reversed(matches))
    options = overlaid(listed, given)
    if names_file(options.get("standard", "")):
        path = Path(options["standard"])
        found = {path.resolve(): Source.read(path)} | found
        options["standard"] = standard_in(found[path.resolve()]).name
    unread: list[Source] = []
    with using(defined_standard(found.values(), options.get("standard")) if folders else None):
        for folder, files in folders.items():
            unread += _drop_unknown(folder, files, found, named)
    names = some([source.name for source in unread])
    warnings = [f"not read, being in no known input format: {names}"] if unread else []
    sources = _named(list(found.values()), options.get("encoding"))
    return Gathered(sources, options, warnings, unread)


def _expanded(path: Path) -> list[Path]:
    """The files that a name with * or ? stands for. The shells of Windows leave that to us."""
    if os.path.lexists(path) or {"*", "?"}.isdisjoint(str(path)):
        return [path]
    matches = map(Path, sorted(glob(str(path).replace("[", "[[]"))))
    if files := [match for match in matches if not match.name.startswith("~$")]:
        return files
    raise InputError("no file matches this", Place(str(path)))


def _files_in(folder: Path) -> list[Path]:
    return sorted(p for p in folder.iterdir() if p.is_file() and not p.name.startswith((".", "~$")))


def _drop_unknown(
    folder: Path, files: list[Path], found: dict[Path, Source], named: set[Path]
) -> list[Source]:
    """Take a folder's files out of `found` if they are no input, unless the user `named` them."""

    def is_input(path: Path) -> bool:
        importer = path.resolve() in found and recognised(found[path.resolve()])
        return bool(importer and (importer.read or importer.unpack or importer.read_standard))

    others = [path for path in files if path.resolve() not in named and not is_input(path)]
    if len(others) == len(files):
        raise InputError("no file in this folder is recognised", Place(str(folder)))
    return [found.pop(path.resolve()) for path in others if path.resolve() in found]


def _matches(folder: Path, pattern: str, listing: Source) -> list[Path]:
    pattern = pattern.replace("\\", "/")
    if (folder / pattern).exists():
        return [folder / pattern]
    names = sorted(glob(pattern, root_dir=folder))
    paths = [folder / name for name in names if not Path(name).name.startswith("~$")]
    if not paths:
        raise InputError(f"input '{pattern}' does not exist", listing.place)
    return paths


def _beside(folder: Path, options: dict[str, Any]) -> dict[str, Any]:
    """The options with their paths taken from the folder of the file that states them."""
    for name in ("baseline", "allocation"):
        if name in options:
            options[name] = folder / str(options[name])
    if names_file(options.get("standard", "")):
        options["standard"] = str(folder / options["standard"])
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
