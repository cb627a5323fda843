"""The errors that reach a user, and the places in the input that they name."""

from __future__ import annotations

from collections.abc import Sequence

from apportion.support.places import NOWHERE as NOWHERE
from apportion.support.places import Place as Place
from apportion.support.questions import Question, distinct


class ApportionError(Exception):
    """Anything that apportion refuses to do. The message is meant for the user."""


class InputError(ApportionError):
    """Input or options that are wrong or unclear.

    `questions` are those that were open when the work stopped. One that `blocks` is this error.
    """

    questions: Sequence[Question] = ()

    def __init__(self, message: str, place: Place = NOWHERE) -> None:
        super().__init__(place.says(message))
        self.place = place

    @classmethod
    def asking(cls, question: Question) -> InputError:
        """Make the refusal that the answers to a blocking question can settle."""
        error = cls("\n".join([question.text, *question.answer_lines()]), question.place)
        error.questions = [question]
        return error

    def add_questions(self, earlier: Sequence[Question]) -> None:
        """Put the questions that came up earlier in front, since one of them may be the cause."""
        self.questions = distinct([*earlier, *self.questions])


class UnsupportedError(ApportionError):
    """A valid study that the chosen solver or format cannot handle."""


class NoAllocationError(UnsupportedError):
    """There is no allocation of the kind that was asked for. The message says what clashes."""


class SolverError(ApportionError):
    """A solver gave an answer that the checker rejects."""


class OutOfTimeError(ApportionError):
    """The time limit passed, or the user pressed Ctrl-C."""

    def __init__(self, message: str = "time ran out; raise --time-limit") -> None:
        super().__init__(message)
