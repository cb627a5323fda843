"""A new ReqIF document, with a requirement for each element and each independence claim."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from xml.sax.saxutils import escape

from lxml import etree

from apportion import Result
from apportion.sdk import Budget, Claim
from apportion_adapters.formats.reqif.document import TOOL, Attribute, Document
from apportion_adapters.formats.reqif.markup import (
    Markup,
    choices_of,
    identifier,
    legal,
)
from apportion_adapters.formats.reqif.matching import ELEMENT
from apportion_adapters.formats.reqif.times import current_time, keep_times
from apportion_adapters.helpers.versions import FORMAT_VERSION

_NAMESPACE = "http://www.omg.org/spec/ReqIF/20110401/reqif.xsd"
_ID, _TEXT, _HEADING = "ReqIF.ForeignID", "ReqIF.Text", "ReqIF.ChapterName"
_Row = dict[str, str]


def new_document(result: Result, budget: Budget, earlier: Sequence[Document]) -> bytes:
    """Return the whole file. What is as in the `earlier` one that it replaces keeps its time."""
    standard, header = result.study.model.standard, result.study.header
    xml = Markup("", current_time())
    levels, plain, rich = (identifier(own) for own in (f"levels\n{standard.name}", "text", "rich"))
    choices, own_type = choices_of(levels, standard.levels), identifier("type", standard.name)
    kinds = {
        **dict.fromkeys((_ID, _HEADING, ELEMENT, "Hazards", "Status"), ("STRING", plain)),
        _TEXT: ("XHTML", rich),
        **dict.fromkeys((standard.label, f"Original {standard.label}"), ("ENUMERATION", levels)),
    }
    attributes = {
        name: Attribute(identifier(own_type, name), name, *own, choices if levels in own else {})
        for name, own in kinds.items()
    }
    claims = [_claim(claim, result) for claim in result.register(budget).claims]
    notes = [*result.remarks, *sorted({*result.caveats} - {*result.study.model.caveats})]
    chapters = {
        "Notes": [{_ID: f"NOTE-{n}", _TEXT: text} for n, text in enumerate(notes, 1)],
        "Levels": list(_elements(result)),
        "Independence": claims,
    }
    objects, title = [], f"{header.project} {standard.label} allocation".strip()

    def entry(row: _Row, *children: str) -> str:
        """Add a requirement. Returns its place in the document's outline."""
        name = row.get(_ID) or row[_HEADING]
        own_id = identifier(header.project, *row.keys() & {ELEMENT, _HEADING}, name)
        values = (xml.value(attributes[key], text) for key, text in row.items() if text)
        kind = xml.reference("TYPE", "SPEC-OBJECT-TYPE", own_type)
        objects.append(xml.named("SPEC-OBJECT", own_id, name, xml.tag("VALUES", *values), kind))
        below = [xml.tag("CHILDREN", *children)] if children else []
        target = xml.reference("OBJECT", "SPEC-OBJECT", own_id)
        return xml.named("SPEC-HIERARCHY", identifier(own_id), name, target, *below)

    outline = [
        entry({_HEADING: name}, *map(entry, rows)) for name, rows in chapters.items() if rows
    ]
    datatypes = (
        xml.named("DATATYPE-DEFINITION-STRING", plain, "Text", MAX_LENGTH="1000000"),
        xml.named("DATATYPE-DEFINITION-XHTML", rich, "Rich text"),
        xml.enumeration(levels, standard.label, choices),
    )
    definitions = xml.tag("SPEC-ATTRIBUTES", *map(xml.definition, attributes.values()))
    types = (
        xml.named("SPEC-OBJECT-TYPE", own_type, "Safety requirement", definitions),
        xml.named("SPECIFICATION-TYPE", identifier("document"), "Allocation"),
    )
    specification = xml.named(
        "SPECIFICATION",
        identifier("specification", title),
        title,
        xml.reference("TYPE", "SPECIFICATION-TYPE", identifier("document")),
        xml.tag("CHILDREN", *outline),
    )
    content = xml.tag(
        "REQ-IF-CONTENT",
        xml.tag("DATATYPES", *datatypes),
        xml.tag("SPEC-TYPES", *types),
        xml.tag("SPEC-OBJECTS", *objects),
        xml.tag("SPECIFICATIONS", specification),
    )
    whole = xml.tag(
        "REQ-IF", _header(title, xml), xml.tag("CORE-CONTENT", content), xmlns=_NAMESPACE
    )
    root = etree.fromstring(whole.encode())
    for document in earlier:
        keep_times(root, document.editor.root)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _header(title: str, xml: Markup) -> str:
    facts = {
        "COMMENT": f"format version {FORMAT_VERSION}",
        "CREATION-TIME": xml.time,
        "REQ-IF-TOOL-ID": TOOL,
        "REQ-IF-VERSION": "1.0",
        "SOURCE-TOOL-ID": TOOL,
        "TITLE": title,
    }
    lines = (xml.tag(name, escape(legal(text))) for name, text in facts.items())
    return xml.tag("THE-HEADER", xml.tag("REQ-IF-HEADER", *lines, IDENTIFIER=identifier(title)))


def _elements(result: Result) -> Iterator[_Row]:
    model, hazards = result.study.model, dict[str, dict[str, None]]()
    standard = model.standard
    for goal in model.goals:
        for event in model.events_of(goal):
            hazards.setdefault(model.element_of[event], {})[goal.hazard.name] = None
    for name in model.costs:
        rank, original = result.ranks[name], model.inherited[name]
        text = result.study.describe("element", name).text
        level = standard.labelled(standard.notation(rank, original))
        yield {
            _ID: name,
            ELEMENT: name,
            _TEXT: f"{name}{f' ({text})' if text else ''} shall be developed to {level}.",
            standard.label: standard.levels[rank],
            f"Original {standard.label}": standard.levels[original] if rank < original else "",
            "Hazards": "; ".join(hazards.get(name, ())),
        }


def _claim(claim: Claim, result: Result) -> _Row:
    sides = ["{" + ", ".join(side) + "}" for side in claim.sides]
    text = f"The groups {' and '.join(sides)} shall be independent of each other."
    if claim.host:
        text = f"On {claim.host}, {sides[0]} shall be unable to interfere with {sides[1]}."
    return {
        _ID: claim.id,
        _TEXT: text,
        result.study.model.standard.label: claim.required_at,
        "Hazards": "; ".join(claim.hazards),
        "Status": claim.status,
    }
