"""What a plugin's analysis found, in a form that every output can show."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from apportion.result.verdict import Verdict, provisional
from apportion.support.questions import Question, questions_json


class Listing(NamedTuple):
    """A table of text."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True, kw_only=True)
class Findings:
    """`name` is its key in JSON, where `data` stands for the listings.

    status     as for a result, where the analysis is a search
    summary    the headline facts, each with a label
    conflict   what cannot all hold, if it is infeasible
    own_files  by their endings, the files that only this analysis can write
    questions  those that are open
    libraries  the optional solver libraries that ran
    """

    name: str
    title: str
    status: str = ""
    summary: Sequence[tuple[str, str]] = ()
    listings: Sequence[Listing] = ()
    conflict: Sequence[str] = ()
    warnings: Sequence[str] = ()
    data: Mapping[str, Any] = field(default_factory=dict)
    own_files: Mapping[str, Callable[[], bytes]] = field(default_factory=dict)
    questions: Sequence[Question] = ()
    libraries: frozenset[str] = frozenset()

    @property
    def exit_code(self) -> int:
        """What a command that gave this returns."""
        return {"infeasible": 1, "unknown": 3}.get(self.status, 0)

    def verdict(self) -> Verdict | None:
        """Return the verdict while a question is open. Findings have no other."""
        return provisional(self.questions) if self.questions else None

    def lines(self) -> list[tuple[str, str]]:
        """The summary, the conflict and the warnings, each line with its label."""
        return [
            *self.summary,
            *(("Conflict", text) for text in self.conflict),
            *(("Warning", text) for text in self.warnings),
        ]

    def to_json(self) -> dict[str, Any]:
        """The object that --json prints."""
        status = {"status": self.status} if self.status else {}
        conflict = {"conflict": [{"text": own} for own in self.conflict]} if self.conflict else {}
        asked = questions_json(self.questions)
        return {**status, **asked, **self.data, **conflict, "warnings": list(self.warnings)}
