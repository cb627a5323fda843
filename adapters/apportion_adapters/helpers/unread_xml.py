"""The elements and attributes of an XML document that its reader does not know."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from apportion.sdk import Place, tidy
from apportion_adapters.helpers.mentions import NameFinder
from apportion_adapters.helpers.unread import UnreadPart
from apportion_adapters.helpers.xml_files import Node

# The namespaces of xsi:type, xmi:id, msdata:rowOrder and the like.
_OF_XML_ITSELF = ("{http://www.w3.org/", "{http://www.omg.org/XMI}", "{urn:schemas-microsoft-com:")
_UNSET = ("", "false", "0", "0.0")  # tools write these for a feature that is not in use
_FIRST_INDEX = "0"  # it may be unset, but it may also be the number of a core that two parts share


@dataclass(frozen=True)
class Layout:
    """What a reader either uses, or knows to bear on no level.

    contents  for each tag, its children and its @attributes, parted by spaces. * stands for any
              other child, @* for any other attribute, and #text for text beside them. A tag
              with no entry holds only text
    logic     the tags on which anything unknown could change the logic, whatever it holds
    single    the children, as Parent/Child, of which only the first is read
    unset     the values by which the tool that writes the format says that a feature is not in use
    """

    contents: Mapping[str, str]
    logic: Collection[str] = ()
    single: Collection[str] = ()
    unset: Collection[str] = _UNSET

    @cached_property
    def known(self) -> dict[str, frozenset[str]]:
        """Return the `contents` of each tag as a set."""
        return {tag: frozenset(names.split()) for tag, names in self.contents.items()}


@dataclass(frozen=True)
class XmlAudit:
    """Finds the unread parts of one document.

    owners   the event, gate or hazard that an element defines
    aliases  the name for each other text by which this document refers to an event, such as an ID
    bearers  the events or components that have whatever stands in an element as their property
    """

    layout: Layout
    place_of: Callable[[Node], Place]
    owners: Mapping[Node, str] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)
    bearers: Mapping[Node, Sequence[str]] = field(default_factory=dict)

    def unread_in(self, node: Node) -> Iterator[UnreadPart]:
        """Yield what the layout does not know in an element, at any depth."""
        tag = str(node.tag)
        known = self.layout.known.get(tag, frozenset())
        for name, value in attributes_in(node).items():
            if f"@{name}" not in known and "@*" not in known:
                yield from self._part(f"the attribute {name} of <{tag}>", value, node, node)
        if known and known.isdisjoint(("*", "#text")) and (stray := _stray_text(node)):
            yield from self._part(f"the text in <{tag}>", stray, node, node)
        seen = set()
        for child in node:
            is_repeated = child.tag in seen and f"{tag}/{child.tag}" in self.layout.single
            seen.add(child.tag)
            if is_repeated:
                yield from self._part(f"a second <{child.tag}>", values_in(child), child, node)
            elif child.tag in known:
                yield from self.unread_in(child)
            elif "*" not in known:
                yield from self._part(f"<{child.tag}> in <{tag}>", values_in(child), child, node)

    def remark(self, title: str, text: str, node: Node) -> UnreadPart:
        """Make a part that matters only if it names other events, or a level."""
        around = (self.owners[n] for n in (node, *node.iterancestors()) if n in self.owners)
        names = [self.aliases[alias] for alias in self._alias_finder.names_in(text)]
        return UnreadPart(title, text, self.place_of(node), next(around, ""), refers_to=names)

    def bearers_of(self, node: Node) -> Sequence[str]:
        """Return the events or components that an element says something about."""
        around = (node, *node.iterancestors())
        return next((self.bearers[outer] for outer in around if outer in self.bearers), ())

    def _part(self, title: str, text: str, node: Node, holder: Node) -> Iterator[UnreadPart]:
        if text:
            is_set = text.casefold() not in self.layout.unset
            is_on_logic = is_set and holder.tag in self.layout.logic
            bearers = self.bearers_of(node) if is_set or text == _FIRST_INDEX else ()
            yield self.remark(title, text, node)._replace(is_on_logic=is_on_logic, bearers=bearers)

    @cached_property
    def _alias_finder(self) -> NameFinder:
        return NameFinder(self.aliases)


def values_in(node: Node) -> str:
    """Return all texts and attribute values in an element, each on a line of its own."""
    values = []
    for inner in node.iter():
        values += [*attributes_in(inner).values(), _stray_text(inner)]
    return "\n".join(filter(None, values))


def attributes_in(node: Node) -> dict[str, str]:
    """Return the attributes of an element, but for those that only serve XML itself."""
    attributes = ((str(name), tidy(str(value))) for name, value in node.items())
    return {name: value for name, value in attributes if not name.startswith(_OF_XML_ITSELF)}


def _stray_text(node: Node) -> str:
    """Return the text that stands directly in an element, between its children."""
    return tidy(" ".join([node.text or "", *(child.tail or "" for child in node)]))
