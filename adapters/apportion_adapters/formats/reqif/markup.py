"""The pieces of ReqIF that apportion writes."""

from __future__ import annotations

import re
import uuid
from collections.abc import Sequence
from xml.sax.saxutils import escape, quoteattr

from apportion_adapters.formats.reqif.document import Attribute

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_XHTML = "http://www.w3.org/1999/xhtml"


def identifier(*parts: str) -> str:
    """An ID that is the same in every run, so that a tool can update what it has imported."""
    return f"_{uuid.uuid5(uuid.NAMESPACE_OID, chr(10).join(('apportion', *parts)))}"


def legal(text: str) -> str:
    """The text without the characters that XML cannot hold."""
    return _NOT_IN_XML.sub(" ", text)


class Markup:
    """Writes elements with the namespace prefix that a document uses, and a time of change."""

    def __init__(self, prefix: str, time: str) -> None:
        self._prefix, self.time = prefix, time

    def tag(self, name: str, /, *inside: str, **attributes: str) -> str:
        """An element around other markup. In the keywords, _ stands for -."""
        pairs = (f" {k.replace('_', '-')}={quoteattr(legal(v))}" for k, v in attributes.items())
        start = f"<{self._prefix}{name}{''.join(pairs)}"
        return f"{start}>{''.join(inside)}</{self._prefix}{name}>" if inside else f"{start}/>"

    def named(self, tag: str, own_id: str, name: str, /, *inside: str, **more: str) -> str:
        """An element with an ID, a time and a name."""
        return self.tag(
            tag, *inside, IDENTIFIER=own_id, LAST_CHANGE=self.time, LONG_NAME=name, **more
        )

    def reference(self, outer: str, kind: str, own_id: str) -> str:
        """A reference to something of a kind, inside another element."""
        return self.tag(outer, self.tag(f"{kind}-REF", escape(own_id)))

    def enumeration(self, own_id: str, name: str, choices: dict[str, str]) -> str:
        """The datatype of an enumeration."""
        values = (
            self.named(
                "ENUM-VALUE",
                key,
                text,
                self.tag("PROPERTIES", self.tag("EMBEDDED-VALUE", KEY=str(n), OTHER_CONTENT=text)),
            )
            for n, (key, text) in enumerate(choices.items())
        )
        specified = self.tag("SPECIFIED-VALUES", *values)
        return self.named("DATATYPE-DEFINITION-ENUMERATION", own_id, name, specified)

    def definition(self, attribute: Attribute) -> str:
        """The definition of an attribute."""
        kind = attribute.kind
        datatype = self.reference("TYPE", f"DATATYPE-DEFINITION-{kind}", attribute.datatype)
        more = {"IS_EDITABLE": "true"} | ({"MULTI_VALUED": "false"} if attribute.choices else {})
        return self.named(
            f"ATTRIBUTE-DEFINITION-{kind}", attribute.id, attribute.name, datatype, **more
        )

    def value(self, attribute: Attribute, text: str) -> str:
        """A value. For an enumeration, `text` is that of one of its choices."""
        tag = f"ATTRIBUTE-VALUE-{attribute.kind}"
        definition = self.reference(
            "DEFINITION", f"ATTRIBUTE-DEFINITION-{attribute.kind}", attribute.id
        )
        if attribute.kind == "ENUMERATION":
            choice = next(key for key, own in attribute.choices.items() if own == text)
            return self.tag(tag, definition, self.reference("VALUES", "ENUM-VALUE", choice))
        if attribute.kind == "XHTML":
            block = f'<xhtml:div xmlns:xhtml="{_XHTML}">{escape(legal(text))}</xhtml:div>'
            return self.tag(tag, definition, self.tag("THE-VALUE", block))
        return self.tag(tag, definition, THE_VALUE=text)


def choices_of(datatype: str, texts: Sequence[str]) -> dict[str, str]:
    """The choices of a new enumeration, by their IDs."""
    return {identifier(datatype, text): text for text in texts}
