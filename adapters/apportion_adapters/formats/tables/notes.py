"""Rows of a table that are no data: captions, notes and totals, and what they give away."""

from __future__ import annotations

import re
from collections.abc import Collection

from apportion import InputError
from apportion.sdk import Draft, standards
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import NUMBER, Row, for_people, is_date, unreadable

_TOTAL = re.compile(r"(?i)(sub|grand )?total|sum|summe|gesamt|somme|合计|总计|小计")
_NOTE_START = re.compile(
    r"(?i)(notes?|nb|remarks?|comments?|legend|source|status|hinweis|anmerkung|bemerkung|remarque|"
    r"nota|注|备注)\s*\d*\s*[:\uff1a.)]|(checked|approved|prepared|reviewed|released|generated|"
    r"printed|geprüft|erstellt|freigegeben|vérifié|approuvé)\s|end of |[*#]+\s|\(?\d\)\s|"
    r"(page|seite|blatt) \d+ ?(/|of|von|sur|$)"
)
_SOME_OF = re.compile(r"(?i)(?:displaying|showing|shown|listing|top|first)\W+([\d,]+) of ([\d,]+)")
_COUNT = re.compile(
    r"(?i)^(?:(?:total )?(?:number|no\.?) of |total )(?:minimal )?cut ?sets\W+([\d,]+)$"
    r"|^(?:total\W+)?([\d,]+) (?:minimal )?cut ?sets(?: in total| found)?\W*$"
)
_CUT_OFF = re.compile(
    r"(?i)^(\.\.\.|\u2026)$|truncat|cut.?off|\bmore (minimal )?cut ?sets|not (shown|listed)|"
    r"\btop \d+|max(imum|\.)? order|order limit|abgeschnitten|tronqu"
)
_ROWS_LOOKED_AT = 2000  # at each end of a long table


def is_sentence(text: str) -> bool:
    """Whether a text reads as a remark rather than as a name."""
    words = len(text.split())
    is_closed = (
        text.endswith((".", "\u3002"))
        and not text.endswith("..")
        and (words > 2 or not text.isascii())
    )
    return (
        bool(_NOTE_START.match(text)) or is_closed or words > 7 or bool(re.search(r"\w:\s\S", text))
    )


def set_notes_aside(
    table: Table, names: Collection[int], known: Collection[str], draft: Draft
) -> None:
    """Take notes and totals out of the rows. In the columns `names`, one could be an event."""
    count = len(table.rows)
    looked_at = sorted(
        {*range(min(count, _ROWS_LOOKED_AT)), *range(max(0, count - _ROWS_LOOKED_AT), count)}
    )
    footer = _start_of_footer(table)
    aside = set()
    for index in looked_at:
        if _is_plainly_data(row := table.rows[index], names):
            continue
        place = table.place.at(table.lines[index])
        if any(cell in known or (unreadable(cell) and not is_date(cell)) for cell in row):
            continue
        if why := _why_no_data(table, index, names, index >= footer):
            aside.add(index)
            table.leave_row(table.lines[index], row, why)
            if (
                why == "a note"
                and (text := next((row[c] for c in names if row[c]), ""))
                and not _NOTE_START.match(text)
            ):
                message = f"'{for_people(text)}' is read as a note, not as an event"
                draft.warn(f"{message}; if it is one, name it with --failure", place)
    if aside:
        table.rows = [row for index, row in enumerate(table.rows) if index not in aside]
        table.lines = [line for index, line in enumerate(table.lines) if index not in aside]


def _is_plainly_data(row: Row, names: Collection[int]) -> bool:
    """Several texts, none with a space or a colon, and a name after the first: no note or total."""
    first, whole = next(iter(names), 0), "".join(row)
    is_named = first > 0 and bool(row[0]) and row[first][:1].isalpha() and row[first] != row[0]
    return (
        is_named and len(set(row)) > 3 and " " not in whole and ":" not in whole and whole.isascii()
    )


def _start_of_footer(table: Table) -> int:
    """Where the last rows begin that hold one text each, or a label and its value."""
    start = len(table.rows)
    while start and _is_lone(table.rows[start - 1]):
        start -= 1
    return start


