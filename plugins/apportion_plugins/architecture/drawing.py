"""The application graph as SVG, in layers from the sensors down to the actuators."""

from __future__ import annotations

from collections.abc import Collection
from html import escape

from apportion.sdk import layered
from apportion_plugins.architecture.model import LEVELS, STANDARD, Architecture

_TOP, _HEIGHT, _MARGIN, _LETTER = 50, 40, 30, 6.2


def draw(model: Architecture, marked: Collection[str] = ()) -> str:
    """Colours show ASILs. `marked` nodes get a red border; feedback edges are dashed."""
    captions = {name: _caption(model, name) for name in model.nodes}
    sizes = {n: 20 + _LETTER * max(len(n) * 1.15, len(captions[n]) * 0.9) for n in model.nodes}
    layout = layered({name: (size, _HEIGHT) for name, size in sizes.items()}, list(model.edges))
    centre = {
        name: (round(_MARGIN + x), round(_TOP + y)) for name, (x, y) in layout.centres.items()
    }
    parts: list[str] = []
    for (start, end), curve in zip(model.edges, layout.curves, strict=True):
        first, *others = (f"{_MARGIN + x:.1f} {_TOP + y:.1f}" for x, y in curve)
        dashes = ' stroke-dasharray="5 3"' * (centre[end][1] <= centre[start][1])
        parts.append(
            f'<path d="M{first}C{" ".join(others)}" fill="none" stroke="#555" '
            f'marker-end="url(#arrow)"{dashes}/>'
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
    width, height = round(max(420, layout.size[0]) + 2 * _MARGIN), round(_TOP + layout.size[1] + 16)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" '
        f'height="{height}" viewBox="0 0 {width} {height}" '
        'font-family="sans-serif" font-size="12" text-anchor="middle">\n'
        '<marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" '
        'markerWidth="7" markerHeight="7" orient="auto">'
        '<path d="M0 0L8 4L0 8z" fill="#555"/></marker>\n'
        f'<rect width="100%" height="100%" fill="#fff"/>\n{chr(10).join(parts)}\n</svg>\n'
    )


def _caption(model: Architecture, name: str) -> str:
    node = model.nodes[name]
    places = dict.fromkeys(
        place for own in node.resources for place in model.resources[own].locations
    )
    mapped = f" on {', '.join(node.resources)}" * bool(
        node.resources
    ) + f" ({', '.join(places)})" * bool(places)
    return f"{node.kind} {LEVELS[node.asil]}{mapped}"
