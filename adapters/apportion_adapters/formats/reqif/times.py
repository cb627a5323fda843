"""The LAST-CHANGE of ReqIF objects. An importer may pass over an object that is not newer."""

from __future__ import annotations

from datetime import UTC, datetime, timedelta

from apportion_adapters.helpers.xml_files import Node

_CHANGED = "LAST-CHANGE"
_FORMAT = "%Y-%m-%dT%H:%M:%SZ"
_STEP = timedelta(seconds=1)  # the least by which two written times differ


def current_time() -> str:
    """Return the present time as ReqIF writes it."""
    return datetime.now(UTC).strftime(_FORMAT)


def later_than(earlier: str, now: str) -> str:
    """Return the time for a change. It is after the `earlier` one even if the clocks disagree."""
    try:
        return max(now, (datetime.fromisoformat(earlier).astimezone(UTC) + _STEP).strftime(_FORMAT))
    except (ValueError, OverflowError, OSError):
        return now


def keep_times(new: Node, earlier: Node) -> None:
    """Give each object of a new document its earlier time if it is unchanged, else a later one."""
    before = {node.get("IDENTIFIER"): node for node in earlier.iterfind(f".//*[@{_CHANGED}]")}
    for node in new.iterfind(f".//*[@{_CHANGED}]"):
        if (old := before.get(node.get("IDENTIFIER"))) is not None:
            time = old.get(_CHANGED, "")
            if _content(old) != _content(node):
                time = later_than(time, node.get(_CHANGED, ""))
            node.set(_CHANGED, time)
    if _content(new) == _content(earlier):
        for created in new.iterfind(".//{*}CREATION-TIME"):
            created.text = earlier.findtext(".//{*}CREATION-TIME")


def _content(node: Node) -> list[object]:
    """Return all that an element holds, less its times and its layout."""
    content: list[object] = []
    for inner in node.iter():
        tag = str(inner.tag).rpartition("}")[2]
        if tag != "CREATION-TIME":
            attributes = {name: value for name, value in inner.items() if name != _CHANGED}
            content.append((tag, attributes, (inner.text or "").strip()))
    return content
