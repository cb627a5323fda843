"""Lists and dicts that cannot be changed, and copies of plain data made of them.

They are subclasses, so they still compare equal to lists and dicts, add up, and pickle.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import chain
from typing import Any, NoReturn

_PLAIN = {str, int, bool, float, type(None)}


def _refuse(*_arguments: object, **_keywords: object) -> NoReturn:
    raise TypeError("a study cannot be changed; make a new one with dataclasses.replace")


class FrozenList(list[Any]):
    """A list whose changing methods raise TypeError."""

    __slots__ = ()
    append = extend = insert = remove = pop = clear = sort = reverse = _refuse
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse

    def __reduce__(self) -> tuple[type, tuple[list[Any]]]:
        return FrozenList, (list(self),)


class FrozenDict(dict[Any, Any]):
    """A dict whose changing methods raise TypeError."""

    __slots__ = ()
    update = setdefault = pop = popitem = clear = _refuse
    __setitem__ = __delitem__ = __ior__ = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[Any, Any]]]:
        return FrozenDict, (dict(self),)


def frozen(value: Any) -> Any:
    """A copy in which no container can be changed, at any depth. An iterator is read once."""
    kind = type(value)
    if kind in _PLAIN:
        return value
    if issubclass(kind, tuple):
        if _PLAIN.issuperset(map(type, value)) or (kind is tuple and _are_plain(value)):
            return value
        return tuple.__new__(kind, map(frozen, value))  # a named tuple stays one
    if kind is list:
        return FrozenList(value if _are_plain(value) else map(frozen, value))
    if isinstance(value, str | bytes | range) or not isinstance(value, Iterable):
        return value
    if isinstance(value, Mapping):
        return FrozenDict({key: frozen(item) for key, item in value.items()})
    if isinstance(value, list):
        return frozen(list(value))
    return frozen(tuple(sorted(value, key=str) if isinstance(value, Set) else value))


def _are_plain(items: Sequence[Any]) -> bool:
    """Whether these are texts, numbers, or tuples of texts, as a million cut sets are."""
    kinds = set(map(type, items))
    if kinds == {tuple}:
        return _PLAIN.issuperset(map(type, chain.from_iterable(items)))
    return kinds <= _PLAIN
