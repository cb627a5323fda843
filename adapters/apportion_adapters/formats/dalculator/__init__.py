"""DALculator's constraint files (.udef), in and out, and its command files."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from apportion import Result, Study, hookimpl
from apportion.sdk import (
    Assignment,
    Draft,
    Exporter,
    Findings,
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
_FIRST_COMMENTS = re.compile(r"(?:(?://[^\r\n]*|/\*.*?(?:\*/|\Z))\s*)+", re.DOTALL)
_START_LENGTH = 2000  # characters, within which a file of statements has a known one


def _recognise(source: Source) -> bool:
    if _is_command_file(source):
        return False
    head = source.head.lstrip()
    if comments := _FIRST_COMMENTS.match(head):  # other formats have such comments too
        head = head[comments.end() :]
        if not head or re.match(r"\w+\s*\(", head):
            return True
    start = head[:_START_LENGTH]
    return ("(" in start or "Cm" in start) and bool(re.search(_STATEMENT, start))


def _is_command_file(source: Source) -> bool:
    return "loadSeq" in source.head and bool(re.search(r"(^|[\r\n])\s*loadSeq\s*\(", source.head))


def _read_commands(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.dalculator.commands import read

    read(sources, draft)


def _unpack(source: Source) -> tuple[list[str], dict[str, Any]]:
    from apportion_adapters.formats.dalculator.commands import inputs_of

    return inputs_of(source), {}


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.dalculator.statements import read

    read(sources, draft)


def _read_levels(source: Source) -> list[Assignment]:
    from apportion_adapters.formats.dalculator.statements import read_levels

    return read_levels(source)


def _render(result: Result, output: Output) -> bytes:
    model = result.study.model
    if model.standard.label != "DAL":
        raise UnsupportedError(f".udef holds DALs, and this study is in {model.standard.label}")
    lines = ["// apportion allocation, format version 1"]
    lines += (f"// {' '.join(remark.split())}" for remark in result.remarks)
    _check_names(result.allocation, output)
    lines += (f"Dal('{element}' Eq {level})" for element, level in result.allocation.items())
    return "\n".join([*lines, ""]).encode()


def _render_resources(_study: Study, findings: Findings, output: Output) -> bytes:
    if findings.name != "resources":
        raise UnsupportedError(f"{output.path.name} is not written: .udef holds no {findings.name}")
    resources, numbers = findings.data["resources"], findings.data["resource_numbers"]
    _check_names([name for own in resources for name in own], output)
    lines = ["// apportion allocation, format version 1"]
    lines += (f"// {label}: {' '.join(text.split())}" for label, text in findings.lines())
    for number, names in zip(numbers, resources, strict=True):
        quoted = ", ".join(f"'{name}'" for name in names)
        lines.append(f"Alloc({quoted}, {number})")
    lines += (f"Indep('{a}', '{b}')" for a, b in findings.data["independent"])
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
    commands = "DALculator command files: a study's files and targets"
    return [
        Importer("dalculator", description, _recognise, _read, _read_levels),
        Importer("dalculator-commands", commands, _is_command_file, _read_commands, unpack=_unpack),
    ]


@hookimpl
def register_exporters() -> list[Exporter]:
    description = "the allocation as DALculator statements"
    return [Exporter("udef", description, (".udef",), _render, render_findings=_render_resources)]
