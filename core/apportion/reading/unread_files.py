"""What is asked about the files of a folder that are in no known input format."""

from __future__ import annotations

import re
from collections.abc import Set

from apportion.hooks.standards import standards
from apportion.reading.recognition import recognised
from apportion.study.draft import Draft
from apportion.support.errors import InputError
from apportion.support.names import some
from apportion.support.questions import Question
from apportion.support.source import Source

_WORDS_IN_A_SENTENCE = 6  # a line of a table or a model seldom has as many with only spaces between
_SHORTEST_NAME = 3  # a shorter name, such as "a", is a word of any text


def unread_files_question(draft: Draft) -> Question | None:
    """Ask about the files that were left, but for results and for text on other matters."""
    if not draft.unread:
        return None
    names = {*draft.gates, *(hazard.name for hazard in draft.hazards), *draft.event_names()}
    names = {name for name in names if len(name) >= _SHORTEST_NAME}
    names.update(standard.label for standard in standards())
    files = sorted(source.name for source in draft.unread if _may_matter(source, names))
    if not files:
        return None
    return Question.open(
        "files",
        files,
        f"{some(files)} could not be read, being in no known input format. Is any failure logic, "
        "target or dependence there? If so, save it as a table",
        as_it_is="Nothing there bears on a level",
    )


def _may_matter(source: Source, names: Set[str]) -> bool:
    if recognised(source) or not source.data.strip():
        return False  # a result that was written earlier, or an empty file
    try:
        text = source.text()
    except InputError:
        return True
    lines = [line for line in text.splitlines() if line.strip()]
    sentence = re.compile(rf"(?:[^\W\d_]+,? +){{{_WORDS_IN_A_SENTENCE - 1}}}[^\W\d_]")
    is_prose = 2 * sum(bool(sentence.search(line)) for line in lines) >= len(lines)
    return not is_prose or any(
        name in text and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text) for name in names
    )
