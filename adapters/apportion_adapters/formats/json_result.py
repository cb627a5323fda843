"""A result as JSON, and the allocation in one read back."""

from __future__ import annotations

import re
from typing import Any

from apportion import InputError, Study, hookimpl
from apportion.sdk import (
    Assignment,
    Exporter,
    Findings,
    Importer,
    Output,
    Place,
    Source,
    Standard,
    standards,
)


def as_bytes(data: object) -> bytes:
    """JSON that is the same on every platform."""
    import json

    return (json.dumps(data, indent=2, ensure_ascii=False) + "\n").encode()


def parse(text: str, place: Place) -> dict[str, Any]:
    """A JSON object in a format version that this release knows."""
    import json

    from apportion_adapters.helpers.versions import FORMAT_VERSION, refuse_newer

    def once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if found.setdefault(key, value) != value:
                raise InputError(f"'{key}' is given twice, with different values", place)
        return found

    try:
        data = json.loads(text, object_pairs_hook=once)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid JSON: {error}", place) from None
    if not isinstance(data, dict):
        raise InputError("this JSON is not an object", place)
    refuse_newer(data.get("format_version", FORMAT_VERSION), place)
    return data


def assignments_in(
    data: dict[str, Any], place: Place, known: Standard | None = None
) -> list[Assignment]:
    """The allocation of a result, or of a plain object from element to level.

    A result's levels get the label of its standard, which is one in use or the `known` one.
    """
    is_result = isinstance(data.get("allocation"), dict)
    levels = {
        name: str(level) for name, level in (data["allocation"] if is_result else data).items()
    }
    if is_result and (stated := data.get("standard")):
        named = (
            s for s in (known, *standards()) if s and s.name.casefold() == str(stated).casefold()
        )
        if not (standard := next(named, None)):
            raise InputError(f"these levels are under '{stated}', not the study's standard", place)
        levels = {name: standard.labelled(level) for name, level in levels.items()}
    return [Assignment(name, level, place) for name, level in levels.items()]


def _render_findings(_study: Study, findings: Findings, _output: Output) -> bytes:
    from apportion_adapters.helpers.versions import FORMAT_VERSION

    return as_bytes({"format_version": FORMAT_VERSION, **findings.to_json()})


def _read_levels(source: Source) -> list[Assignment]:
    return assignments_in(parse(source.text(), source.place), source.place)


def _recognise(source: Source) -> bool:
    start = source.head.lstrip()
    return bool(re.match(r"""\{\s*(\}\s*$|"([^"\\]|\\.)*"\s*:)""", start))


@hookimpl
def register_importers() -> list[Importer]:
    return [Importer("json", "a JSON result, as an allocation", _recognise, None, _read_levels)]


@hookimpl
def register_exporters() -> list[Exporter]:
    return [
        Exporter(
            "json",
            "the result as --json prints it",
            (".json",),
            lambda result, _output: as_bytes(result.to_json()),
            reports_failure=True,
            render_findings=_render_findings,
        )
    ]
