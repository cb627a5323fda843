"""`-o FILE.xlsx`: a workbook that is a whole study, with its result."""

from __future__ import annotations

from decimal import Decimal

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from apportion import Result, Study, __version__
from apportion.sdk import Budget, Output, Source, UnsupportedError, some
from apportion_adapters.scope import NOT_ESTABLISHED
from apportion_adapters.tables.writing import Cell, Sheet, StudyTables
from apportion_adapters.workbook.check_sheet import CheckSheet
from apportion_adapters.workbook.definition import add_definition
from apportion_adapters.workbook.marks import ALLOCATION_END, CLAIMS, SUMMARY
from apportion_adapters.workbook.original import losses, without_results
from apportion_adapters.workbook.recognition import is_workbook
from apportion_adapters.workbook.saved_values import Values
from apportion_adapters.workbook.styling import add_table, add_text

_ALWAYS = ("Elements", "Constraints", "Dependencies")
_MOST_FINDINGS = 100


def render(result: Result, output: Output) -> bytes:
    """Start from the user's workbook if an input is one, and add what it lacks."""
    study, values = result.study, Values()
    books = (
        source for source in (study.origin.sources if study.origin else ()) if is_workbook(source)
    )
    original = output.replaces or next(books, None)
    book = _start(original, output, values)
    tables, standard = StudyTables(study, original.name if original else None), study.model.standard
    for table in tables.sheets():
        if table.rows or (table.name in _ALWAYS and not original):
            add_table(book, table, standard)
    if study.baseline and not _holds_baseline(original, study):
        _replace_baseline(book, tables.baseline(), result)
    add_table(book, tables.settings(result.options), standard)
    add_definition(book, standard)
    front: list[Worksheet] = []
    notes: list[tuple[str, Cell]] = []
    if result.ranks:
        front.append(add_table(book, _allocation(result, output.budget), standard))
        check = CheckSheet(result, book, front[0], values)
        check.write(output.budget)
        front.append(check.sheet)
    if result.valid:
        claims = result.claims(output.budget)
        rows = [(*pair, ", ".join(hazards)) for pair, hazards in claims.hazards.items()]
        incomplete = [] if claims.complete else [("INCOMPLETE: more pairs are needed than these",)]
        front.append(add_table(book, Sheet("Claims", CLAIMS, [*incomplete, *rows]), standard))
        count = (
            f"{len(rows):,}"
            if claims.complete
            else f"INCOMPLETE: more than the {len(rows):,} listed"
        )
        notes.append(("Independence claims", count))
    front.insert(0, add_text(book, "Summary", SUMMARY, _summary(result, notes)))
    for position, sheet in enumerate(front):
        book.move_sheet(sheet, position - book.index(sheet))
    for other in book.worksheets:
        other.sheet_view.tabSelected = other is front[0]
    book.active = 0
    return values.save(book)


def _holds_baseline(original: Source | None, study: Study) -> bool:
    """Whether the baseline is the workbook's own Baseline table, not one given with --baseline."""
    files = {row.place.file for row in study.baseline or ()}
    return bool(
        original and study.origin and not study.origin.baseline and files == {original.name}
    )


def _replace_baseline(book: Workbook, table: Sheet, result: Result) -> None:
    for sheet in book.worksheets:
        if [cell.value for cell in sheet[1]] == list(table.titles):
            book.remove(sheet)
    add_table(book, table, result.study.model.standard)


def _start(original: Source | None, output: Output, values: Values) -> Workbook:
    macros = output.path.suffix.lower() == ".xlsm"
    if macros and not (original and original.name.lower().endswith(".xlsm")):
        raise UnsupportedError(".xlsm is written only from an .xlsm input; write .xlsx")
    if original is None:
        book = Workbook()
        book.remove(book.worksheets[0])
        book.properties.creator = "apportion"
        return book
    book, columns = without_results(original, macros, values)
    if lost := [*losses(original, macros), *columns]:
        message = f"{original.name} holds {some(lost)}, which would be lost or changed"
        if output.replaces:
            raise UnsupportedError(f"{message}, so it is not overwritten; write to another file")
        output.warnings.append(
            f"{message.replace('would be', 'are')} in {output.path.name}; keep the original"
        )
    return book


def _allocation(result: Result, budget: Budget) -> Sheet:
    model, reasons = result.study.model, result.reasons(budget.part(budget.left / 2)).elements
    standard = model.standard
    rows = []
    for key, (element, costs) in enumerate(model.costs.items(), 1):
        rank = result.ranks[element]
        notation = standard.notation(rank, model.inherited[element])
        rows.append((element, standard.levels[rank], notation, costs[rank], reasons[element], key))
    return Sheet("Allocation", ("Element", standard.label, *ALLOCATION_END), rows)


def _summary(result: Result, notes: list[tuple[str, Cell]]) -> list[tuple[str, Cell]]:
    standard = result.study.model.standard
    lines: list[tuple[str, Cell]] = [
        (name, Decimal(text) if name == "Cost" else text) for name, text in result.summary()
    ]
    lines += [("Standard", f"{standard.title} ({standard.label}), by {result.study.by}"), *notes]
    lines += [("Read", result.reading_summary())]
    lines += [("Conflict", str(cause)) for cause in result.conflict]
    lines += [("Violation", str(violation)) for violation in result.violations[:_MOST_FINDINGS]]
    lines += [
        ("Changed", f"{e}: {old or 'new'} to {new or 'gone'}") for e, old, new in result.changes
    ]
    lines += [
        ("Condition", f"{event} gets no level and lends no credit: {why}")
        for event, why in result.study.model.condition_reasons.items()
    ]
    lines += [("Warning", warning) for warning in result.warnings]
    analysis = standard.independence_analysis
    lines += [("Not established", text.format(analysis=analysis)) for text in NOT_ESTABLISHED]
    return [
        *lines,
        ("To try a level", "Change it on the Allocation sheet. The Check sheet follows at once."),
        ("To keep a level", "Enter it under Fixed in the elements table, and solve this workbook."),
        ("Written by", f"apportion {__version__}. This sheet does not follow later edits."),
    ]
