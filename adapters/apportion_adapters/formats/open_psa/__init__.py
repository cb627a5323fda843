"""The Open-PSA Model Exchange Format, as SCRAM and XFTA write it, and their cut set reports."""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion import hookimpl
from apportion.sdk import Assignment, Draft, Importer, Source

ROOTS = ("opsa-mef", "open-psa")


def _read_model(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.open_psa.model import read

    read(sources, draft)


def _read_levels(source: Source) -> list[Assignment]:
    from apportion_adapters.formats.open_psa.levels import read_levels

    return read_levels(source)


def _read_reports(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.open_psa.reports import read_scram
    from apportion_adapters.formats.open_psa.xfta import read_xfta

    for source in sources:
        (read_scram if source.xml_root else read_xfta)(source, draft)


def _is_scram(source: Source) -> bool:
    return source.xml_root == "report"


def _is_xfta(source: Source) -> bool:
    if "minimal-cutsets" not in source.head and not re.search(
        r"(?m)^\s*\d[\d.eE+-]*\s*\t", source.head[:4096]
    ):
        return False
    from apportion_adapters.formats.open_psa.xfta import is_xfta

    return is_xfta(source)


@hookimpl
def register_importers() -> list[Importer]:
    return [
        Importer(
            "open-psa",
            "Open-PSA fault trees (SCRAM, XFTA)",
            lambda source: source.xml_root in ROOTS,
            _read_model,
            _read_levels,
        ),
        Importer("scram-report", "SCRAM's cut set report", _is_scram, _read_reports),
        Importer("xfta-cutsets", "XFTA's cut set listing", _is_xfta, _read_reports),
    ]
