"""Colours for levels, from calm to alarming. Black text reads on all of them."""

from __future__ import annotations

LEVEL_COLOURS = ("E8EAED", "CFE8CF", "FCEFB4", "F9C98D", "F2A09A")


def ramp(count: int) -> tuple[str, ...]:
    """Two or more colours, evenly spread from the first of `LEVEL_COLOURS` to the last."""
    stops = [bytes.fromhex(colour) for colour in LEVEL_COLOURS]
    colours = []
    for step in range(count):
        position = step * (len(stops) - 1) / (count - 1)
        stop = min(int(position), len(stops) - 2)
        channels = zip(stops[stop], stops[stop + 1], strict=True)
        mixed = (round(low + (high - low) * (position - stop)) for low, high in channels)
        colours.append(bytes(mixed).hex().upper())
    return tuple(colours)
