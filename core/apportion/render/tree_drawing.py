"""Fault trees as SVG, in the usual gate symbols, with each event's level in words and colour."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

from apportion.explain.register import Claim
from apportion.render.layout import layered
from apportion.render.tree_pages import Figures, Shape
from apportion.result.result import Result

_WIDTH, _GAP, _LINE, _SYMBOL, _MARGIN = 126, 12, 11, 28, 4
_INK, _MARK, _PAPER = "#1c2430", "#1552b5", "#fff"
_OR = "M-13 28Q0 19 13 28Q13 9 0 0Q-13 9 -13 28z"
_SYMBOLS = {
    "and": "M-13 28V13A13 13 0 0 1 13 13V28z",
    "or": _OR,
    "atleast": _OR,
    "xor": f"{_OR}M-13 32Q0 23 13 32",
    "not": "M0 0a3 3 0 1 0 .01 0zM0 6L12 28H-12z",
    "true": "M0 0L13 11V28H-13V11z",
    "false": "M0 0L13 11V28H-13V11z",
    "transfer": "M0 0L17 26H-17z",
}


class Drawing(NamedTuple):
    """One figure, as SVG for an HTML page. A transfer symbol links to another, as "#T2"."""

    number: int
    gate: str
    svg: str


class TreeDrawer:
    """Draws the trees of a result, and marks the gates of these decompositions.

    Add all trees first, so that transfers can name the figures that they lead to.
    """

    def __init__(self, result: Result, decompositions: Sequence[Claim] = ()) -> None:
        self._result, self._study, self._model = result, result.study, result.study.model
        self._figures = Figures(self._model.gates)
        self._claims: dict[str | None, list[Claim]] = {}
        for claim in decompositions:
            self._claims.setdefault(claim.gate, []).append(claim)
        self._targets = {
            g.hazard.gate: g.target for g in sorted(self._model.goals, key=lambda g: g.target)
        }

    def add(self, top: str, most: int) -> tuple[range, bool]:
        """Add a tree in at most so many figures. Returns their numbers, and whether that is all."""
        return self._figures.add(top, most)

    def number_of(self, gate: str) -> int | None:
        """The figure that shows a gate, if one does."""
        return self._figures.number_of.get((gate, 0))

    def draw(self, number: int) -> Drawing:
        """One figure, at most 700 units wide."""
        top = self._figures.tops[number - 1]
        rows = [[top]]
        while below := [own for shape in rows[-1] for own in shape.inputs]:
            rows.append(below)
        edges = [(shape, own) for row in rows for shape in row for own in shape.inputs]
        sizes = {shape: (_WIDTH, 10) for row in rows for shape in row}
        centres, _, (width, _), _ = layered(sizes, edges, (_GAP, 10), in_order=True)
        parts, start = [], dict.fromkeys([top], 0)
        bottom = 0
        for row in rows:
            # Siblings start level with each other, and clear of all that stands above them.
            for shape in row:
                x, y = centres[shape][0], start[shape]
                svg, height = self._shape(shape)
                parts.append(f'<g transform="translate({x} {y})">{svg}</g>')
                start[shape], bottom = y + height, max(bottom, y + height)
            for shape in (own for own in row if own.inputs):
                across = [centres[own][0] for own in (shape, *shape.inputs)]
                left, right = min(across) - _WIDTH, max(across) + _WIDTH
                above = (own for level in rows[: rows.index(row) + 1] for own in level)
                bar = 9 + max(start[own] for own in above if left < centres[own][0] < right)
                drops = "".join(f"M{x} {bar}v9" for x in across[1:])
                line = f"M{across[0]} {start[shape] - 5}V{bar}M{min(across)} {bar}H{max(across)}"
                parts.insert(0, f'<path d="{line}{drops}" fill="none" stroke="{_INK}"/>')
                start |= dict.fromkeys(shape.inputs, bar + 9)
        width, height = round(width) + 2 * _MARGIN, bottom + 2 * _MARGIN
        svg = (
            f'<svg width="{width}" height="{height}" '
            f'viewBox="-{_MARGIN} -{_MARGIN} {width} {height}" font-family="sans-serif" '
            f'font-size="9.5" text-anchor="middle" role="img" aria-label="Fault tree under '
            f'{escape(top.names[0])}">{"".join(parts)}</svg>'
        )
        return Drawing(number, top.names[0], svg)

    def _shape(self, shape: Shape) -> tuple[str, int]:
        """What a shape looks like under the point (0, 0), and its height."""
        if shape.kind == "events":
            return self._stack(shape.names) if len(shape.names) > 1 else self._event(shape.names[0])
        name, standard = shape.names[0], self._model.standard
        gate, claims = self._model.gates[name], self._claims.get(name, []) * (shape.kind == "gate")
        text = "further inputs" if shape.start else self._study.describe("gate", name).text
        fill, notes = _PAPER, [f"{claim.id} {claim.status}" for claim in claims[:3]]
        notes += [f"and {len(claims) - 3} more"] * (len(claims) > 3)
        if name in self._targets:
            fill = f"#{standard.colour(self._targets[name])}"
            notes.insert(0, f"target {standard.labelled(standard.levels[self._targets[name]])}")
            text = text or self._study.describe("hazard", name).text
        stroke = f'stroke="{_MARK}" stroke-width="2.5"' if claims else f'stroke="{_INK}"'
        box, height = _box(name, text or "", notes, f'fill="{fill}" {stroke}', _WIDTH)
        kind: str = gate.kind
        label = {
            "atleast": f"{gate.k}/{len(gate.events) + len(gate.gates)}",
            "true": "1",
            "false": "0",
        }.get(kind, "")
        link = "{}"
        if shape.kind == "transfer":
            number = self._figures.number_of.get((name, shape.start))
            kind, label = "transfer", f"T{number}" if number else "..."
            link = f'<a href="#{label}">{{}}</a>' if number else link
        symbol = (
            f'<path d="M0 -6V0" stroke="{_INK}"/>'
            f'<path d="{_SYMBOLS[kind]}" fill="{"#dbe7fa" if claims else _PAPER}" {stroke}/>'
            f'<text y="{23 if kind == "transfer" else 20}" font-size="8.5">{label}</text>'
        )
        return (
            f'{box}<g transform="translate(0 {height + 6})">{link.format(symbol)}</g>',
            height + 6 + _SYMBOL,
        )

    def _event(self, name: str) -> tuple[str, int]:
        box, height, paint = self._event_box(name, _WIDTH)
        stem = f'<path d="M0 {height}v6" stroke="{_INK}"/>'
        return f'{box}{stem}<circle cy="{height + 17}" r="11" {paint}/>', height + 28

    def _stack(self, names: Sequence[str]) -> tuple[str, int]:
        """Events one under the other, along a line at their left."""
        left, parts, y, last = 6 - _WIDTH // 2, [], 6, 0
        for name in names:
            box, height, paint = self._event_box(name, _WIDTH - 16)
            last = y + height // 2
            parts.append(f'<g transform="translate(8 {y})">{box}</g>')
            parts.append(f'<path d="M{left} {last}h10" stroke="{_INK}"/>')
            parts.append(f'<circle cx="{left}" cy="{last}" r="5.5" {paint}/>')
            y += height + 4
        return f'<path d="M0 0H{left}V{last}" fill="none" stroke="{_INK}"/>{"".join(parts)}', y

    def _event_box(self, name: str, width: int) -> tuple[str, int, str]:
        model, standard = self._model, self._model.standard
        paint, notes = f'fill="{_PAPER}" stroke="{_INK}"', []
        if name in model.conditions:
            paint, notes = f'{paint} stroke-dasharray="3 2"', ["condition, no level"]
        elif (rank := self._result.ranks.get(element := model.element_of[name])) is not None:
            paint = f'fill="#{standard.colour(rank)}" stroke="{_INK}"'
            level = standard.notation(rank, model.inherited[element])
            notes = [level if standard.named_in(level) else f"{standard.label} {level}"]
        return *_box(name, self._study.describe("event", name).text, notes, paint, width), paint


def _box(name: str, text: str, notes: Sequence[str], paint: str, width: int) -> tuple[str, int]:
    """A frame with a description, a name and notes, and its height."""
    bold = ' font-weight="bold"'
    lines = [(line, "") for line in _wrapped(text, width / 5.3, 4)]
    lines += [(line, bold) for line in _wrapped(name, width / 6.6, 3)]
    lines += [(note, "") for note in notes]
    height = _LINE * len(lines) + 7
    texts = (
        f'<text y="{_LINE * n + 1}"{style}>{escape(line)}</text>'
        for n, (line, style) in enumerate(lines, 1)
    )
    title = f"<title>{escape(f'{name}: {text}' if text else name)}</title>"
    frame = f'<rect x="{-width // 2}" width="{width}" height="{height}" {paint}/>'
    return f"<g>{title}{frame}{''.join(texts)}</g>", height


def _wrapped(text: str, letters: float, most: int) -> Iterator[str]:
    """Lines of about so many letters. Chinese characters take the room of two."""
    is_wide = any(character >= "\u2e80" for character in text)
    lines = textwrap.wrap(text, int(letters / (1.9 if is_wide else 1)))
    yield from lines[: most - 1]
    yield from (line[:-1] + "\u2026" if lines[most:] else line for line in lines[most - 1 : most])
