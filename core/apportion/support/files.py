"""Writing a file so that a failure leaves the old one whole."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from apportion.support.errors import InputError, Place


def is_same_file(a: Path, b: Path) -> bool:
    """Whether both exist and are one file, through links too."""
    return a.exists() and b.exists() and a.samefile(b)


def check_writable(path: Path, inputs: Iterable[Path | None] = ()) -> None:
    """Refuse a path that cannot be written or is an input, before any long work."""
    place = Place(str(path))
    if any(other and is_same_file(path, other) for other in inputs):
        raise InputError("this is an input; write to another file", place)
    if path.exists() and not path.is_file():
        raise InputError("this is a folder or a device; name a file", place)
    if not path.parent.is_dir():
        raise InputError(f"there is no folder '{path.parent}'", place)
    if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
        raise InputError("it is read-only; allow writing, or write to another file", place)
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"the folder '{path.parent}' is read-only; write to another", place)
    locks = (f"~${path.name}", f".~lock.{path.name}#")
    lock = next((name for name in locks if os.path.exists(path.parent / name)), None)
    if lock and path.exists():
        message = f"it is open in another program (lock file {lock}); close it and try again"
        raise InputError(message, place)


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete."""
    check_writable(path)
    target = path.resolve()
    temporary = target.with_name(f".apportion-{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        os.replace(temporary, target)
    except OSError as error:
        hint = "; if another program has it open, close it" * isinstance(error, PermissionError)
        message = f"cannot write it, and nothing was changed: {error.strerror or error}{hint}"
        raise InputError(message, Place(str(path))) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_file(path: Path, data: bytes) -> None:
    """Write all of a file, or leave the old one."""
    with writing(path) as file:
        file.write(data)


def split_output(text: str) -> tuple[str, Path]:
    """NAME:FILE as its parts. A drive letter is not a name."""
    named = re.fullmatch(r"([A-Za-z][\w-]+):(.+)", text)
    return (named[1], Path(named[2])) if named else ("", Path(text))
