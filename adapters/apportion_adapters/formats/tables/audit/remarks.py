"""Text in words: comments, notes and prose. It is never understood, so it is judged by its names.

A remark is asked about if it mentions a level above a target, ties elements together, or says of an
element what would take away its credit. So is every comment that is a sentence, if it stands beside
an element or a redundancy: it may overrule its row in words that no list knows.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from apportion.sdk import Answer, Place, Question, some
from apportion_adapters.formats.tables.asking import brief
from apportion_adapters.formats.tables.audit.scope import Scope
from apportion_adapters.formats.tables.audit.texts import Remark, beside_cells, in_table
from apportion_adapters.formats.tables.cells.levels import bare_ranks_mentioned, ranks_mentioned
from apportion_adapters.formats.tables.kinds.targets import target_answer
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.recognising.by_names import EXAMPLE
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import listed
from apportion_adapters.helpers.cell_text import for_people

_TELLING_WORDS = """same, shar, common, identical, dependen, depends, not independent, coupl, both,
    clone, copy, copied, reuse, re-use, cots, carry, legacy, off-the-shelf, frozen, not fitted,
    not yet, not implemented, not installed, not developed, not present, no longer, removed,
    deleted, obsolete, optional, cancel, withdrawn, bypass, disabled, no credit, manual,
    operator, driver,
    pilot, crew, external, environment, weather, condition, at least, at most, maximum, minimum,
    reject, failed, not ok, gleiche, selbe, derselbe, dieselbe, gemeinsam, baugleich, identisch,
    abhängig, entfallen, gestrichen, übernahme, fahrer, bediener, extern, mindestens, höchstens,
    nicht unabh, même, commun, partag, identique, dépend, supprim, conducteur, opérateur, au moins,
    mismo, misma, común, compart, idéntic, eliminad, conductor, operador, al menos, no son indep,
    stesso, stessa, comune, condivis, rimoss, conducente, operatore, almeno, mesmo, mesma, comum,
    samma, gemensam, dezelfde, gedeeld"""
_TELLING_CHARACTERS = "同一|相同|共用|共享|共因|共通|共有|同じ|依存|删除|削除|驾驶员|運転者|外部"
_TELLING = re.compile(rf"(?i)\b(?:{'|'.join(listed(_TELLING_WORDS))})|{_TELLING_CHARACTERS}")
_DENIAL = re.compile(r"(?i)\b(not|non|nicht|pas|no)[ -](ind[eé]pend|indipend|unabh)|不独立")
_FORMATTING = re.compile(
    r"(?i)\b(italic|bold|shaded|highlighted|gr[ae]yed|crossed|struck|"
    r"(in|marked) (red|gr[ae]y|yellow)|"
    r"(red|gr[ae]y|yellow) (rows?|cells?|text|items?)|kursiv|durchge|ausgegraut|grisé|barré|tachad)"
)
_DEFINING = re.compile(r"(?i)[=:]|\b(is|are|means?|shows?|marks?|ist|sind|est|sont|son)\b")
_MOST_SHOWN = 6
_LEVELS_OF_A_LEGEND = 3  # a text that mentions this many levels explains them


class _Finding(NamedTuple):
    remark: Remark
    why: str
    answers: Sequence[Answer] = ()


def is_telling(text: str) -> bool:
    """Tell whether a text has a word by which people deny independence, or a part's development."""
    return bool(_TELLING.search(text))


def questions(
    readings: Sequence[Reading], asked: Mapping[Table, Collection[int]], scope: Scope
) -> Iterator[Question]:
    """Yield one question for each sheet or file that has remarks which may bear on a level.

    The columns that have been `asked` about are left out.
    """
    if not scope.known.hazards:
        return
    by_sheet: dict[Place, list[Reading]] = {}
    for reading in readings:
        table = reading.table
        is_skipped = table.is_chosen and not table.kind
        if not is_skipped and table.recognition.why != EXAMPLE and table.kind != "independence":
            by_sheet.setdefault(table.grid.place, []).append(reading)
    may_matter = partial(_may_matter, scope)
    for on_sheet in by_sheet.values():
        remarks: list[Remark] = []
        for reading in on_sheet:
            remarks += in_table(reading, asked.get(reading.table, ()), scope, may_matter)
        for grid in dict.fromkeys(reading.table.grid for reading in on_sheet):
            remarks += beside_cells(grid, on_sheet, scope)
        findings: dict[str, _Finding] = {}
        for remark in remarks:
            if remark.text not in findings and (finding := _judged(remark, scope)):
                findings[remark.text] = finding
        if findings:
            yield _question(list(findings.values()))


