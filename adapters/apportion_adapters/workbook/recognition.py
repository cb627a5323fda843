"""Telling a workbook by its first bytes, before any library is loaded."""

from __future__ import annotations

from apportion.sdk import Source

OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    """Any zip file that is not evidence, so that a damaged one is told what is wrong with it."""
    is_zip = source.data.startswith(b"PK\x03\x04") and b"manifest.json" not in source.data[-65536:]
    return is_zip or source.data.startswith(OLD_OFFICE)
