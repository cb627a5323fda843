"""Putting off work until the whole study is in the draft."""

from __future__ import annotations

from collections.abc import Callable

from apportion.sdk import Draft


def when_tables_are_read(work: Callable[[], None], draft: Draft) -> None:
    """Do some work after the tables. They wait for all other inputs, so this waits twice."""
    draft.when_all_read(lambda: draft.when_all_read(work))
