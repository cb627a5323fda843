"""Opening zip files within the limits."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from apportion import InputError
from apportion.sdk import LIMITS, Place, Source

_MOST_PARTS = 10_000
DAMAGED_PART = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)
"""What reading a damaged or encrypted part can raise."""
_PARTS_OF = {".mprx": (".fta", ".project.medini"), ".reqifz": (".reqif",)}
_RATIO, _RATIO_FROM = 200, 20 * 2**20


def open_archive(source: Source) -> zipfile.ZipFile:
    """The archive, if it is whole and unpacks to a bearable size."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(source.data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError("the file is damaged or cut short", source.place) from None
    size = sum(part.file_size for part in archive.infolist())
    if size > LIMITS.unpacked_bytes or len(archive.infolist()) > _MOST_PARTS:
        limit = f"{LIMITS.unpacked_bytes >> 20} MiB in {_MOST_PARTS:,} parts"
        raise InputError(f"it unpacks to more than the limit of {limit}", source.place)
    if size > max(_RATIO_FROM, _RATIO * len(source.data)):
        message = f"it unpacks to more than the limit of {_RATIO} times its size"
        raise InputError(message, source.place)
    return archive


def kind_of_zip(source: Source) -> str:
    """The usual ending of a zip that is a medini project or ReqIF, else "". Never fails.

    One that is too damaged to list is known by its name alone.
    """
    try:
        names = [name.lower() for name in zipfile.ZipFile(io.BytesIO(source.data)).namelist()]
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return next((ending for ending in _PARTS_OF if source.name.lower().endswith(ending)), "")
    if {"manifest.json", "[content_types].xml", "study.toml"} & {*names}:
        return ""
    found = (kind for kind, parts in _PARTS_OF.items() if any(n.endswith(parts) for n in names))
    return next(found, "")


def read_part(archive: zipfile.ZipFile, name: str, source: Source) -> bytes:
    """One part of an archive that `open_archive` gave."""
    try:
        return archive.read(name)
    except DAMAGED_PART:
        place = Place(source.name, detail=name)
        raise InputError("this part is damaged or encrypted", place) from None


@contextmanager
def within_part(name: str) -> Iterator[None]:
    """Add the name of a part to the place of any error."""
    try:
        yield
    except InputError as error:
        message = str(error).removeprefix(error.place.says(""))
        raise InputError(message, error.place._replace(detail=name)) from None
