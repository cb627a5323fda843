"""Names that may be one event spelled twice, or several, and names that the logic does not have."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher, get_close_matches

from apportion.sdk import Answer, Place, Question, folded, some
from apportion_adapters.formats.tables.asking import brief, excerpt, quoted, text_means
from apportion_adapters.formats.tables.audit.scope import Scope
from apportion_adapters.formats.tables.cells.alternatives import vote_in, written
from apportion_adapters.formats.tables.cells.names import skeleton, slips, tags_in, tokens
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.helpers.cell_text import for_people

_JOINTS = re.compile(r"[,;\n/+&|()\[\]:]|\s(?:-|and|or|und|oder|et|ou)\s", re.IGNORECASE)
_EITHER = re.compile(r"\s(?:or|oder|ou)\s|\s*\|\s*", re.IGNORECASE)
_TWO_NAMES = re.compile(r"([A-ZÀ-Þ]\S{2,}) [a-zà-ÿ]{1,5} ([A-ZÀ-Þ]\S{2,})")  # and a word that joins
_MOST_ANSWERS = 5
_MOST_COMPARED = 200  # finding the nearest name takes time for each pair of names
_MOST_QUESTIONS = 20  # of one sort; one more question then stands for the rest
_LIKENESS_OF_A_SLIP = 0.86


def questions(readings: Sequence[Reading], scope: Scope) -> Iterator[Question]:
    """Yield the questions about the names in the logic, then about those in the other tables."""
    known = scope.known
    in_logic = {name: place for r in reversed(readings) for name, place in r.events.items()}
    doubted = {name: place for name, place in in_logic.items() if name not in known.declared}
    yield from _differing_by_case(readings, in_logic, scope)
    lists = [reading for reading in readings if reading.table.kind != "gates"]
    if listed := {name: text for reading in lists for name, text in reading.listed.items()}:
        yield from _not_on_the_list(in_logic, listed, known.listed)
    yield from _at_most(_spelled_twice(doubted, known.events, known.listed))
    unlisted = {name: place for name, place in doubted.items() if name not in known.listed}
    yield from _at_most(_several_in_one(unlisted, known.events))
    for reading in readings:
        yield from _unmatched(reading, scope)
        yield from _described_twice(reading)
        yield from _struck_out(reading, known.events)


def _differing_by_case(
    readings: Sequence[Reading], in_logic: Mapping[str, Place], scope: Scope
) -> Iterator[Question]:
    """Offer one spelling for two names that the core refuses as differing by case or spacing."""
    hazards = {h.name: h.place for r in reversed(readings) for h in reversed(r.statements.hazards)}
    for sort, names, of_tables in (
        ("hazards", scope.known.targets, hazards),
        ("events", scope.known.events, in_logic),
    ):
        first_like: dict[str, str] = {}
        for name in sorted(names, key=lambda name: (name in of_tables, name)):
            first = first_like.setdefault(folded(name), name)
            if first != name and name in of_tables:
                where = f" (at {of_tables[first]})" if first in of_tables else ""
                harm = ", which would fake a redundancy" if sort == "events" else ""
                text = (
                    f"{sort} '{name}' and '{first}'{where} differ only by case or spacing{harm}. "
                    "Are they one?"
                )
                answers = [text_means(name, first, f"Yes, both are '{first}'")]
                yield Question.blocking("name", [name, first], text, of_tables[name], answers)


def _at_most(asked: Iterator[Question]) -> Iterator[Question]:
    every = list(asked)
    yield from every[:_MOST_QUESTIONS]
    if rest := every[_MOST_QUESTIONS:]:
        text = f"{len(rest):,} more names are in the same doubt, such as this: {rest[0].text}"
        yield Question.open(
            "name",
            [question.id for question in rest],
            text,
            rest[0].place,
            rest[0].answers[:-1],
            as_it_is="All of them are read rightly",
            is_exhaustive=False,
        )


def _spelled_twice(
    doubted: Mapping[str, Place], events: Collection[str], listed: Collection[str]
) -> Iterator[Question]:
    """Ask about two events that differ by punctuation, the order of their words, or a slip."""
    if not doubted:
        return
    pairs = list(slips(events))
    first_like: dict[object, str] = {}
    for event in sorted(events):
        keys: list[object] = [skeleton(event)]
        if " " in event and sum(map(str.isdecimal, words := tokens(event))) < 2 and len(words) < 4:
            keys.append(tuple(sorted(words)))
        pairs += [
            (first, event) for key in keys if (first := first_like.setdefault(key, event)) != event
        ]
    for pair in dict.fromkeys(pairs):
        unsure = [name for name in reversed(pair) if name in doubted and name not in listed]
        if unsure and folded(pair[0]) != folded(pair[1]):  # the core refuses those
            other = pair[0] if unsure[0] == pair[1] else pair[1]
            yield Question.open(
                "name",
                sorted(pair),
                f"'{pair[0]}' and '{pair[1]}' are read as two events. Are they one?",
                doubted[unsure[0]],
                [text_means(unsure[0], other, f"Yes, both are '{other}'")],
                as_it_is="No, they are two",
            )


def _several_in_one(names: Mapping[str, Place], events: Collection[str]) -> Iterator[Question]:
    """Ask about a name that holds other events' names, alternatives or a vote."""
    are_terse = 2 * sum(" " not in event for event in events) > len(events)
    for name, place in names.items():
        if " " not in name and not _JOINTS.search(name):
            continue
        inside, answers = _events_inside(name, events), []
        either = [part.strip(" ()") for part in _EITHER.split(name)]
        are_names = all(part in events or re.search(r"\d|^[A-Z]", part) for part in either)
        if vote := vote_in(name):
            answers.append(text_means(name, written(vote), "It is a vote among these events"))
        elif len(either) > 1 and (inside or are_names):
            answers.append(
                text_means(name, written([e] for e in either), "Any one of them is enough")
            )
        elif are_terse and (joined := _TWO_NAMES.fullmatch(name)):
            either = [joined[1], joined[2]]
            answers.append(text_means(name, written([e] for e in either), "Either is enough"))
            answers.append(text_means(name, "; ".join(either), "Both must fail"))
        elif len(inside) > 1:
            answers.append(
                text_means(name, written([e] for e in inside), "Any one of them is enough")
            )
            answers.append(text_means(name, "; ".join(inside), "All of them must fail"))
        elif inside:
            answers.append(text_means(name, inside[0], f"It is '{inside[0]}'"))
        if answers:
            holds = f"the name of {some(inside)}" if inside else "several names"
            yield Question.open(
                "name",
                ["holds", name],
                f"'{for_people(name)}' is read as an event of its own, although it holds {holds}. "
                "What is it?",
                place,
                answers,
                as_it_is="It is an event of its own",
                is_exhaustive=False,
            )


