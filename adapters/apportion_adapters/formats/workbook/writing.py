"""`-o FILE.xlsx`: a workbook that is a whole study, with its result."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from apportion import InputError, Result, Study
from apportion.sdk import Findings, Output, Source, UnsupportedError
from apportion_adapters.formats.tables.register import refuse_loss
from apportion_adapters.formats.tables.words import Words
from apportion_adapters.formats.workbook.check_data import CheckData
from apportion_adapters.formats.workbook.check_sheet import put_check, put_no_check
from apportion_adapters.formats.workbook.editing import Editor, new_workbook
from apportion_adapters.formats.workbook.findings_sheet import put_findings
from apportion_adapters.formats.workbook.marks import CHECK, CHECK_DATA, SUMMARY
from apportion_adapters.formats.workbook.package import Package
from apportion_adapters.formats.workbook.page import Page
from apportion_adapters.formats.workbook.pages import Pages, registers_in
from apportion_adapters.formats.workbook.recognition import is_editable
from apportion_adapters.formats.workbook.register_sheet import put_register
from apportion_adapters.formats.workbook.result_sheets import (
    put_allocation,
    put_claims,
    put_summary,
)
from apportion_adapters.formats.workbook.study_sheets import add_study


def render(result: Result, output: Output) -> bytes:
    """Add to the user's workbook if an input is one. Otherwise write a new one."""
    if not output.replaces and output.path.is_file():
        _keep_answers(result, output)
    return _workbook(result.study, output, partial(_pages, result, output))


def render_findings(study: Study, findings: Findings, output: Output) -> bytes:
    """Likewise, with the sheet of one analysis alone."""
    if not output.replaces and output.path.is_file():
        _keep_study(output)

    def sheets(pages: Pages, _original: Source | None) -> list[Page]:
        put_findings(pages, findings)
        for page in pages.all:
            page.is_draft = bool(findings.questions)
        return pages.all

    return _workbook(study, output, sheets)


def _workbook(
    study: Study, output: Output, sheets: Callable[[Pages, Source | None], list[Page]]
) -> bytes:
    sources = study.origin.sources if study.origin else ()
    original = output.replaces or next(filter(is_editable, sources), None)
    if output.path.suffix.lower() == ".xlsm" and not (
        original and original.name.lower().endswith(".xlsm")
    ):
        raise UnsupportedError(".xlsm is written only from an .xlsm input; write .xlsx")
    if original is None:
        return new_workbook(sheets(Pages(None, output.warnings), None))
    package = Package(original)
    if output.replaces:
        _refuse_protected(package)
    pages = sheets(Pages(package, output.warnings), original)
    with package.damage_as_error():
        editor = Editor(package)
        for page in pages:
            editor.put(page)
    _finish(editor, package, output)
    return editor.save()


def _pages(result: Result, output: Output, pages: Pages, original: Source | None) -> list[Page]:
    """All of apportion's sheets. An earlier one is never removed, as formulas may refer to it."""
    words, summary = Words(result.study), pages.page("Summary", SUMMARY)
    has_levels = bool(result.ranks)
    allocation = (
        pages.page("Allocation", "allocation") if has_levels or pages.has("allocation") else None
    )
    check = pages.page("Check", CHECK) if has_levels or pages.has(CHECK) else None
    has_register = result.is_sound or result.study.register or pages.has("register")
    register = pages.page("Independence", "register") if has_register else None
    claims = pages.page("Claims", "claims") if result.is_sound or pages.has("claims") else None
    kept = original.name if original else None
    names = add_study(pages, result, kept, words)
    if register:
        put_register(register, result, kept, output.budget.part(output.budget.left * 0.8))
        names["Independence"] = register.name
    if allocation:
        placed = put_allocation(allocation, result, output.budget, words)
    if allocation and check and has_levels:
        data = CheckData(pages.page("Check data", CHECK_DATA), result, allocation, placed, words)
        put_check(check, result, data, output.budget, words)
        names |= {"Allocation": allocation.name, "Check": check.name}
    elif check:
        put_no_check(check)
    if claims:
        put_claims(claims, result, output.budget, words)
    for findings in result.findings:
        put_findings(pages, findings)
    put_summary(summary, result, names, words)
    for page in pages.all:
        page.is_draft = bool(result.questions)
    return pages.all


def _keep_answers(result: Result, output: Output) -> None:
    """A workbook that is no input is overwritten, unless someone has answered claims in it."""
    try:
        old = Source.read(output.path)
        grids = registers_in(Package(old)) if is_editable(old) else []
    except InputError:
        return
    if grids:
        result.register(output.budget.part(output.budget.left * 0.8))
        refuse_loss(grids, result, old.place)


def _keep_study(output: Output) -> None:
    """The sheet of one analysis must not take the place of a workbook with an allocation."""
    with suppress(InputError):
        if is_editable(old := Source.read(output.path)) and Pages(Package(old), []).has(SUMMARY):
            message = "it holds an allocation; give it as an input, or write to another file"
            raise UnsupportedError(old.place.says(message))


def _refuse_protected(package: Package) -> None:
    book = package.parse(package.main)
    locks = (node.get("lockStructure") for node in book.iterfind("{*}workbookProtection"))
    keys = {key for node in book.iterfind("{*}fileSharing") for key in node.attrib}
    if {"1", "true"} & {*locks} or {"reservationPassword", "hashValue"} & keys:
        raise UnsupportedError(
            package.source.place.says(
                "the workbook is protected against changes, so it is not overwritten; lift the "
                "protection, or write to another file"
            )
        )


def _finish(editor: Editor, package: Package, output: Output) -> None:
    """The changes to the workbook as a whole. The user is told of each."""
    name = output.path.name
    if editor.calculate_always():
        output.warnings.append(
            f"{name} now calculates automatically; in manual mode, Check would not follow edits"
        )
    if not output.replaces and output.path.suffix.lower() != ".xlsm":
        if any("acrosheet" in sheet.link.kind for sheet in package.sheets()):
            raise UnsupportedError(f"{package.source.name} has macro sheets; write .xlsm")
        if editor.drop_macros():
            output.warnings.append(
                f"{name} lacks the macros of {package.source.name}; write .xlsm to keep them"
            )
    if any(link.kind == "origin" for link in package.links("")):
        output.warnings.append(
            f"the digital signature does not hold for {name} any more; sign it again"
        )