def _is_lone(row: Row) -> bool:
    texts = list(dict.fromkeys(filter(None, row)))
    return len(texts) == 1 or (len(texts) <= 4 and texts[0].endswith((":", "\uff1a")))


def _why_no_data(table: Table, index: int, names: Collection[int], in_footer: bool) -> str:
    row = table.rows[index]
    texts = list(dict.fromkeys(filter(None, row)))
    if any(_SOME_OF.search(text) or _COUNT.search(text) for text in texts):
        return "a count of the rows"
    is_total = _TOTAL.fullmatch(texts[0].rstrip(": ")) and all(map(NUMBER.fullmatch, texts[1:]))
    if is_total and (len(texts) > 1 or row.index(texts[0]) not in names):
        return "a total"
    if all(
        not row[c] or table.roles[c] in ("description", "attribute", "reason")
        for c in range(len(row))
    ):
        return "a remark"
    if not _is_lone(row):
        return ""
    text, column = texts[0], row.index(texts[0])
    if _CUT_OFF.fullmatch(text) or (len(texts) > 1 and column not in names) or row.count(text) > 2:
        return "a note"
    lines = table.lines
    is_apart = in_footer and any(
        table.grid.has_gap(lines[i - 1], lines[i])
        for i in range(max(1, _start_of_footer(table)), index + 1)
    )
    if column in names:
        # Here a note would pass for an event, but an event must not be lost as a note either.
        stands_out = " " in text and not any(
            " " in other[column] for other in table.rows[:index] if not is_sentence(other[column])
        )
        is_label = _NOTE_START.match(text) or _TOTAL.fullmatch(text)
        is_note = is_label or (is_apart and (stands_out or is_sentence(text)))
        return "a note" if in_footer and is_note else ""
    heads_rows = index + 1 < len(lines) and not table.rows[index + 1][column]
    if (
        _NOTE_START.match(text)
        or (is_apart and " " in text)
        or (is_sentence(text) and not heads_rows)
    ):
        return "a note"
    return ""


def heed_notes(table: Table, cut_sets: int, draft: Draft) -> None:
    """Refuse a list of cut sets that its own notes show to be incomplete."""
    for line, row in table.aside:
        text, place = (
            " ".join(dict.fromkeys(filter(None, map(for_people, row)))),
            table.place.at(line),
        )
        if text.startswith("Warning: ") and re.search("too low|for a condition", text):
            draft.caveats.append(text.removeprefix("Warning: "))  # as `cutsets` wrote it
        elif stated := _SOME_OF.search(text) or _COUNT.search(text):
            if {int(number.replace(",", "")) for number in stated.groups() if number} != {cut_sets}:
                raise InputError(
                    f"the list is incomplete: it says '{stated[0].strip()}', and holds "
                    f"{cut_sets:,} cut sets. Export all of them, or give the tree",
                    place,
                )
        elif _CUT_OFF.search(text):
            message = (
                f"the list says '{text[:80]}'; if cut sets are left out, levels may be too low"
            )
            draft.caveats.append(place.says(message))


def refuse_data_above(table: Table, events: Collection[str]) -> None:
    """Sorting a sheet can move its header down, and rows above it must not pass for captions."""
    for line, row in table.aside:
        if line > table.place.line or len(set(row) - {""}) < 2 or any(c.endswith(":") for c in row):
            continue
        cells = dict(enumerate(row))
        keys = [
            cells.get(c, "")
            for c in table.columns("level", "relation", "type")
            if len(set(row) - {""}) > 2
        ]
        is_level = any(standard.rank(key) is not None for key in keys for standard in standards())
        is_operator = any(key.upper() in ("<", "<=", "=", ">=", ">", "AND", "OR") for key in keys)
        is_event = any(cells.get(column) in events for column in table.columns("member", "input"))
        if is_level or is_operator or is_event:
            message = (
                f"this looks like data, but the header is below it, in line {table.place.line}"
            )
            raise InputError(message, table.place.at(line))
