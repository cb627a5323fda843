"""DALculator's constraint files (.udef), in and out."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from apportion import Result, hookimpl
from apportion.sdk import (
    Assignment,
    Draft,
    Exporter,
    Importer,
    Output,
    Source,
    UnsupportedError,
    some,
)

_STATEMENT = (
    r"(^|[\r\n]|\*/)\s*(Dal|Cost|DalRule|OptM(in|ax)|Coloc|(None|Not)?Indep|Alloc|Latent|"
    r"LambdaBounds|AircraftProfile|Cm(in|ax))\s*\(\s*(['\u2018\u2019\"\d]|\w+\s*\)\s*($|[\r\n/]))"
    r"|(^|[\r\n])\s*Cm(in|ax)\s*="
)


def _recognise(source: Source) -> bool:
    start = source.head[:2000].lstrip()
    return start.startswith(("//", "/*")) or (
        ("(" in start or "Cm" in start) and bool(re.search(_STATEMENT, start))
    )


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.dalculator.statements import read

    read(sources, draft)


def _read_levels(source: Source) -> list[Assignment]:
    from apportion_adapters.dalculator.statements import read_levels

    return read_levels(source)


def _render(result: Result, output: Output) -> bytes:
    model = result.study.model
    if model.standard.label != "DAL":
        raise UnsupportedError(f".udef holds DALs, and this study is in {model.standard.label}")
    lines = ["// apportion allocation, format version 1"]
    lines += (f"// {' '.join(remark.split())}" for remark in model.remarks)
    _check_names(result.allocation, output)
    lines += (f"Dal('{element}' Eq {level})" for element, level in result.allocation.items())
    return "\n".join([*lines, ""]).encode()


def _check_names(names: Iterable[str], output: Output) -> None:
    unreadable = [name for name in names if not re.fullmatch(r"[a-zA-Z_][0-9a-zA-Z_.]*", name)]
    for name in (own for own in unreadable if "'" in own or "\n" in own):
        raise UnsupportedError(f'.udef cannot hold the quote or line break in "{name}"')
    if unreadable:
        output.warnings.append(
            f"DALculator stops reading {output.path.name} at the first of {some(unreadable)}: "
            "its names hold only letters, digits, _ and full stops"
        )


@hookimpl
def register_importers() -> list[Importer]:
    description = "DALculator constraints and costs (.udef)"
    return [Importer("dalculator", description, _recognise, _read, _read_levels)]


@hookimpl
def register_exporters() -> list[Exporter]:
    return [Exporter("udef", "the allocation as DALculator statements", (".udef",), _render)]
