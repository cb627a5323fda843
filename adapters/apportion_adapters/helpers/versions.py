"""The format version in every file that is written to be read again."""

from __future__ import annotations

from apportion import InputError
from apportion.sdk import Place

FORMAT_VERSION = 1


def refuse_newer(version: object, place: Place) -> None:
    """Refuse a file whose format this release does not know."""
    if str(version).strip().removesuffix(".0") != str(FORMAT_VERSION):
        raise InputError(
            f"the format version is {version}, and this release of apportion reads "
            f"version {FORMAT_VERSION}; upgrade apportion",
            place,
        )
