"""Fault trees of CAFTA and FTREX (.ftp)."""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion import hookimpl
from apportion.sdk import Draft, Importer, Source

_END_OF_GATES = re.compile(r"(?im)^\s*ENDTREE\s*(;.*)?$")
_FIRST_LINES_LENGTH = 4000  # characters, which is enough for some comments and a few gates
_GATES_THAT_TELL = 3


def _recognise(source: Source) -> bool:
    """Tell a .ftp file. A long one may have neither a directive nor its ENDTREE in the head."""
    head = source.head
    if head.lstrip().startswith("**CHAR"):
        return True
    if "ENDTREE" in head.upper() and _END_OF_GATES.search(head.replace("\r", "\n")):
        return True
    lines = head[:_FIRST_LINES_LENGTH].splitlines()
    gates = [line.split() for line in lines if re.match(r"(?!\*\*)[^\s;]", line)]
    operators = [words[1:2] for words in gates[:_GATES_THAT_TELL]]
    return len(gates) >= _GATES_THAT_TELL and all(o in (["+"], ["*"]) for o in operators)


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.cafta.reading import read

    for source in sources:
        read(source, draft)


@hookimpl
def register_importers() -> list[Importer]:
    return [Importer("cafta", "CAFTA and FTREX fault trees (.ftp)", _recognise, _read)]
