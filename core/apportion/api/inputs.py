"""A study's files and options in memory, for a host that changes them and reads them again."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path, PureWindowsPath
from typing import Any

from apportion.api.inspection import Inspection, read_and_inspect
from apportion.reading.gathering import gather
from apportion.reading.loading import PathLike
from apportion.reading.own_standard import names_file, standard_in
from apportion.reading.recognition import recognised
from apportion.study.draft import Draft
from apportion.study.options import overlaid, read_options
from apportion.study.study import Study
from apportion.support.errors import InputError
from apportion.support.source import Source


@dataclass(frozen=True)
class Inputs:
    """Files, and the options that the user gave beside them.

    A source with no path is not trusted: the files that it names are looked for among the other
    sources alone, and the outputs that it names are never written. `unread` are the files
    of its folders that are no input.
    """

    sources: Sequence[Source] = ()
    options: Mapping[str, Any] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    unread: Sequence[Source] = ()

    @classmethod
    def named(cls, paths: Sequence[PathLike], **options: Any) -> Inputs:
        """The files that `load` would read."""
        given = read_options(options)
        sources, found, warnings, unread = gather([Path(path) for path in paths], given)
        if "standard" in found:
            given["standard"] = found["standard"]  # its name, where a file was given
        if "baseline" in found:
            given["baseline"] = Source.read(Path(found["baseline"]))
        return cls(sources, given, warnings, unread)

    def with_options(self, options: Mapping[str, Any]) -> Inputs:
        """The same files with these options instead, which are checked."""
        return replace(self, options=read_options(options))

    def read(self) -> tuple[Study | None, Inspection]:
        """The study, unless a file is refused, and what was read."""
        try:
            sources, options = self._with_study_files_applied()
        except InputError as error:
            return None, Inspection(read=False, problems=[str(error)], refused_at=error.place)
        return read_and_inspect(Draft(sources, options, self.unread), self.warnings)

    def flattened(self) -> Inputs:
        """The same study with no study file: what those said is among the options.

        One that states more than options stays, and finds the other files beside itself.
        """
        sources, options = self._with_study_files_applied()
        return Inputs(
            [
                own
                for own in sources
                if (importer := recognised(own)) is None or importer.read or not importer.unpack
            ],
            options,
            self.warnings,
            self.unread,
        )

    def _with_study_files_applied(self) -> tuple[list[Source], dict[str, Any]]:
        listed: dict[str, Any] = {}
        for source in self.sources:
            if listing := _listing(source):
                listed = overlaid(self._options_of(source, *listing), listed)
        options = overlaid(listed, self.options)
        encoding, baseline = options.get("encoding"), listed.get("baseline")
        sources = [
            replace(own, stated_encoding=encoding) if encoding != own.stated_encoding else own
            for own in self.sources
            if own is not baseline
        ]
        return sources, options

    def _options_of(
        self, source: Source, inputs: Sequence[str], stated: Mapping[str, Any]
    ) -> dict[str, Any]:
        """The options of a study file, none of which names a file any more."""
        options = read_options(stated, source.place)
        options.pop("output", None)
        options.pop("allocation", None)
        baseline = options.pop("baseline", None)
        standard = options.pop("standard") if names_file(options.get("standard", "")) else None
        if source.path is None:  # otherwise `named` has followed these
            names = [PureWindowsPath(own).name for own in inputs if {"*", "?"}.isdisjoint(own)]
            if len(set(names)) < len({own for own in inputs if {"*", "?"}.isdisjoint(own)}):
                message = "it lists files of one name in several folders; rename them"
                raise InputError(message, source.place)
            for pattern in inputs:
                self._find(pattern, source)
            if baseline:
                options["baseline"] = self._find(str(baseline), source)
            if standard:
                options["standard"] = standard_in(self._find(standard, source)).name
        return options

    def _find(self, pattern: str, listing: Source) -> Source:
        """A source by the last part of its name, since its folder is not known."""
        wanted = PureWindowsPath(pattern).name
        for source in self.sources:
            name = source.name.rpartition("/")[2]
            if source is not listing and (name == wanted or fnmatchcase(name, wanted)):
                return source
        message = f"it names '{pattern}', which is not among the files; add that too"
        raise InputError(message, listing.place)


def _listing(source: Source) -> tuple[Sequence[str], Mapping[str, Any]] | None:
    """The inputs and options that a study file states. None for any other file."""
    importer = recognised(source)
    return importer.unpack(source) if importer and importer.unpack else None
