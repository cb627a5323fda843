"""Appending apportion's styles to a workbook's own, whose numbers must not change."""

from __future__ import annotations

from lxml import etree

from apportion_adapters.formats.workbook.package import local
from apportion_adapters.formats.workbook.page import PLAIN, Style
from apportion_adapters.formats.workbook.parts_xml import child_in_order, element
from apportion_adapters.helpers.xml_files import Node

_EXPONENT_FORMAT = 11
_ORDER = "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs".split()
_TEXT_FORMAT = 49


class Styles:
    """Gives each style its number in a styles part. One that is there already is used again."""

    def __init__(self, root: Node) -> None:
        self.root = root
        self._numbers = {PLAIN: 0}
        plain = {"numFmtId": 0, "fontId": 0, "fillId": 0, "borderId": 0}
        # Excel takes the first two fills for these, whatever they say.
        fills = [self._new("patternFill", patternType=kind) for kind in ("none", "gray125")]
        defaults = {
            "fonts": [self._new("font", self._new("sz", val=11), self._new("name", val="Calibri"))],
            "fills": [self._new("fill", fill) for fill in fills],
            "borders": [self._new("border")],
            "cellStyleXfs": [self._new("xf", **plain)],
            "cellXfs": [self._new("xf", **plain, xfId=0)],
        }
        for name, entries in defaults.items():
            for entry in entries[len(self._entries(name)) :]:
                self._append(name, entry)

    def number(self, style: Style) -> int:
        """What a cell or a column gives as its style."""
        if style not in self._numbers:
            self._numbers[style] = self._number_in("cellXfs", self._format(style))
        return self._numbers[style]

    def highlight(self, colour: str) -> int:
        """What a conditional format gives to fill its cells."""
        return self._number_in("dxfs", self._new("dxf", self._fill(colour)))

    def _format(self, style: Style) -> Node:
        has_font = style.bold or style.size or style.colour
        node = self._new(
            "xf",
            numFmtId=_TEXT_FORMAT
            if style.is_text
            else _EXPONENT_FORMAT
            if style.has_exponent
            else 0,
            fontId=self._number_in("fonts", self._font(style)) if has_font else 0,
            fillId=self._number_in("fills", self._fill(style.fill)) if style.fill else 0,
            borderId=0,
            xfId=0,
            **{"quotePrefix": 1} if style.is_quoted else {},
            **dict.fromkeys(("applyNumberFormat", "applyFont", "applyFill", "applyAlignment"), 1),
        )
        if style.align:
            wrapping = {"vertical": "top", "wrapText": 1} if style.wraps else {}
            node.append(self._new("alignment", horizontal=style.align, **wrapping))
        return node

    def _font(self, style: Style) -> Node:
        usual = {local(own): own.get("val") for own in self._entries("fonts")[0]}
        return self._new(
            "font",
            *[self._new("b")] * style.bold,
            self._new("sz", val=style.size or usual.get("sz") or 11),
            *[self._new("color", rgb=f"FF{style.colour}")] * bool(style.colour),
            self._new("name", val=usual.get("name") or "Calibri"),
        )

    def _fill(self, colour: str) -> Node:
        colours = (self._new(name, rgb=f"FF{colour}") for name in ("fgColor", "bgColor"))
        return self._new("fill", self._new("patternFill", *colours, patternType="solid"))

    def _new(self, name: str, /, *children: Node, **attributes: object) -> Node:
        return element(self.root, name, *children, **attributes)

    def _entries(self, name: str) -> list[Node]:
        return list(child_in_order(self.root, name, _ORDER).iterchildren(etree.Element))

    def _number_in(self, name: str, entry: Node) -> int:
        entries = self._entries(name)
        for number in reversed(range(len(entries))):
            if _same(entries[number], entry):
                return number
        self._append(name, entry)
        return len(entries)

    def _append(self, name: str, entry: Node) -> None:
        parent = child_in_order(self.root, name, _ORDER)
        parent.append(entry)
        parent.set("count", str(len(self._entries(name))))


def _same(one: Node, other: Node) -> bool:
    is_alike = (one.tag, len(one), one.items()) == (other.tag, len(other), other.items())
    return is_alike and all(map(_same, one, other))
