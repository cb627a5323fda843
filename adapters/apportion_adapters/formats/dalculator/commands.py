"""DALculator's command files, which name a study's files and its settings."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from apportion import Hazard, InputError
from apportion.sdk import Draft, Place, Source, suggestion
from apportion_adapters.formats.dalculator.statements import not_applied

_LOAD = re.compile(r"loadSeq\s*\(\s*(\w+)\s*,\s*(\d+)\s*,\s*(-\d+\.?\d*)\s*,\s*(.+?)\s*\)")
_SETTING = re.compile(r"(\w+)\s*=\s*(.*)")
_CONSTRAINTS_FILE = re.compile(r"udefFile|(indep|dal|budget)UdefFile")
_OF_ITS_OWN_RUNS = re.compile(r"(indep|dal|budget)?([rR]esultsFile|[oO]pbFile|[sS]olver)")
_SWITCH_OF_ITS_OWN_RUNS = re.compile(r"\w*([eE]nabled|Save\w*|ImportIndep)")
_NUMBER_OR_SWITCH = re.compile(r"[-+.\d]*|true|false")  # such a value names no file or element
_APPLIED = ("udefFile", "indepUdefFile", "resourceMinNbr", "resourceMaxNbr")


class _Load(NamedTuple):
    """A sequence file, with its hazards' DAL, independent members and log10 of the probability."""

    level: str
    members: int
    exponent: float
    path: str
    place: Place


def _lines(source: Source) -> Iterator[_Load | tuple[str, str, Place]]:
    for number, line in enumerate(map(str.strip, source.text().split("\n")), 1):
        place = source.place.at(number)
        if load := _LOAD.fullmatch(line):
            yield _Load(load[1], int(load[2]), float(load[3]), load[4].strip("'\""), place)
        elif setting := _SETTING.fullmatch(line):
            yield setting[1], setting[2].strip("'\""), place
        elif line and not line.startswith(("//", "#")):
            wanted = "loadSeq(A,2,-9,FILE) or name = value"
            raise InputError(f'expected {wanted}, but found "{line[:60]}"', place)


def inputs_of(source: Source) -> list[str]:
    """The files that it names. They are looked for where it is run, and beside it."""
    paths = [
        line.path if isinstance(line, _Load) else line[1]
        for line in _lines(source)
        if isinstance(line, _Load) or (_CONSTRAINTS_FILE.fullmatch(line[0]) and line[1])
    ]
    paths = list(dict.fromkeys(paths))
    if source.path is None:
        return paths
    found = []
    for path in paths:
        own, folder = Path(path.replace("\\", "/")), source.path.resolve().parent
        tries = (own.absolute(), folder / own, folder / own.name)
        found.append(str(next((file for file in tries if file.is_file()), path)))
    return found


def read(sources: Sequence[Source], draft: Draft) -> None:
    """Set the options now, and the targets once the sequence files are read."""
    loads = []
    for source in sources:
        draft.says_standard("dal", source.place)
        draft.set_option("dal_rule", "option1", source.place, force=True)
        for line in _lines(source):
            if isinstance(line, _Load):
                loads.append(line)
            else:
                _apply(*line, draft)
    if sizes := {load.members for load in loads}:
        if max(sizes) > 3:
            raise InputError("at most 3 independent members can be asked for", loads[0].place)
        draft.set_option("members", max(2, *sizes), loads[0].place, force=True)
        if sizes != {max(2, *sizes)}:
            draft.warn(f"every hazard gets {max(2, *sizes)} independent members", loads[0].place)
    draft.when_all_read(lambda: _add_targets(loads, draft))


def _apply(name: str, value: str, place: Place, draft: Draft) -> None:
    if name == "resourceMaxNbr":
        draft.set_option("max_resources", value, place)
    elif name == "resourceMinNbr" and value not in ("0", "1"):
        draft.warn(f"{name} is not applied; the fewest resources are taken", place)
    elif name not in _APPLIED and not _needs_no_applying(name, value):
        if hint := suggestion(name, _APPLIED, 0.85):
            raise InputError(f"unknown setting '{name}'{hint}", place)
        if _NUMBER_OR_SWITCH.fullmatch(value):
            draft.warn(f"{name} is not applied", place)
        else:
            draft.ask(not_applied([f"{name} = {value}"], place))


def _needs_no_applying(name: str, value: str) -> bool:
    """Tell a setting that names an input, or only steers DALculator's own runs."""
    if _SWITCH_OF_ITS_OWN_RUNS.fullmatch(name):
        return bool(_NUMBER_OR_SWITCH.fullmatch(value.casefold()))
    return bool(_CONSTRAINTS_FILE.fullmatch(name) or _OF_ITS_OWN_RUNS.fullmatch(name))


def _add_targets(loads: Sequence[_Load], draft: Draft) -> None:
    listed = [hazard for hazard in draft.hazards if hazard.cut_sets is not None]
    for load in loads:
        wanted = PureWindowsPath(load.path).parts[::-1]
        likeness = {h.place.file: _common_end(wanted, h.place.file) for h in listed}
        if not any(likeness.values()):
            raise InputError(f"no cut sets were read from '{load.path}'", load.place)
        for hazard in (h for h in listed if likeness[h.place.file] == max(likeness.values())):
            draft.hazards.append(Hazard(hazard.name, f"DAL {load.level}", place=load.place))
            draft.set_option("probability", {hazard.name: 10**load.exponent}, load.place)


def _common_end(wanted: Sequence[str], file: str) -> int:
    """In how many last parts two paths agree. `wanted` has its last part first."""
    same = [a == b for a, b in zip(wanted, file.split("/")[::-1], strict=False)]
    return [*same, False].index(False)
