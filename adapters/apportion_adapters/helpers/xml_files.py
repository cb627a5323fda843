"""Reading and rewriting XML, without entities, other files or the network."""

from __future__ import annotations

import re

from lxml import etree

from apportion import InputError
from apportion.sdk import Place, Source, tidy

Node = etree._Element
_XINCLUDE = ("{http://www.w3.org/2001/XInclude}*", "{http://www.w3.org/2003/XInclude}*")
_ENTITIES = re.compile(
    r"<!--.*?-->|<!\[CDATA\[.*?\]\]>|(<!ENTITY|&(?!#|(?:amp|lt|gt|quot|apos);)[^\s;&]+;)", re.DOTALL
)
_DECLARED = re.compile(r"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")


def encoding_of(source: Source) -> str:
    """The encoding that the bytes show, else the declared one if it fits, else the likeliest."""
    declared = _DECLARED.match(source.head)
    if source.marked_encoding or not declared or declared[1].upper().startswith("UTF"):
        return source.encoding
    try:
        source.data.decode(declared[1])
    except (LookupError, UnicodeDecodeError):
        return source.encoding
    # Text that is valid UTF-8 and not plain ASCII was saved again by an editor.
    return "utf-8" if source.encoding == "utf-8" and not source.data.isascii() else declared[1]


def text_of(source: Source) -> str:
    """The document exactly as it stands, line ends included."""
    try:
        return source.data.decode(encoding_of(source))
    except UnicodeDecodeError:
        return source.text()


def parse(source: Source) -> Node:
    """The root element, with namespaces taken off the tags."""
    text = text_of(source)
    # Under a DOCTYPE, the parser would drop an unknown entity from a name without a word.
    found = _ENTITIES.finditer(text) if "<!DOCTYPE" in text else iter(())
    if entity := next((match for match in found if match[1]), None):
        line = text.count("\n", 0, entity.start()) + 1
        message = "XML entities are never expanded; write their text in place"
        raise InputError(message, source.place.at(line))
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(text.lstrip("\ufeff \t\r\n").encode(), parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? (line \d+, column \d+|use XML_PARSE_HUGE.*)", "", str(error.msg))
        kind = "nested past the limit" if "depth" in cause else "not well-formed, or cut short"
        raise InputError(
            f"the XML is {kind}: {cause}", source.place.at(error.lineno or 0)
        ) from None
    for node in root.iter(*_XINCLUDE):
        message = "XInclude is not followed; remove it, and pass the files as inputs together"
        raise InputError(message, place_of(source, node))
    if "xmlns" in text:
        for node in root.iter():
            node.tag = node.tag.rpartition("}")[2]
    return root


def place_of(source: Source, node: Node) -> Place:
    """The file, line and element."""
    line = node.sourceline
    return Place(
        source.name, line if isinstance(line, int) else 0, "", f"<{node.tag.rpartition('}')[2]}>"
    )


def child_text(node: Node, path: str) -> str:
    """The tidied text of a child, or "" where it is absent or empty."""
    return tidy(node.findtext(path) or "")
