"""The format version in every file that is written to be read again."""

from __future__ import annotations

from apportion import InputError
from apportion.sdk import Place

FORMAT_VERSION = 1


def refuse_newer(version: object, place: Place, newest: int = FORMAT_VERSION) -> None:
    """Refuse a file whose format this release does not know."""
    if str(version).strip().removesuffix(".0") not in map(str, range(1, newest + 1)):
        raise InputError(
            f"the format version is {version}, and this release of apportion reads "
            f"version {newest}; upgrade apportion",
            place,
        )
