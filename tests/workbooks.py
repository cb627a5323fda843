"""Making, editing and examining workbooks, with no help from the product."""

import posixpath
import re
import struct
import subprocess
import zipfile
from contextlib import closing
from pathlib import Path
from urllib.parse import unquote

import openpyxl
from lxml import etree

from conftest import program

CUT_SETS = [["Hazard", "ASIL", "Event 1", "Event 2"], ["H", "D", "x", "y"]]


def book(name="in.xlsx", merge=(), **sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for title, rows in sheets.items():
        sheet = made.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for title, cells in merge:
        made[title].merge_cells(cells)
    made.save(name)
    return name


def edit(name, change, new=None):
    made = openpyxl.load_workbook(name)
    change(made)
    made.save(new or name)


def records(name, sheet):
    """The rows of a sheet, each by the titles in its first."""
    titles, *rows = openpyxl.load_workbook(name, data_only=True)[sheet].values
    return [dict(zip(titles, row, strict=True)) for row in rows]


def enter(name, sheet, key, **values):
    """Type values under their titles, in the row that starts with a key."""

    def change(made):
        titles, *rows = made[sheet].rows
        (row,) = (own for own in rows if own[0].value == key)
        for title, value in values.items():
            row[[cell.value for cell in titles].index(title.replace("_", " "))].value = value

    edit(name, change)


def through_libreoffice(*names, ending="xlsx"):
    profile = f"-env:UserInstallation={Path('profile').absolute().as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", ending]
    subprocess.run([*command, "--outdir", "saved", *names], check=True, capture_output=True)
    return [f"saved/{Path(name).stem}.{ending}" for name in names]


def set_libreoffice_language(language):
    """Make LibreOffice read and show numbers as in a country, in the present folder's profile."""
    setting = f'<prop oor:name="ooSetupSystemLocale"><value>{language}</value></prop>'
    Path("profile/user").mkdir(parents=True, exist_ok=True)
    Path("profile/user/registrymodifications.xcu").write_text(
        '<oor:items xmlns:oor="http://openoffice.org/2001/registry">'
        f'<item oor:path="/org.openoffice.Setup/L10N">{setting}</item></oor:items>'
    )


def verdict(name):
    with closing(openpyxl.load_workbook(name, data_only=True, read_only=True)) as made:
        rows = list(made["Check"].values)
    cost = rows[2][1] if len(rows[2]) > 1 else None
    return rows[1][1], cost, sum(row[0] != "ok" for row in rows[8:])


def parts_of(name):
    with zipfile.ZipFile(name) as archive:
        return {part: archive.read(part) for part in archive.namelist()}


def save_parts(name, parts):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for part, data in parts.items():
            archive.writestr(part, data)
    return name


def with_cut_sets(parts):
    """The parts of a workbook, with one more sheet that holds CUT_SETS."""
    main, links, types = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
    roots = {part: etree.fromstring(parts[part]) for part in (main, links, types)}
    sheets = roots[main].find("{*}sheets")
    key = next(key for key in sheets[0].attrib if key.endswith("}id"))
    etree.SubElement(sheets, sheets[0].tag, {"name": "Logic", "sheetId": "900", key: "logic"})
    link = {"Id": "logic", "Type": f"{key[1:-3]}/worksheet", "Target": "worksheets/logic.xml"}
    etree.SubElement(roots[links], roots[links][0].tag, link)
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
    override = {"PartName": "/xl/worksheets/logic.xml", "ContentType": kind}
    etree.SubElement(roots[types], roots[types].find("{*}Override").tag, override)
    cells = ("".join(f'<c t="inlineStr"><is><t>{t}</t></is></c>' for t in row) for row in CUT_SETS)
    rows = "".join(f"<row>{own}</row>" for own in cells)
    namespace = etree.QName(sheets).namespace
    sheet = f'<worksheet xmlns="{namespace}"><sheetData>{rows}</sheetData></worksheet>'
    edited = {part: etree.tostring(root) for part, root in roots.items()}
    return parts | edited | {"xl/worksheets/logic.xml": sheet.encode()}


def dangling(parts):
    """Relationships and content types with no part, and parts with no content type."""
    types = etree.fromstring(parts["[Content_Types].xml"])
    named = {node.get("PartName")[1:] for node in types.iterfind("{*}Override")}
    endings = {node.get("Extension") for node in types.iterfind("{*}Default")} - {"xml"}
    found = named - parts.keys()
    found |= {p for p in parts if p not in named and p.rpartition(".")[2] not in endings}
    for part in (own for own in parts if own.endswith(".rels")):
        folder = posixpath.dirname(posixpath.dirname(part))
        for link in etree.fromstring(parts[part]):
            target = posixpath.normpath(posixpath.join("/", folder, unquote(link.get("Target"))))
            if link.get("TargetMode") != "External" and target[1:] not in parts:
                found.add(target)
    return found


def without_saved_values(name, new):
    """A copy in which no formula has a value, so that LibreOffice must work each out."""
    parts = {
        part: re.sub(rb"(</(?:\w+:)?f>)<((?:\w+:)?v)>[^<]*</\2>", rb"\1", data)
        for part, data in parts_of(name).items()
    }
    return save_parts(new, parts)


def binary_workbook(name, rows):
    """The least .xlsb file that holds these rows of text. LibreOffice cannot write one."""

    def record(kind, body=b""):
        number = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return number + bytes([len(body)]) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(0x81) + record(0x94, struct.pack("<4I", 0, len(rows), 0, 9)) + record(0x91)
    for line, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", line) + bytes(13))
        sheet += b"".join(record(6, struct.pack("<2I", c, 0) + text(t)) for c, t in enumerate(row))
    tab = record(0x9C, struct.pack("<2I", 0, 1) + text("rId1") + text("Logic"))
    family = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    def links(kind, target):
        link = f'<Relationship Id="rId1" Type="{family}/{kind}" Target="{target}"/>'
        return f"<Relationships>{link}</Relationships>"

    parts = {
        "_rels/.rels": links("officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": record(0x83) + record(0x8F) + tab + record(0x90) + record(0x84),
        "xl/_rels/workbook.bin.rels": links("worksheet", "worksheets/sheet1.bin"),
        "xl/worksheets/sheet1.bin": sheet + record(0x92) + record(0x82),
    }
    return save_parts(name, parts)
