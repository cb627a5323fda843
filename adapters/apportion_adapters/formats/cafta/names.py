"""What each name in a .ftp file stands for. Names ignore case, and a sign in front may negate."""

from __future__ import annotations

from collections.abc import Mapping
from difflib import get_close_matches

from apportion import InputError
from apportion.sdk import Answer, Draft, Place, Question, some
from apportion_adapters.formats.cafta.statements import Sections

_SLIP_LIKENESS = 0.75  # about one wrong letter in four
_MOST_IN_ONE_ANSWER = 100  # a command on Windows holds 8,191 characters


class Names:
    """Gives each name one spelling: that of its gate, or else the first that is asked for."""

    def __init__(self, sections: Sections, draft: Draft) -> None:
        self._draft = draft
        self._spellings: dict[str, str] = {}
        self._declared = {self.spelled(gate.words[0]).upper(): None for gate in sections.gates}
        self._declared |= {line.event.upper(): None for line in sections.imported}
        self._with_kind = {*(draft.option("failure") or ()), *(draft.option("condition") or ())}

    def spelled(self, name: str) -> str:
        """Return the one spelling of a name."""
        return self._spellings.setdefault(name.upper(), name)

    def of_input(self, word: str, place: Place) -> tuple[str, bool]:
        """Return the name in an input of a gate, and whether it is negated."""
        word = self._draft.meaning_of(word)
        if word in ("+", "*", "-", "/") or word.startswith("--"):
            raise InputError(f"'{word}' is no input; an indented line continues the last", place)
        if word[0] == "-" or (word[0] == "/" and self._slash_negates(word, place)):
            return self.spelled(self._draft.meaning_of(word[1:])), True
        return self.spelled(word), False

    def _slash_negates(self, word: str, place: Place) -> bool:
        """Tell what /X means by which of /X and X the file declares, or else ask."""
        if word in self._with_kind:
            return False
        is_name, is_negation = word.upper() in self._declared, word[1:].upper() in self._declared
        if is_name != is_negation:
            return is_negation
        answers = [
            Answer(f"It says that '{word[1:]}' has not failed", [("read", f"{word}=-{word[1:]}")]),
            Answer("It is a name of its own", [("failure", word)]),
        ]
        text = f"'{word}' may be the negated event '{word[1:]}', or a name of its own. Which is it?"
        raise InputError.asking(Question.blocking("name", [word], text, place, answers))

    def refuse_undeclared(self, events: Mapping[str, Place]) -> None:
        """Refuse these events, which IMPORT lacks, unless an option or a table gives their kind."""
        with_kind = self._with_kind | {kind.name for kind in self._draft.kinds}
        unknown = sorted(events.keys() - with_kind)
        if not unknown:
            return
        first = unknown[0]
        near = get_close_matches(first.upper(), list(self._declared), 1, _SLIP_LIKENESS)
        answers = [
            Answer(f"'{first}' is '{other}'", [("read", f"{first}={other}")])
            for other in map(self.spelled, near)
        ]
        named = unknown[:_MOST_IN_ONE_ANSWER]
        for kind, meaning in (("condition", "a flag"), ("failure", "a failure of its own")):
            answers.append(Answer(f"{some(named)}: {meaning}", [(kind, name) for name in named]))
        text = f"{some(unknown)} is neither a gate nor listed under IMPORT. What is it?"
        raise InputError.asking(
            Question.blocking("undefined", unknown, text, events[first], answers)
        )
