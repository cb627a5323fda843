"""The plans so far, and the run of the one that is shown. A reload of the page finds all here."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass

from apportion import Result
from apportion.sdk import Budget, Register
from apportion_plugins.page.plan import Plan
from apportion_plugins.page.run import Run

_RUNS_KEPT = 5  # to undo that far needs no new solve


@dataclass
class _Step:
    plan: Plan
    run: Run | None = None


class Workspace:
    """`version` rises whenever there is something new to show.

    `run` belongs to the present plan. `before` is the last valid result that was shown before it,
    and `_register_before` the last register of the same files.
    """

    def __init__(self, plan: Plan) -> None:
        self._changed = threading.Condition()
        self._steps, self._position = [_Step(plan)], 0
        self._saved, self._lookup = plan, Budget(0)
        self.version = 0
        self.before: Result | None = None
        self._register_before: Register | None = None
        self.run = self._started(self._steps[0])

    @property
    def can_undo(self) -> bool:
        """Whether there is an earlier plan."""
        return self._position > 0

    @property
    def can_redo(self) -> bool:
        """Whether a change was undone, and none made since."""
        return self._position < len(self._steps) - 1

    @property
    def has_unsaved_choices(self) -> bool:
        """Whether there are choices that no download holds."""
        now, saved = self.run.plan, self._saved
        return any(now.choices()) and (
            (now.reviews, now.replies) != (saved.reviews, saved.replies)
            or {*now.choices()} != {*saved.choices()}
        )

    @property
    def register(self) -> Register | None:
        """Return the run's register or, while that is worked out, the one that was shown last."""
        run = self.run
        if run.phase == "done":
            return run.register
        return run.register or self._register_before

    def note_saved(self, plan: Plan) -> None:
        """Remember that a download holds this plan's choices."""
        self._saved = plan
        self._notify()

    def change(self, edit: Callable[[Plan], Plan]) -> None:
        """Go on to a changed plan, and solve it."""
        with self._changed:
            plan = edit(self.run.plan)
            if plan == self.run.plan:
                return  # as after a double click, which one Undo must take back
            self._steps[self._position + 1 :] = [_Step(plan)]
            self.move(1)

    def move(self, steps: int) -> None:
        """Undo (-1) or redo (1), if there is anything to."""
        with self._changed:
            if not 0 <= self._position + steps < len(self._steps):
                return
            self._position += steps
            files = self._steps[self._position].plan.given.sources
            self._register_before = self.register if files == self.run.plan.given.sources else None
            self.run.abandon()
            self._lookup.stop()
            if self.run.result and self.run.result.valid:
                self.before = self.run.result
            for position, step in enumerate(self._steps):
                if abs(position - self._position) > _RUNS_KEPT:
                    step.run = None
            self.run = self._started(self._steps[self._position])
            self._notify()

    def new_lookup(self, seconds: float) -> Budget:
        """Return the time for explaining an element. The last such look-up is given up."""
        with self._changed:
            self._lookup.stop()
            self._lookup = Budget(seconds)
            return self._lookup

    def wait(self, seen: int, seconds: float) -> None:
        """Return when there is a newer version than the one seen, or after so long."""
        with self._changed:
            self._changed.wait_for(lambda: self.version != seen, seconds)

    def _started(self, step: _Step) -> Run:
        if step.run is None or step.run.is_abandoned:
            step.run = Run(step.plan, self._notify)
            step.run.start()
        return step.run

    def _notify(self) -> None:
        with self._changed:
            self.version += 1
            self._changed.notify_all()
