"""Changing a few spots of a user's XML while every other byte stays as it is.

lxml would write quotes, empty tags and line ends its own way, so this works on the text.
"""

from __future__ import annotations

import codecs
import re
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from apportion.sdk import Source
from apportion_adapters.helpers.xml_files import Node, encoding_of, parse, text_of

_TOKEN = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>"""
    r"""|<(/?)([^\s/>]+)(?:"[^"]*"|'[^']*'|[^"'>])*>""",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")
_NOTE = re.compile("<!-- apportion (warning:|condition,) ")


class _Span(NamedTuple):
    tag: str
    start: int
    inside: int
    end: int


class Editor:
    """Collects edits to the elements of `root`, and applies them all at the end."""

    def __init__(self, source: Source) -> None:
        self.root = parse(source)
        self._source, self._text = source, text_of(source)
        self._edits: list[tuple[int, int, str]] = []
        spans: list[_Span] = []
        opened: list[int] = []
        for token in _TOKEN.finditer(self._text):
            if _NOTE.match(token[0]):
                self._edits.append((token.start(), token.end(), ""))
            elif token[1]:
                index = opened.pop()
                spans[index] = spans[index]._replace(end=token.end())
            elif token[2]:
                opened += [] if token[0].endswith("/>") else [len(spans)]
                spans.append(_Span(token[2], token.start(), token.end(), token.end()))
        self._spans = dict(zip(self.root.iter(), spans, strict=True))

    def prefix(self, node: Node) -> str:
        """The namespace prefix that an element is written with, colon included."""
        tag = self._spans[node].tag
        return tag[: tag.rfind(":") + 1]

    def replace(self, node: Node, xml: str) -> None:
        """Put other XML in an element's place."""
        span = self._spans[node]
        self._edits.append((span.start, span.end, xml))

    def set_attribute(self, node: Node, name: str, value: str) -> None:
        """Give an element an attribute, in the place of any that it has under that name."""
        span, written = self._spans[node], f"{name}={quoteattr(value)}"
        after_tag = span.start + len(f"<{span.tag}")
        for attribute in _ATTRIBUTE.finditer(self._text, after_tag, span.inside):
            if attribute[1] == name:
                self._edits.append((attribute.start(), attribute.end(), written))
                return
        self._edits.append((after_tag, after_tag, f" {written}"))

    def insert(self, parent: Node, position: int, xml: str) -> None:
        """Add XML before the child at a position, or after the last, indented like its siblings."""
        span = self._spans[parent]
        if span.inside == span.end:
            self._edits.append((span.end - 2, span.end, f">{xml}</{span.tag}>"))
        elif not len(parent):
            self._edits.append((span.inside, span.inside, xml))
        elif position < len(parent):
            start = self._spans[parent[position]].start
            self._edits.append((start, start, xml + self._space_before(start)))
        else:
            last = self._spans[parent[-1]]
            self._edits.append((last.end, last.end, self._space_before(last.start) + xml))

    def finish(self, remarks: list[str]) -> bytes:
        """The edited document in its own encoding, with the remarks as comments after the root."""
        end = self._spans[self.root].end
        notes = (re.sub("-+", "-", escape(remark)) for remark in remarks)
        self._edits.append((end, end, "".join(f"<!-- apportion {note} -->" for note in notes)))
        parts, position = [], 0
        for start, stop, text in sorted(self._edits, key=lambda edit: edit[:2]):
            parts += [self._text[position:start], text]
            position = stop
        text, encoding = "".join(parts) + self._text[position:], encoding_of(self._source)
        if encoding == "utf-16" and self._source.data.startswith(codecs.BOM_UTF16_BE):
            text, encoding = "\ufeff" + text, "utf-16-be"
        return text.encode(encoding, "xmlcharrefreplace")

    def _space_before(self, position: int) -> str:
        before = self._text[max(0, position - 200) : position]
        space = re.search(r"(\r?\n)?[ \t]*$(?!\n)", before)
        return space[0] if space else ""
