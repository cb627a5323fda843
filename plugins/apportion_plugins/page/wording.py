"""The core's messages in the page's words: where they name a flag, the page names its control."""

from __future__ import annotations

import re
from collections.abc import Iterable

from apportion_plugins.page.plan import SETTABLE

_TITLES = {option.flag: option.title for option in SETTABLE.values()}
_FLAG = re.compile(r"(?<![\w'-])(--[a-z][a-z-]*)(=?)")


def with_controls(message: str) -> str:
    """Return a message in which each flag is replaced by its place on the Settings tab."""

    def control(flag: re.Match[str]) -> str:
        if flag[1] not in _TITLES:
            return flag[0]
        before_value = " " if flag[2] else ""
        return f"Settings \u203a {_TITLES[flag[1]]}{before_value}"

    return _FLAG.sub(control, message)


def all_with_controls(messages: Iterable[str]) -> list[str]:
    """Do the same for several messages."""
    return [with_controls(message) for message in messages]
