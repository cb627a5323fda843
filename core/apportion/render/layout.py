"""Placing the nodes of a graph in layers, with Graphviz's dot."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

N = TypeVar("N", bound=Hashable)
Point = tuple[float, float]
_POINTS_PER_INCH = 72
_ONE_AT_A_TIME = threading.Lock()  # Graphviz keeps its state in globals


class Layout(NamedTuple, Generic[N]):
    """The centre of each node, with y running down, and the size of the whole.

    `curves` has, for each edge, the control points of cubic Bezier curves that end at its head.
    `frames` has the top left and the bottom right corner of each group.
    """

    centres: dict[N, Point]
    curves: list[list[Point]]
    size: Point
    frames: list[tuple[Point, Point]]


def layered(
    sizes: Mapping[N, Point],
    edges: Sequence[tuple[N, N]],
    gaps: Point = (24, 30),
    *,
    in_order: bool = False,
    groups: Sequence[Sequence[N]] = (),
) -> Layout[N]:
    """Lay out boxes of these sizes, so that edges run down and few of them cross.

    With `in_order`, the edges that leave a node keep their order from left to right. Each of the
    `groups`, which must not overlap, stays together.
    """
    import pygraphviz

    def inches(points: float) -> str:
        return f"{points / _POINTS_PER_INCH:.4f}"

    numbers = {node: str(number) for number, node in enumerate(sizes)}
    with _ONE_AT_A_TIME:
        graph = pygraphviz.AGraph(directed=True, strict=False)
        graph.graph_attr.update(nodesep=inches(gaps[0]), ranksep=inches(gaps[1]))
        graph.graph_attr.update({"ordering": "out"} if in_order else {})
        # With no text to measure, the layout does not depend on the fonts of the machine.
        graph.node_attr.update(shape="box", fixedsize="true", label="")
        graph.edge_attr.update(dir="none")
        for node, (width, height) in sizes.items():
            graph.add_node(numbers[node], width=inches(width), height=inches(height))
        for key, (tail, head) in enumerate(edges):
            graph.add_edge(numbers[tail], numbers[head], str(key))
        clusters = [
            graph.add_subgraph([numbers[node] for node in group], f"cluster{number}")
            for number, group in enumerate(groups)
        ]
        graph.layout("dot")
        _, _, right, top = map(float, graph.graph_attr["bb"].split(","))

        def points(item: pygraphviz.Node | pygraphviz.Edge) -> list[Point]:
            pairs = (own.split(",") for own in item.attr["pos"].split())
            return [(round(float(x), 1), round(top - float(y), 1)) for x, y in pairs]

        centres = {node: points(graph.get_node(number))[0] for node, number in numbers.items()}
        curves = [
            points(graph.get_edge(numbers[tail], numbers[head], str(key)))
            for key, (tail, head) in enumerate(edges)
        ]
        boxes = [[*map(float, cluster.graph_attr["bb"].split(","))] for cluster in clusters]
    frames = [((x1, top - y2), (x2, top - y1)) for x1, y1, x2, y2 in boxes]
    return Layout(centres, curves, (right, top), frames)
