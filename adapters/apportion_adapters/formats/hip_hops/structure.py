"""The components and lines of a HiP-HOPS model, under their full dotted names."""

from __future__ import annotations

from typing import NamedTuple

from apportion import InputError
from apportion.sdk import Place, Source
from apportion_adapters.helpers.xml_files import Node, child_text, place_of


class Logic(NamedTuple):
    """The text of an expression, and the path that its names start from."""

    text: str
    scope: str
    place: Place


class Structure:
    """`deviations` is keyed by failure class and port; `lines` by the port that they drive."""

    def __init__(self, source: Source, root: Node) -> None:
        self._source = source
        self.events: dict[str, str] = {}
        self.nodes: dict[str, Node] = {}
        self.ports: set[str] = set()
        self.deviations: dict[tuple[str, str], list[Logic]] = {}
        self.lines: dict[str, list[Logic]] = {}
        systems = [*root.findall("Perspectives/Perspective/System"), *root.findall("System")]
        if len(systems) != 1:
            message = f"a model with one perspective is supported, and this has {len(systems)}"
            raise InputError(message, place_of(source, root))
        for path in ("ExportedPropagations/*", "Connection//LineFailure", "Connection/Failures/*"):
            for node in root.iterfind(f".//{path}"):
                message = "this is not supported in a model; give HiP-HOPS's results instead"
                raise InputError(message, place_of(source, node))
        self._system(systems[0], "")

    def expressions(self, node: Node, scope: str) -> list[Logic]:
        """The causes of a hazard or a deviation, in any of their spellings."""
        paths = ("FailureExpression", "Causes/Cause/FailureLogic", "Logic")
        found = {(n.text or "").strip(): n for path in paths for n in node.iterfind(path)}
        return [Logic(text, scope, place_of(self._source, n)) for text, n in found.items() if text]

    def _system(self, system: Node, scope: str) -> None:
        for component in system.iterfind("Components/Component"):
            self._component(component, scope + child_text(component, "Name"))
        for line in system.iterfind("Lines/Line"):
            kinds = (child_text(line, "Type") or "Directed", child_text(line, "Default") or "OR")
            if kinds != ("Directed", "OR"):
                message = "only directed lines that combine by OR are supported; give the results"
                raise InputError(message, place_of(self._source, line))
            for connection in line.iterfind("Connections/Connection"):
                if text := child_text(connection, "PortExpression"):
                    logic = Logic(text, scope, place_of(self._source, connection))
                    port = scope + " ".join(child_text(connection, "Port").split())
                    self.lines.setdefault(port, []).append(logic)

    def _component(self, component: Node, path: str) -> None:
        path = " ".join(path.split())
        self.ports.update(
            f"{path}.{child_text(p, 'Name')}" for p in component.iterfind("Ports/Port")
        )
        current = next(component.iterfind("Implementations/Current"), None)
        if current is None:
            if component.find("Implementations/*") is not None:
                message = f"component '{path}' has no <Current> implementation"
                raise InputError(message, place_of(self._source, component))
            return
        # HBlockType says whether a block's own failure data counts, its subsystem, or both.
        block, system = child_text(current, "HBlockType"), current.find("System")
        if system is not None and block != "NotRefined":
            self._system(system, f"{path}.")
        if block == "Refined" and current.find("System/Components/*") is not None:
            return
        for kind in ("BasicEvents", "PotentialCCFs"):
            for event in current.iterfind(f"FailureData/{kind}/*"):
                name = f"{path}.{child_text(event, 'Name')}"
                self.events[name], self.nodes[name] = path, event
        for deviation in current.iterfind("FailureData/OutputDeviations/OutputDeviation"):
            failure, _, port = child_text(deviation, "Name").partition("-")
            key = (failure, f"{path}.{port}")
            self.deviations.setdefault(key, []).extend(self.expressions(deviation, f"{path}."))
