"""`-o report.html`: one self-contained page for an assessor."""

from __future__ import annotations

import re

from apportion import Result, Study, hookimpl
from apportion.sdk import Assignment, Exporter, Findings, Importer, Output, Source


def _render(result: Result, output: Output) -> bytes:
    from apportion_adapters.outputs.report.page import render

    return render(result, output.budget).encode()


def _render_findings(study: Study, findings: Findings, _output: Output) -> bytes:
    from apportion_adapters.outputs.report.page import render_findings

    return render_findings(study, findings).encode()


def _read_levels(source: Source) -> list[Assignment]:
    from html import unescape

    from apportion_adapters.formats.json_result import assignments_in, parse

    stored = re.search(r'<meta name="apportion-allocation" content="([^"]*)"', source.text())
    return assignments_in(parse(unescape(stored[1]), source.place), source.place) if stored else []


def _recognise(source: Source) -> bool:
    return '<meta name="apportion-allocation"' in source.head[:1000]


@hookimpl
def register_importers() -> list[Importer]:
    return [Importer("report", "a report, as an allocation", _recognise, None, _read_levels)]


@hookimpl
def register_exporters() -> list[Exporter]:
    description = "a report with reasons and independence claims"
    return [
        Exporter(
            "html",
            description,
            (".html", ".htm"),
            _render,
            None,
            True,
            explains=True,
            render_findings=_render_findings,
        )
    ]
