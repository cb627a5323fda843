"""The sizes past which input is refused. docs/formats.md states them."""

from typing import NamedTuple


class SizeLimits(NamedTuple):
    file_bytes: int = 512 * 2**20
    unpacked_bytes: int = 1024 * 2**20
    cut_sets: int = 5_000_000
    lines: int = 5_100_000
    listed_from_tree: int = 2_000_000
    nesting: int = 200


LIMITS = SizeLimits()
