"""Opening zip files within the limits."""

from __future__ import annotations

import io
import zipfile

from apportion import InputError
from apportion.sdk import LIMITS, Source

_MOST_PARTS = 10_000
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
