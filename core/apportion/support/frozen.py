"""Lists and dicts that cannot be changed, and copies of plain data made of them.

They are subclasses, so they still compare equal to lists and dicts, add up, and pickle.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from typing import Any, NoReturn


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
    if isinstance(value, str | bytes | range) or not isinstance(value, Iterable):
        return value
    if isinstance(value, Mapping):
        return FrozenDict({key: frozen(item) for key, item in value.items()})
    items = sorted(value, key=str) if isinstance(value, Set) else list(value)
    if not _are_plain(items):
        items = [frozen(item) for item in items]
    if hasattr(value, "_fields"):  # a named tuple
        return type(value)(*items)
    return FrozenList(items) if isinstance(value, list) else tuple(items)


def _are_plain(items: list[Any]) -> bool:
    """Whether these are texts, numbers, or tuples of texts, as a million cut sets are."""
    kinds = set(map(type, items))
    if kinds == {tuple}:
        return all(type(part) is str for item in items for part in item)
    return kinds <= {str, int}
