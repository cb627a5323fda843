"""`inspect`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from apportion.api.inspection import Inspection, inspect
from apportion.cli.questions import (
    lead_with_questions,
)
from apportion.cli.reading import options_in
from apportion.render.terminal import (
    print_conditions,
    print_error,
    print_json,
    print_table,
    say,
)
from apportion.study.account import TableUse
from apportion.support.names import counted

_MOST_CELLS_SHOWN = 30


def run_inspect(arguments: Namespace) -> int:
    found = inspect(*arguments.inputs, **options_in(arguments))
    # A question that stopped the reading is printed as the error.
    questions = [question for question in found.questions if found.read or not question.blocks]
    lead_with_questions(arguments, found.warnings, questions)
    if arguments.json:
        print_json(found.to_json())
    else:
        _show(found)
    if not found.read:
        print_error(found.problems[0])
        return 2
    return 1 if arguments.strict and found.questions else 0


def _show(found: Inspection) -> None:
    for table in found.tables:
        _show_table(table)
    if not found.read:
        return
    hazards = [
        (h.name, h.target or "none", h.logic or "none", _brief(h.description), h.target_from)
        for h in found.hazards
    ]
    _print_filled(("Hazard", "Target", "Logic", "Description", "Target from"), hazards)
    elements = [(name, _brief(own.text)) for name, own in found.elements.items()]
    _print_filled(("Element", "Description"), elements)
    print_conditions(found.conditions)
    counts = {"hazard": found.hazards, "element": found.elements, "condition": found.conditions}
    say(", ".join(counted(len(items), noun) for noun, items in counts.items()))
    for problem in found.problems:
        say(f"It cannot be solved yet: {problem.splitlines()[0]}")


def _show_table(table: TableUse) -> None:
    rows = f", {counted(table.rows, 'row')}" if table.rows else ""
    say(
        f"{table.place}: {table.kind or 'not read'}{rows}"
        + (f" ({table.why})" if table.why else "")
    )
    for (field, why), titles in table.by_use().items():
        say(f"  {field or 'left'}{f' ({why})' if why else ''}: {', '.join(map(_brief, titles))}")
    for cell in table.cells[:_MOST_CELLS_SHOWN]:
        say(f'  {cell.where}: {cell.use} "{_brief(cell.text)}" ({cell.why})')
    if len(table.cells) > _MOST_CELLS_SHOWN:
        say(f"  ... and {len(table.cells) - _MOST_CELLS_SHOWN:,} more; --json lists them")
    say()


def _print_filled(titles: tuple[str, ...], rows: Sequence[Sequence[str]]) -> None:
    """Print a table without its empty columns."""
    filled = [column for column in range(len(titles)) if any(row[column] for row in rows)]
    if rows:
        print_table([titles[c] for c in filled], ([row[c] for c in filled] for row in rows))
        say()


def _brief(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 60 else text[:57] + "..."
