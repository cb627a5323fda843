"""DALculator's constraint files (.udef), in and out."""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion import Result, hookimpl
from apportion.sdk import Assignment, Draft, Exporter, Importer, Output, Source, UnsupportedError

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


def _render(result: Result, _output: Output) -> bytes:
    model = result.study.model
    if model.standard.label != "DAL":
        raise UnsupportedError(f".udef holds DALs, and this study is in {model.standard.label}")
    lines = ["// apportion allocation, format version 1"]
    lines += (f"// {' '.join(remark.split())}" for remark in model.remarks)
    for element, level in result.allocation.items():
        if "'" in element or "\n" in element:
            raise UnsupportedError(f'.udef cannot hold the quote or line break in "{element}"')
        lines.append(f"Dal('{element}' Eq {level})")
    return "\n".join([*lines, ""]).encode()


@hookimpl
def register_importers() -> list[Importer]:
    description = "DALculator constraints and costs (.udef)"
    return [Importer("dalculator", description, _recognise, _read, _read_levels)]


@hookimpl
def register_exporters() -> list[Exporter]:
    return [Exporter("udef", "the allocation as DALculator statements", (".udef",), _render)]
