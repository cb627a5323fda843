"""A study and a result as tables that read back unchanged."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from apportion import Result, Study
from apportion.sdk import Question, shown
from apportion_adapters.formats.tables.kinds.allocation import baseline_sheet
from apportion_adapters.formats.tables.kinds.catalogue import all_kinds
from apportion_adapters.formats.tables.kinds.settings import settings_sheet
from apportion_adapters.formats.tables.recognising.by_header import vocabulary
from apportion_adapters.formats.tables.sheets import Cell, Sheet
from apportion_adapters.formats.tables.stated import Stated

_ORDER = ("hazards", "cut sets", "gates", "elements", "constraints", "dependencies", "independence")
"""The order in which an engineer reads them. The tables of plugins follow."""


class StudyTables:
    """The tables of a study. Records that came from the file `kept` are there already."""

    def __init__(self, study: Study, kept: str | None = None) -> None:
        self._stated = Stated(study, kept, vocabulary().field_of)

    def sheets(self) -> list[Sheet]:
        """Return a table of each built-in kind, which may be empty, and those of plugins."""
        writers = {kind.name: kind.write for kind in all_kinds() if kind.write}
        built_in = [writers.pop(name)(self._stated) for name in _ORDER]
        of_plugins = (write(self._stated) for write in writers.values())
        return [*built_in, *(sheet for sheet in of_plugins if sheet.rows)]

    def baseline(self) -> Sheet:
        """Return the agreed allocation."""
        return baseline_sheet(self._stated)

    def settings(
        self, options: Mapping[str, Any], asked: Sequence[Question] | None = None
    ) -> Sheet:
        """Return the study's options and those of the run. `asked` are the open questions."""
        return settings_sheet(self._stated, options, asked)


def result_rows(result: Result) -> Iterator[Sequence[Cell]]:
    """Yield the allocation or, if there is no valid one, what is wrong."""
    model = result.study.model
    if not result.valid:
        yield "Finding", "Detail", "Place"
        yield from ((v.subject, v.lacks, str(v.place)) for v in result.violations)
        yield from ((cause.text, "in conflict", str(cause.place)) for cause in result.conflict)
        yield from (("warning", warning, "") for warning in result.warnings)
        for event, kind in model.conditions.items():
            yield "condition", f"{event}: {kind.reason}", str(kind.place)
        return
    provisional = [result.verdict().text] if result.questions else []
    warning = "; ".join([*provisional, *result.caveats])
    conditions = "; ".join(f"{event} ({why})" for event, why in model.condition_reasons.items())
    notes = {"Warning": warning, "Conditions, with no level": conditions}
    notes = {title: text for title, text in notes.items() if text}
    yield "Element", model.standard.label, "Notation", "Cost", *notes
    for position, element in enumerate(model.costs):
        rank = result.ranks[element]
        notation = model.standard.notation(rank, model.inherited[element])
        cost = shown(model.costs[element][rank] or Decimal(0))
        # The warning goes with each row, since a row may be copied out alone.
        texts = (
            text if title == "Warning" or not position else "" for title, text in notes.items()
        )
        yield element, model.standard.levels[rank], notation, cost, *texts
