"""Telling a workbook by its first and last bytes, before any library is loaded."""

from __future__ import annotations

from apportion.sdk import Source

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    """Any zip file of no other known kind, so that a damaged one is told what is wrong with it."""
    if not source.data.startswith(b"PK\x03\x04"):
        return source.data.startswith(_OLD_OFFICE)
    from apportion_adapters.helpers.archives import kind_of_zip

    return b"manifest.json" not in source.data[-65536:] and not kind_of_zip(source)


def other_format(source: Source) -> str:
    """The ending of a workbook's format if apportion only reads it, else ""."""
    if source.data.startswith(_OLD_OFFICE):
        return ".xls"
    from apportion_adapters.helpers.archives import open_archive

    names = {name.replace("\\", "/").casefold() for name in open_archive(source).namelist()}
    return ".xlsb" if "xl/workbook.bin" in names else ".ods" if "content.xml" in names else ""


def is_editable(source: Source) -> bool:
    """Whether this is a workbook that results can be added to."""
    return is_workbook(source) and not other_format(source)
