"""The application graph as SVG, in layers from the sensors down to the actuators."""

from __future__ import annotations

from collections.abc import Collection
from html import escape
from statistics import fmean

from apportion_plugins.architecture.model import LEVELS, STANDARD, Architecture, Edge

_ROW, _HEIGHT, _MARGIN, _LETTER = 66, 40, 30, 6.2


def draw(model: Architecture, marked: Collection[str] = ()) -> str:
    """Colours show ASILs. `marked` nodes get a red border; feedback edges are dashed."""
    rows, back = _layers(model)
    captions = {name: _caption(model, name) for name in model.nodes}
    sizes = {n: 20 + _LETTER * max(len(n) * 1.15, len(captions[n]) * 0.9) for n in model.nodes}
    layer = {name: depth for depth, row in enumerate(rows) for name in row}
    across = _positions(model, rows, sizes)
    left = min(x - sizes[name] / 2 for name, x in across.items())
    inner = max(420, *(x + sizes[name] / 2 - left for name, x in across.items()))
    centre: dict[str, tuple[float, float]] = {
        name: (round(_MARGIN + x - left), 70 + _ROW * layer[name]) for name, x in across.items()
    }
    parts: list[str] = []
    lanes = 0
    for start, end in model.edges:
        (x1, y1), (x2, y2) = centre[start], centre[end]
        y1, y2 = y1 + _HEIGHT / 2, y2 - _HEIGHT / 2
        path = f"M{x1} {y1}L{x2} {y2}"
        if layer[end] != layer[start] + 1:
            lanes += 1  # an edge that skips layers or runs back goes round the side
            side = _MARGIN + inner + 12 * lanes
            path = f"M{x1} {y1}l12 8H{side}V{y2 - 13}H{x2 + 18}L{x2 + 4} {y2}"
        dashes = ' stroke-dasharray="5 3"' * ((start, end) in back)
        parts.append(
            f'<path d="{path}" fill="none" stroke="#555" marker-end="url(#arrow)"{dashes}/>'
        )
    for name, (x, y) in centre.items():
        node = model.nodes[name]
        corner = {"communication": 20, "splitter": 0, "merger": 0}.get(node.kind, 6)
        thick = name in marked or not corner
        parts.append(
            f'<rect x="{x - sizes[name] / 2:.0f}" y="{y - _HEIGHT / 2}" '
            f'width="{sizes[name]:.0f}" height="{_HEIGHT}" '
            f'rx="{corner}" fill="#{STANDARD.colour(node.asil)}" '
            f'stroke="{"#c00" if name in marked else "#333"}" '
            f'stroke-width="{2.5 if thick else 1}"/><text x="{x}" y="{y - 3}" '
            f'font-weight="bold">{escape(name)}</text>'
            f'<text x="{x}" y="{y + 12}" font-size="10">{escape(captions[name])}</text>'
        )
    for rank, level in enumerate(LEVELS):
        x = _MARGIN + 44 * rank
        parts.append(
            f'<rect x="{x}" y="12" width="40" height="18" fill="#{STANDARD.colour(rank)}"/>'
        )
        parts.append(f'<text x="{x + 20}" y="25">{level}</text>')
    parts += [
        f'<text x="{_MARGIN + 320}" y="25" fill="#c00">red border: common cause</text>'
    ] * bool(marked)
    width, height = round(inner + 2 * _MARGIN + 12 * lanes), 50 + _ROW * len(rows)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" '
        f'height="{height}" viewBox="0 0 {width} {height}" '
        'font-family="sans-serif" font-size="12" text-anchor="middle">\n'
        '<marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" '
        'markerWidth="7" markerHeight="7" orient="auto">'
        '<path d="M0 0L8 4L0 8z" fill="#555"/></marker>\n'
        f'<rect width="100%" height="100%" fill="#fff"/>\n{chr(10).join(parts)}\n</svg>\n'
    )


def _positions(
    model: Architecture, rows: list[list[str]], sizes: dict[str, float]
) -> dict[str, float]:
    """From the bottom up, each node as near to those that it feeds as its neighbours allow."""
    across: dict[str, float] = {}
    for row in reversed(rows):
        wanted = {
            n: fmean([across[m] for m in model.outputs[n] if m in across] or [0]) for n in row
        }
        edge = float("-inf")
        for name in sorted(row, key=wanted.__getitem__):
            across[name] = max(wanted[name], edge + sizes[name] / 2)
            edge = across[name] + sizes[name] / 2 + 24
        drift = fmean(across[name] - wanted[name] for name in row)
        across.update({name: across[name] - drift for name in row})
    return across


def _caption(model: Architecture, name: str) -> str:
    node = model.nodes[name]
    places = dict.fromkeys(
        place for own in node.resources for place in model.resources[own].locations
    )
    mapped = f" on {', '.join(node.resources)}" * bool(
        node.resources
    ) + f" ({', '.join(places)})" * bool(places)
    return f"{node.kind} {LEVELS[node.asil]}{mapped}"


def _layers(model: Architecture) -> tuple[list[list[str]], set[Edge]]:
    """Each node as late as its outputs allow, and the edges that had to be ignored for that."""
    height: dict[str, int] = {}
    back: set[Edge] = set()
    for start in sorted(model.nodes, key=lambda name: bool(model.inputs[name])):
        path = {} if start in height else {start: iter(model.outputs[start])}
        while path:
            name = next(reversed(path))
            after = next((other for other in path[name] if other not in height), None)
            if after is None:
                below = (height[n] for n in model.outputs[name] if (name, n) not in back)
                height[path.popitem()[0]] = 1 + max(below, default=-1)
            elif after in path:
                back.add((name, after))
            else:
                path[after] = iter(model.outputs[after])
    top = max(height.values())
    return [[n for n in model.nodes if height[n] == top - y] for y in range(top + 1)], back
