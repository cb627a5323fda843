"""Markup that a part holds in several versions, of which a reader is to take one.

Some spreadsheet programs wrap a style, a font or a cell so. Passing over it would shift the numbers
of all that follow, and with them what counts as struck through.
"""

from __future__ import annotations

from lxml import etree

from apportion_adapters.formats.workbook.package import Package
from apportion_adapters.helpers.xml_files import Node


def plain_root(package: Package, part: str) -> Node:
    """Return the root of a part, with each set of versions replaced by the one for any program."""
    root = package.parse(part)
    for versions in reversed(list(root.iter("{*}AlternateContent"))):
        chosen = versions.find("{*}Fallback")
        if chosen is None:
            chosen = versions.find("{*}Choice")
        if (parent := versions.getparent()) is not None:
            position = parent.index(versions)
            parent[position : position + 1] = [] if chosen is None else list(chosen)
    return root


def plain_xml(package: Package, part: str) -> bytes:
    """Return the XML of `plain_root`. Most parts have no versions, and are not parsed for this."""
    xml = package.read(part)
    return etree.tostring(plain_root(package, part)) if b"AlternateContent" in xml else xml