def _question(findings: list[_Finding]) -> Question:
    first = findings[0]
    text = f"the remark '{brief(first.remark.text)}' is not read, but {first.why}"
    if len(findings) > 1:
        others = [f"'{brief(finding.remark.text)}'" for finding in findings[1:]]
        text += f". The same goes for {some(others, 3)}"
    answers = {tuple(a.settings): a for finding in findings[:_MOST_SHOWN] for a in finding.answers}
    shown = [
        [str(finding.remark.place.line), for_people(finding.remark.text)] for finding in findings
    ]
    return Question.open(
        "remark",
        sorted(f"{finding.remark.text}: {finding.why}" for finding in findings),
        f"{text}. Does it bear on a level? If so, state that in a table: dependent elements under "
        "Group, a condition under Kind, a lowest level under Min",
        first.remark.place,
        list(answers.values())[:_MOST_SHOWN],
        as_it_is="No, or the tables state it already",
        cells=[["Row", "Remark"], *shown],
        is_exhaustive=False,
    )


def _may_matter(scope: Scope, text: str) -> bool:
    """Tell whether a text has any of the names, levels or words that `_judged` goes by."""
    standard = scope.known.standard
    has_level = standard and (
        ranks_mentioned(text, standard) or bare_ranks_mentioned(text, standard)
    )
    return bool(
        has_level
        or is_telling(text)
        or _FORMATTING.search(text)
        or _DENIAL.search(text)
        or scope.elements_in(text)
    )


def _judged(remark: Remark, scope: Scope) -> _Finding | None:
    """Return why a remark may bear on a level, if it may."""
    text, known = remark.text, scope.known
    if text in remark.elements:
        return None
    mentioned = scope.elements_in(text)
    together = list(dict.fromkeys([*remark.elements, *mentioned]))
    # An event and its own component are one element.
    events = [name for name in together if name in known.events] or together
    names_another = len(events) > max(1, len(remark.elements))
    if events and known.conditions >= set(events):  # they have no level, and lend no credit
        return _about_a_level(remark, mentioned, scope) if remark.hazards else None
    if remark.is_reason:  # it is about what its row states, unless it goes beyond that
        is_beyond = names_another and not _are_grouped(events, scope)
        return _Finding(remark, f"it ties '{events[0]}' to '{events[-1]}'") if is_beyond else None
    if finding := _about_a_level(remark, mentioned, scope):
        return finding
    if len(events) > 1 and (len(mentioned) > 1 or (names_another and remark.is_beside_one_element)):
        return _Finding(remark, f"it ties '{events[0]}' to '{events[-1]}'")
    if remark.is_comment and remark.gate:
        return _Finding(remark, f"it may overrule the gate '{remark.gate}'")
    if together and (is_telling(text) or remark.is_comment):
        why = f"it may bear on the level of '{together[0]}', or on the credit taken for it"
        answer = Answer(f"'{events[0]}' is a condition", [("condition", events[0])])
        return _Finding(remark, why, [answer] if len(events) == 1 and is_telling(text) else [])
    if _DENIAL.search(text):
        return _Finding(remark, "it denies that something is independent")
    has_level = known.standard and ranks_mentioned(text, known.standard)
    if _FORMATTING.search(text) and (_DEFINING.search(text) or has_level):
        return _Finding(remark, "it gives a meaning to how cells look, which is not seen here")
    return None


def _are_grouped(elements: Collection[str], scope: Scope) -> bool:
    groups = (group for reading in scope.readings for group in reading.statements.dependencies)
    return any(set(group.members).issuperset(elements) for group in groups)


def _about_a_level(remark: Remark, mentioned: Sequence[str], scope: Scope) -> _Finding | None:
    standard = scope.known.standard
    if not standard:
        return None
    named_hazards = scope.hazards_in(remark.text)
    hazards = named_hazards or remark.hazards
    ranks = set(ranks_mentioned(remark.text, standard))
    is_about_hazard = remark.is_note or remark.is_comment or named_hazards
    if hazards and not mentioned and is_about_hazard:
        ranks.update(bare_ranks_mentioned(remark.text, standard))
    if not 0 < len(ranks) < _LEVELS_OF_A_LEGEND:
        return None
    level = standard.labelled(standard.levels[max(ranks)])
    if higher := [hazard for hazard in hazards if scope.is_above(max(ranks), [hazard])]:
        answer = target_answer(dict.fromkeys(higher, level), f"{some(higher, 3)} is {level}")
        return _Finding(remark, f"it mentions {level}, above the target of '{higher[0]}'", [answer])
    elements = remark.elements if remark.is_beside_one_element else mentioned
    if elements and not hazards:
        return _Finding(remark, f"it mentions {level} for '{elements[0]}'")
    return None
