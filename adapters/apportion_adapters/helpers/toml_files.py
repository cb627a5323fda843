"""Reading TOML."""

from __future__ import annotations

import tomllib
from decimal import Decimal
from typing import Any

from apportion import InputError
from apportion.sdk import Source
from apportion_adapters.helpers.versions import FORMAT_VERSION, refuse_newer


def read_toml(source: Source) -> dict[str, Any]:
    """The document, with exact decimals and without its format version."""
    try:
        data = tomllib.loads(source.text(), parse_float=Decimal)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"this is not valid TOML: {error}", source.place) from None
    refuse_newer(data.pop("format_version", FORMAT_VERSION), source.place)
    return data
