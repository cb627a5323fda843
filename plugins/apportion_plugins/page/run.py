"""Reading and solving one plan, in a thread of its own."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from itertools import count
from typing import Literal

import apportion
from apportion import ApportionError, InputError, Result, Study
from apportion.sdk import Budget, Inspection, Place, Question, Register, analyse
from apportion_plugins.page.plan import SETTABLE, Plan

_NO_LIMIT, _CLAIM_SECONDS = 1e9, 20.0
_NUMBERS = count()


def plain_message(error: Exception) -> str:
    """What to tell the user of any error."""
    if isinstance(error, ApportionError):
        return str(error)
    return f"unexpected {type(error).__name__}: {error}. This is a fault in apportion or a plugin"


class Run:
    """Each attribute is set as soon as it is known, and then `on_change` is called.

    `study` is set only if it can be solved. `failure` is what stopped the run after reading.
    """

    def __init__(self, plan: Plan, on_change: Callable[[], None]) -> None:
        self.plan, self.number, self._on_change = plan, next(_NUMBERS), on_change
        self.phase: Literal["reading", "solving", "explaining", "done"] = "reading"
        self.inspection: Inspection | None = None
        self.study: Study | None = None
        self.result: Result | None = None
        self.register: Register | None = None
        self.choices_at: dict[Place, tuple[str, str]] = {}
        self.failure = self.progress = ""
        self._questions_of_failure: Sequence[Question] = ()
        self.time_limit: float = SETTABLE["time_limit"].default
        self.started, self.is_abandoned = time.monotonic(), False
        self.explaining = threading.Lock()  # a result works out its claims once, in one thread
        self._solving = Budget(_NO_LIMIT, self._note)
        self._after_solving = Budget(_NO_LIMIT, self._note)

    @property
    def questions(self) -> list[Question]:
        """Return the open questions. Until there is a result, their answers are not tried."""
        known = self.result or self.inspection
        questions = [*(known.questions if known else ()), *self._questions_of_failure]
        return list({question.id: question for question in questions}.values())

    @property
    def accepted(self) -> Sequence[Question]:
        """Return the questions that the user has accepted, as far as they are known yet."""
        if self.result:
            return self.result.accepted
        return self.study.model.accepted if self.study else ()

    def start(self) -> None:
        """Begin the work."""
        threading.Thread(target=self._work, daemon=True).start()

    def stop(self) -> None:
        """End the step that is running, with the best so far."""
        (self._after_solving if self.phase == "explaining" else self._solving).stop()

    def abandon(self) -> None:
        """End all work, since nobody will look at it."""
        self.is_abandoned = self.phase != "done"
        self._solving.stop()
        self._after_solving.stop()

    def _work(self) -> None:
        try:
            if self.plan.given.sources:
                self._read_and_solve()
        except Exception as error:  # whatever a file or a solver does, the page goes on
            if isinstance(error, InputError):
                self._questions_of_failure = error.questions
            self.failure = plain_message(error)
        self._enter("done")

    def _read_and_solve(self) -> None:
        study, self.inspection = self.plan.inputs().read()
        if study is None or self.inspection.problems:
            return
        self.choices_at = self.plan.choices_at(study)
        self.study, self.time_limit = study, study.settings.get("time_limit", self.time_limit)
        self._enter("solving")
        result = apportion.solve(study, time_limit=self._solving.part(self.time_limit))
        with self.explaining:
            self.result = result
            self._enter("explaining")
            if not self.is_abandoned:
                self.register = result.register(self._after_solving.part(_CLAIM_SECONDS))
                self._enter("explaining")
                analyse(result, self._after_solving.part(self.time_limit))

    def _enter(self, phase: Literal["solving", "explaining", "done"]) -> None:
        self.phase, self.progress = phase, ""
        self._on_change()

    def _note(self, message: str) -> None:
        self.progress = message
