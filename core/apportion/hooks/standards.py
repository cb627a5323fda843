"""The standards that reading can recognise: the installed ones, and the study's own.

A standard that a file defines is not installed. It is in use only while its study is being read,
so that two studies in one program cannot disturb each other.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from apportion.hooks.registry import registry
from apportion.study.standard import Standard
from apportion.support.errors import NOWHERE, Place

_IN_USE: ContextVar[tuple[Standard, ...]] = ContextVar("standards in use", default=())


def standards() -> list[Standard]:
    """The standard of the study being read, where that is known, then the installed ones."""
    return list(dict.fromkeys((*_IN_USE.get(), *registry().standards)))


def standard_called(name: str, place: Place = NOWHERE) -> Standard:
    """The standard with this name, or an error that lists the choices."""
    own = (standard for standard in _IN_USE.get() if standard.name == name)
    return next(own, None) or registry().standards.get(name, place)


@contextmanager
def using(standard: Standard | None) -> Iterator[None]:
    """Put a standard first among `standards()` for a while."""
    token = _IN_USE.set((standard,) if standard else _IN_USE.get())
    try:
        yield
    finally:
        _IN_USE.reset(token)
