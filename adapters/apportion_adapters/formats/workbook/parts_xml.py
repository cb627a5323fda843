"""Small edits to the XML parts of a workbook, in whichever namespace they use."""

from __future__ import annotations

from collections.abc import Sequence

from lxml import etree

from apportion_adapters.formats.workbook.package import local
from apportion_adapters.helpers.xml_files import Node


def element(like: Node, name: str, /, *children: Node, **attributes: object) -> Node:
    """A new element in the namespace of another."""
    node = like.makeelement(f"{{{etree.QName(like).namespace}}}{name}")
    node.attrib.update({key: str(value) for key, value in attributes.items()})
    node.extend(children)
    return node


def insert_in_order(parent: Node, child: Node, order: Sequence[str]) -> None:
    """Put a child where the schema wants it. Excel refuses a part that has any other order."""
    before = order[: order.index(local(child)) + 1]
    position = max((n + 1 for n, other in enumerate(parent) if local(other) in before), default=0)
    parent.insert(position, child)


def child_in_order(parent: Node, name: str, order: Sequence[str]) -> Node:
    """The child of this name, which is added if there is none."""
    child = parent.find(f"{{*}}{name}")
    if child is None:
        child = element(parent, name)
        insert_in_order(parent, child, order)
    return child


def serialised(root: Node) -> bytes:
    """A whole part."""
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)