def _events_inside(name: str, events: Collection[str]) -> list[str]:
    """Return the other events that a name lists, or the one that it starts with as an ID."""
    if " " not in name and not _JOINTS.search(name):
        return []
    parts = [part.strip() for part in _JOINTS.split(name) if part.strip()]
    words = name.split()
    if len(words) > 1 and re.search(r"\d", words[0]) and not words[0].isdecimal():
        parts.append(words[0])
    if all(word in events for word in words):
        parts += words
    return [part for part in dict.fromkeys(parts) if part != name and part in events]


def _not_on_the_list(
    in_logic: Mapping[str, Place], listed: Mapping[str, str], named: Collection[str]
) -> Iterator[Question]:
    """Hold the names in the logic against the study's list of events, with their descriptions.

    A list that covers under half of the names is not meant to be whole.
    """
    named = {*named, *listed}
    missing = [n for n in in_logic if n not in named and n.rpartition(".")[0] not in named]
    if not missing:
        return
    is_whole = 2 * len(missing) <= len(in_logic)
    plain = {skeleton(text): name for name, text in listed.items() if text}
    plain |= {skeleton(name): name for name in listed}
    for name in missing:
        near = plain.get(skeleton(name)) or next(iter(_events_inside(name, listed)), None)
        if not near and is_whole and len(missing) < _MOST_COMPARED:
            near = _misspelt(name, listed)
        if near:
            answers = [
                text_means(name, near, f"It is '{near}'"),
                Answer("It is an event of its own", [("failure", name)]),
            ]
            text = (
                f"'{for_people(name)}' is not on the list of events, but is close to '{near}'. "
                "Which is it?"
            )
            yield Question.blocking("name", [name, near], text, in_logic[name], answers)
    if is_whole:
        yield Question.open(
            "list",
            ["not listed", *sorted(missing)],
            f"not on the list of events: {some(missing, 20)}. Is each an event of its own?",
            in_logic[missing[0]],
            [
                Answer(f"'{brief(n)}' is a condition", [("condition", n)])
                for n in missing[:_MOST_ANSWERS]
            ],
            as_it_is="Yes, each is an event",
            is_exhaustive=False,
        )


def _misspelt(name: str, listed: Collection[str]) -> str | None:
    """Return the listed name that this one is a slip for. "Pump B" is no slip for "Pump A"."""
    word = folded(name)
    for other in listed:
        spelled = folded(other)
        if re.findall(r"\d+", spelled) == re.findall(r"\d+", word) and spelled[:-1] != word[:-1]:
            is_swapped = sorted(spelled) == sorted(word) and len(word) > 3 and spelled[0] == word[0]
            if is_swapped or SequenceMatcher(None, spelled, word).ratio() > _LIKENESS_OF_A_SLIP:
                return other
        elif spelled == word.replace("o", "0") or spelled.replace("0", "", 1) == word:
            return other
    return None


