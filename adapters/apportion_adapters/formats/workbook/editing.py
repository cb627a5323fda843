"""Adding sheets to a workbook, or replacing them, without loading the rest.

Only the workbook part, its relationships, the content types and the styles are rewritten, and
the calculation chain is dropped. Every other part is copied byte for byte.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Iterable
from itertools import count

from lxml import etree

from apportion.sdk import Source
from apportion_adapters.formats.workbook.excel_tables import Address, ExcelTable, tables_on
from apportion_adapters.formats.workbook.merging import merge
from apportion_adapters.formats.workbook.package import Package, links_part, part_name
from apportion_adapters.formats.workbook.page import Page
from apportion_adapters.formats.workbook.parts_xml import child_in_order, element, serialised
from apportion_adapters.formats.workbook.sheet_xml import filtered, sheet_xml
from apportion_adapters.formats.workbook.styles_part import Styles
from apportion_adapters.helpers.xml_files import Node

_CONTENT_TYPES = "[Content_Types].xml"
_SPREADSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_ORDER = "sheets functionGroups externalReferences definedNames calcPr".split()
_FILTER, _PRINT_TITLES = "_xlnm._FilterDatabase", "_xlnm.Print_Titles"


def new_workbook(pages: list[Page]) -> bytes:
    """A workbook of these pages alone."""
    from openpyxl import Workbook

    blank, data = Workbook(), io.BytesIO()
    blank.worksheets[0].title, blank.properties.creator = pages[0].name, "apportion"
    blank.save(data)
    editor = Editor(Package(Source("a new workbook", data.getvalue())))
    for page in pages:
        editor.put(page, is_selected=page is pages[0])
    editor.calculate_always()
    return editor.save()


class Editor:
    """Collects changes to one package."""

    def __init__(self, package: Package) -> None:
        self._package, self._main = package, package.main
        self._roots = {
            part: package.parse(part)
            for part in (_CONTENT_TYPES, self._main, links_part(self._main))
        }
        self._types, self._book, self._links = self._roots.values()
        self._written: dict[str, bytes] = {}
        self._dropped: set[str] = set()
        self._sheets = package.sheets()
        self._tabs = child_in_order(self._book, "sheets", _ORDER)
        keys = (str(key) for tab in self._tabs for key in tab.attrib)
        self._id_key = next(key for key in keys if key.endswith("}id"))
        if styles := package.part_of_kind("styles"):
            self._roots[styles] = package.parse(styles)
        else:
            self._drop("styles")
            styles, _ = self._add_part("styles", "styles")
            namespace = etree.QName(self._book).namespace or ""
            self._roots[styles] = etree.fromstring(f'<styleSheet xmlns="{namespace}"/>')
        self._styles = Styles(self._roots[styles])
        self._drop("calcChain")  # it lists the formulas, and Excel makes it anew

    def put(self, page: Page, *, is_selected: bool = False) -> None:
        """Replace the sheet of this name, or add one after the last.

        So every sheet keeps its number, on which defined names, macros and the active tab rely.
        """
        namespace = etree.QName(self._book).namespace or ""
        names = [tab.get("name") for tab in self._tabs.iterfind("{*}sheet")]
        if page.name in names:
            position = names.index(page.name)
            part = self._sheets[position].link.part
        else:
            position, (part, link) = len(names), self._add_part("worksheet", "worksheets/sheet")
            number = 1 + max(int(tab.get("sheetId", 0)) for tab in self._tabs.iterfind("{*}sheet"))
            self._tabs.append(element(self._book, "sheet", name=page.name, sheetId=number))
            self._tabs[-1].set(self._id_key, link)
        tables = tables_on(self._package, part) if page.earlier else []
        moved = self._fit_tables(tables, page)
        xml = sheet_xml(page, namespace, self._styles, is_selected=is_selected)
        if page.earlier:
            old = self._package.parse(part)
            with self._package.damage_as_error():
                merge(old, etree.fromstring(xml), page, moved)
            xml = serialised(old)
        self._written[part] = xml
        buttons = "" if tables else filtered(page)  # an Excel table has its own
        self._define(position, _FILTER, page, re.sub(r"(\d+|[A-Z]+)", r"$\1", buttons))
        self._define(
            position, _PRINT_TITLES, page, "${0}:${0}".format(*page.table) if page.table else ""
        )

    def calculate_always(self) -> bool:
        """Calculate on opening and after each edit. Returns whether the mode was manual."""
        settings = child_in_order(self._book, "calcPr", _ORDER)
        settings.set("fullCalcOnLoad", "1")
        if was_manual := settings.get("calcMode") == "manual":
            settings.set("calcMode", "auto")
        return was_manual

    def drop_macros(self) -> bool:
        """Make it a plain .xlsx workbook. Returns whether it had macros."""
        usual = posixpath.join(posixpath.dirname(self._main), "vbaProject.bin")
        had_macros = bool(self._package.part_of_kind("vbaProject")) or self._package.has(usual)
        self._drop("vbaProject")
        self._dropped.add(part_name(usual))
        self._declare(self._main, f"{_SPREADSHEET}.sheet.main+xml")
        return had_macros

    def save(self) -> bytes:
        """The new package."""
        archive = self._package.archive
        changed = self._written | {part: serialised(root) for part, root in self._roots.items()}
        parts = {part.casefold(): part for part in changed}
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w") as new, self._package.damage_as_error():
            for info in archive.infolist():
                name = part_name(info.filename)
                if name not in self._dropped:
                    own = changed.pop(parts.get(name, ""), None) or archive.read(info)
                    _store(new, zipfile.ZipInfo(info.filename, info.date_time), own)
            for part, own in changed.items():
                _store(new, zipfile.ZipInfo(part), own)
        return data.getvalue()

    def _fit_tables(self, tables: list[ExcelTable], page: Page) -> dict[Address, int]:
        """Fit the user's Excel tables to a page. Return the new line of each cell that moves."""
        moved: dict[Address, int] = {}
        for table in tables:
            if table.is_rewritten_by(page):
                moved |= table.follow(page, [other.area for other in tables if other is not table])
                self._written[table.part] = serialised(table.root)
        return moved

    def _add_part(self, kind: str, stem: str) -> tuple[str, str]:
        """Make room for a new part of the workbook. Returns its name and its relationship's ID."""
        folder = posixpath.dirname(self._main)
        taken = {link.part.casefold() for link in self._package.links(self._main)}
        taken |= {part.casefold() for part in self._written}
        for number in count(kind != "styles"):
            target = f"{stem}{number or ''}.xml"
            part = posixpath.join(folder, target)
            if part.casefold() not in taken and not any(
                map(self._package.has, (part, links_part(part)))
            ):
                break
        used = {node.get("Id") for node in self._links}
        link = next(own for number in count(1) if (own := f"rId{number}") not in used)
        family = self._id_key[1:].partition("}")[0]
        self._links.append(
            element(self._links, "Relationship", Id=link, Type=f"{family}/{kind}", Target=target)
        )
        self._declare(part, f"{_SPREADSHEET}.{kind}+xml")
        return part, link

    def _declare(self, part: str, content_type: str) -> None:
        self._undeclare([part])
        self._types.append(
            element(self._types, "Override", PartName=f"/{part}", ContentType=content_type)
        )

    def _undeclare(self, parts: Iterable[str]) -> None:
        names = set(map(part_name, parts))
        _remove(own for own in self._types if part_name(own.get("PartName", "")) in names)

    def _drop(self, kind: str) -> None:
        """Take out the workbook's part of a kind, with the parts that only it refers to."""
        for link in (own for own in self._package.links(self._main) if own.kind == kind):
            parts = [link.part, links_part(link.part)]
            parts += [own.part for own in self._package.links(link.part)]
            self._dropped.update(map(part_name, parts))
            self._undeclare(parts)
            _remove(node for node in self._links if node.get("Id") == link.id)

    def _define(self, position: int, name: str, page: Page, cells: str) -> None:
        """Set the name by which Excel knows a sheet's filter, or its titles for printing."""
        names = child_in_order(self._book, "definedNames", _ORDER)
        _remove(
            own
            for own in names
            if (own.get("name"), own.get("localSheetId")) == (name, str(position))
        )
        if cells:
            hidden = {"hidden": 1} if name == _FILTER else {}
            names.append(element(names, "definedName", name=name, localSheetId=position, **hidden))
            names[-1].text = page.prefix + cells
        _remove([] if len(names) else [names])


def _remove(nodes: Iterable[Node]) -> None:
    for node in list(nodes):
        if (parent := node.getparent()) is not None:
            parent.remove(node)


def _store(archive: zipfile.ZipFile, info: zipfile.ZipInfo, data: bytes) -> None:
    # For a large sheet, the usual level would take longer than all else.
    archive.writestr(info, data, zipfile.ZIP_DEFLATED, 3 if len(data) > 2**20 else 6)
