"""A scatter plot as SVG, with its non-dominated points marked. Small enough to need no library."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape
from textwrap import wrap
from typing import NamedTuple

_LEFT, _RIGHT, _TOP, _BOTTOM, _WIDTH = 90, 730, 50, 390, 780
_COLOURS = ("#0b6e99", "#c2571a", "#3d8b37", "#8a4fa3", "#b3261e", "#5f6368")


class Dot(NamedTuple):
    """A point. Those of one `series` are joined in order; `best` ones are ringed."""

    x: float
    y: float
    series: str = ""
    label: str = ""
    best: bool = False


def scatter(
    dots: Sequence[Dot],
    title: str,
    x_title: str,
    y_title: str,
    notes: Sequence[str] = (),
    *,
    page: bool = False,
) -> str:
    """An SVG document or, as a `page`, HTML that holds it."""
    xs, ys = _ticks([dot.x for dot in dots]), _ticks([dot.y for dot in dots])

    def at(x: float, y: float) -> tuple[float, float]:
        across, up = (x - xs[0]) / (xs[-1] - xs[0]), (y - ys[0]) / (ys[-1] - ys[0])
        return round(_LEFT + across * (_RIGHT - _LEFT), 1), round(
            _BOTTOM - up * (_BOTTOM - _TOP), 1
        )

    parts = [_text(_LEFT, 28, title, 'font-size="17" font-weight="bold"')]
    for tick in xs:
        x = at(tick, ys[0])[0]
        parts.append(f'<path d="M{x} {_TOP}V{_BOTTOM}" stroke="#e3e3e3"/>')
        parts.append(_text(x, _BOTTOM + 18, _number(tick), 'text-anchor="middle"'))
    for tick in ys:
        y = at(xs[0], tick)[1]
        parts.append(f'<path d="M{_LEFT} {y}H{_RIGHT}" stroke="#e3e3e3"/>')
        parts.append(_text(_LEFT - 8, y + 4, _number(tick), 'text-anchor="end"'))
    parts.append(_text((_LEFT + _RIGHT) / 2, _BOTTOM + 40, x_title, 'text-anchor="middle"'))
    turned = 'text-anchor="middle" transform="rotate(-90)"'
    parts.append(_text(-(_TOP + _BOTTOM) / 2, 20, y_title, turned))
    names = list(dict.fromkeys(dot.series for dot in dots))
    labels: dict[tuple[float, float], str] = {}
    for index, name in enumerate(names):
        colour, own = _COLOURS[index % len(_COLOURS)], [d for d in dots if d.series == name]
        line = " ".join("{},{}".format(*at(dot.x, dot.y)) for dot in own)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" opacity=".5"/>')
        for dot in own:
            x, y = at(dot.x, dot.y)
            parts.append(f'<circle cx="{x}" cy="{y}" r="3.5" fill="{colour}"/>')
            parts += [_ring(x, y)] * dot.best
            if dot.label and all(
                abs(x - a) > 7 * len(dot.label) or abs(y - b) > 12 for a, b in labels
            ):
                labels[x, y] = dot.label
        parts.append(
            _text(
                _LEFT + 150 + 90 * index,
                _BOTTOM + 66,
                name and f"\u25cf {name}",
                f'fill="{colour}"',
            )
        )
    halo = 'font-size="11" stroke="#fff" stroke-width="3" paint-order="stroke"'
    parts += (_text(x + 9, y - 9, label, halo) for (x, y), label in labels.items())
    parts += [_ring(_LEFT + 7, _BOTTOM + 62), _text(_LEFT + 20, _BOTTOM + 66, "non-dominated")]
    lines = [line for note in notes for line in wrap(f"Warning: {note}", 105)]
    parts += (_text(_LEFT, _BOTTOM + 90 + 16 * n, line) for n, line in enumerate(lines))
    height = _BOTTOM + 84 + 16 * len(lines)
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
        f'viewBox="0 0 {_WIDTH} {height}" font-family="sans-serif" font-size="12">\n'
        f'<rect width="100%" height="100%" fill="#fff"/>\n{chr(10).join(parts)}\n</svg>\n'
    )
    head = f'<!doctype html>\n<meta charset="utf-8"><title>{escape(title)}</title>\n'
    return head + '<link rel="icon" href="data:,">\n' + svg if page else svg


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x}" y="{y}" {style}>{escape(text)}</text>'


def _ring(x: float, y: float) -> str:
    return f'<circle cx="{x}" cy="{y}" r="7" fill="none" stroke="#111" stroke-width="1.3"/>'


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _ticks(values: Sequence[float]) -> list[float]:
    """Round values that enclose these. Whole numbers get whole ticks."""
    low, high = min(values), max(values)
    span = high - low or abs(high) or 1
    power = 10.0 ** math.floor(math.log10(span / 6))
    step = next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= 8)
    step = max(step, 1) if all(value == int(value) for value in values) else step
    first = math.floor(low / step)
    return [n * step for n in range(first, max(math.ceil(high / step), first + 1) + 1)]
