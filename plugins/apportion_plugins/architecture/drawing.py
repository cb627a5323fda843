"""The application graph as SVG, in layers from the sensors down to the actuators."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from html import escape

from apportion.sdk import layered
from apportion_plugins.architecture.blocks import blocks_of
from apportion_plugins.architecture.model import LEVELS, STANDARD, Architecture

_TOP, _HEIGHT, _MARGIN, _LETTER = 50, 48, 30, 6.2


def draw(model: Architecture, marked: Collection[str] = ()) -> str:
    """Colours show ASILs. `marked` nodes get a red border; feedback edges are dashed.

    Each redundant channel has a frame.
    """
    captions = {name: _caption(model, name) for name in model.nodes}
    sizes = {
        n: 16 + _LETTER * max(len(n) * 1.15, *(len(c) * 0.9 for c in captions[n]))
        for n in model.nodes
    }
    boxes = {name: (size, _HEIGHT) for name, size in sizes.items()}
    layout = layered(boxes, list(model.edges), (20, 36), groups=_channels(model))
    centre = {
        name: (round(_MARGIN + x), round(_TOP + y)) for name, (x, y) in layout.centres.items()
    }
    parts = [
        f'<rect x="{_MARGIN + left:.0f}" y="{_TOP + top:.0f}" width="{right - left:.0f}" '
        f'height="{bottom - top:.0f}" rx="10" fill="#eef2f8" stroke="#9db0cc"/>'
        for (left, top), (right, bottom) in layout.frames
    ]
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
            f'stroke-width="{2.5 if thick else 1}"/><text x="{x}" y="{y - 9}" '
            f'font-weight="bold">{escape(name)}</text>'
        )
        parts += (
            f'<text x="{x}" y="{y + 5 + 12 * line}" font-size="10">{escape(text)}</text>'
            for line, text in enumerate(captions[name])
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


def _channels(model: Architecture) -> list[list[str]]:
    """The nodes that belong to one branch of a block. Of nested blocks, the inner one counts."""
    branches: list[list[str]] = []
    for block in blocks_of(model).values():
        uses = Counter(name for branch in block.branches for name in branch.nodes)
        branches += ([name for name in own.nodes if uses[name] == 1] for own in block.branches)
    channel_of: dict[str, int] = {}
    for number, nodes in enumerate(sorted(branches, key=len)):
        # A channel that feeds two mergers is a branch of both.
        met = {channel_of[name] for name in nodes if name in channel_of}
        own = met.pop() if len(met) == 1 else number
        channel_of = dict.fromkeys(nodes, own) | channel_of
    numbers = sorted(set(channel_of.values()))
    return [[name for name in model.nodes if channel_of.get(name) == own] for own in numbers]


def _caption(model: Architecture, name: str) -> list[str]:
    node = model.nodes[name]
    places = dict.fromkeys(
        place for own in node.resources for place in model.resources[own].locations
    )
    what = f"{node.kind} {LEVELS[node.asil]}" + f" ({', '.join(places)})" * bool(places)
    return [what, *[f"on {', '.join(node.resources)}"] * bool(node.resources)]