def _unmatched(reading: Reading, scope: Scope) -> Iterator[Question]:
    """Ask about the names in a side table that match nothing in the logic."""
    known, table = scope.known, reading.table
    if not known.hazards:
        return
    names = [name for name in reading.references if not _is_in_study(name, reading, scope)]
    if not names:
        return
    unnamed = [event for event in sorted(known.events) if event not in reading.references]
    unnamed = [event for event in unnamed if event.rpartition(".")[0] not in reading.references]
    # An element that only shares a host with the logic's belongs to the study all the same.
    hosted = {hosting.name for hosting in reading.statements.hosts if hosting.host}
    if hosted.issuperset(names) and known.conditions >= set(unnamed):
        return
    candidates = unnamed if table.kind in ("elements", "allocation") else sorted(known.events)
    candidates = [*candidates, *sorted(known.components - reading.references.keys())]
    answers = list(_renamings(reading, names, candidates, scope))
    question = Question.open(
        "unknown",
        sorted(names),
        f"no hazard's logic names {some(names)}, so what this table says of that has no effect on "
        "the logic's elements. Is it one of them under another name?",
        reading.references[names[0]],
        answers,
        as_it_is="No, and it is not missing from the logic",
        cells=excerpt(table, sorted({reading.references[name].line for name in names})),
        is_exhaustive=False,
    )
    if reading.needed.isdisjoint(names):
        yield question
    elif answers:  # the core refuses the name, so the study cannot go on as it is
        yield replace(question, answers=answers)


def _is_in_study(name: str, reading: Reading, scope: Scope) -> bool:
    known = scope.known
    if (
        known.is_element(name)
        or name in known.negated
        or name in known.targets
        or name in known.gates
    ):
        return True
    if name in scope.outside_logic:
        return True
    # A name that a table of elements declares is asked about there, once.
    return reading.table.kind not in ("elements", "allocation") and name in known.declared_elements


def _renamings(
    reading: Reading, names: Sequence[str], candidates: Sequence[str], scope: Scope
) -> Iterator[Answer]:
    """Offer the names of the logic that are most like the first few unknown ones."""
    by_fold = {folded(name): name for name in candidates[: _MOST_COMPARED * _MOST_COMPARED]}
    each = max(1, _MOST_ANSWERS // len(names))
    for name in names[:_MOST_ANSWERS]:
        tags = tags_in(name)
        are_tags = tags and all(map(scope.known.is_element, tags))
        inside = tags if are_tags else scope.elements_in(name)
        near = [by_fold[key] for key in get_close_matches(folded(name), by_fold, each, 0)]
        meanings = ["; ".join(inside)] if inside else []
        for meaning in list(dict.fromkeys([*meanings, *near]))[:each]:
            yield text_means(
                f"{reading.table.name}!{name}", meaning, f"{quoted([name])} is '{meaning}'"
            )


def _described_twice(reading: Reading) -> Iterator[Question]:
    """Ask about a name that has two descriptions in one list. Excel makes 4.1 of 4.10, say."""
    if reading.table.kind != "elements" or not reading.listed:
        return
    first_texts: dict[str, str] = {}
    for _, name, text, _, place in reading.statements.descriptions:
        if text and (first := first_texts.setdefault(name, text)) != text:
            yield Question.open(
                "name",
                [name, first, text],
                f"'{name}' is described both as '{brief(first)}' and as '{brief(text)}'. If these "
                "are two, give each its own name. Are they one?",
                place,
                as_it_is="Yes, they are one",
            )
            return


def _struck_out(reading: Reading, events: Collection[str]) -> Iterator[Question]:
    """Ask about a gate whose own row is struck out, but which is still an input."""
    table, grid = reading.table, reading.table.grid
    if not grid.dropped:
        return
    columns = reading.columns_used_as("gate", "element")
    emptied = {line for line, _ in grid.dropped} - set(grid.lines)
    struck = [text for (line, c), text in grid.dropped.items() if line in emptied and c in columns]
    kept = {row[column] for row in table.rows for column in columns}
    if used := [name for name in struck if name in events and name not in kept]:
        yield Question.open(
            "struck",
            used,
            f"the row of {some(used)} is struck out, but the logic still holds it as an event. "
            "Is it still there?",
            table.place,
            [Answer("No, it counts for nothing", [("condition", name) for name in used])],
            as_it_is="Yes, it is an event",
        )
