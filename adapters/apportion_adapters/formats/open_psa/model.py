"""Reading Open-PSA fault trees. Several files make one model."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from apportion import Element, Gate, Group, InputError
from apportion.sdk import (
    Draft,
    Place,
    Source,
    bottom_up,
    suggestion,
    top_gates,
    true_gates,
)
from apportion_adapters.formats.open_psa.facts import add_facts, attributes_of
from apportion_adapters.formats.open_psa.questions import (
    ask_about_houses,
    ask_about_other_parts,
    ask_about_roots,
    ask_about_undefined,
)
from apportion_adapters.formats.open_psa.scopes import Definition, definitions, name_of
from apportion_adapters.formats.open_psa.unread import bearers_in, unread_in_model
from apportion_adapters.helpers.unread import ask_about_unread
from apportion_adapters.helpers.xml_files import Node, parse, place_of

_REFERENCES = ("event", "gate", "basic-event", "house-event")
_NOTES = ("label", "attributes")
_HARMLESS = (*_NOTES, "define-parameter", "define-extern-library", "define-extern-function")
_Input = tuple[bool, str]  # whether it is a gate, and its name


def read(sources: Sequence[Source], draft: Draft) -> None:
    """Add the gates, with a hazard for each top gate, and the common-cause groups."""
    documents = {source: parse(source) for source in sources}
    found = [d for source, root in documents.items() for d in definitions(source, root)]
    reader = _Reader(found, draft)
    for definition in found:
        reader.add(definition)
    gates = reader.gates
    bottom_up(gates, gates)
    tops = [name for name in top_gates(gates) if reader.is_gate(name)]
    if any(source.xml_root == "open-psa" for source in sources):
        tops = _without_complements(gates, tops, draft)
    gates = {name: gates[name] for name in bottom_up(gates, tops)}
    names = draft.add_trees(gates, tops)
    used = {event for gate in gates.values() for event in gate.events}
    add_facts(found, names, used, draft)
    for name, (is_gate, last) in reader.inhibits.items():
        if name in names:
            draft.says_inhibit(names[name], names[last] if is_gate else last, last_is_gate=is_gate)
    reader.ask_about_gaps(used, gates)
    owners = {d.node: names.get(d.name, d.name) for d in found if d.kind != "other"}
    bearers = bearers_in(documents.values(), owners)
    unread = [
        part
        for source, root in documents.items()
        for part in unread_in_model(source, root, owners, bearers)
    ]
    ask_about_unread(unread, draft)
    if roots := [names[name] for name in _roots_used_elsewhere(found, gates) if name not in tops]:
        draft.when_all_read(lambda: ask_about_roots(roots, draft))
    draft.elements += (
        Element(d.name, d.scope, place=d.source.place)
        for d in found
        if d.name in used and d.node.xpath("parent::define-component")
    )
    for group in (d for d in found if d.kind == "group"):
        own = (d for d in found if d.kind == "member" and group.node in d.node.iterancestors())
        if members := [member.name for member in own if member.name in used]:
            draft.dependencies.append(Group(group.name, members, "common-cause group", group.place))


def _without_complements(gates: dict[str, Gate], tops: list[str], draft: Draft) -> list[str]:
    """The AltaRica compiler writes a gate not_X, true while all is well, beside each observer X."""
    always = true_gates({name: gates[name] for name in bottom_up(gates, tops)})
    skipped = [t for t in tops if t in always and t.startswith("not_") and t[4:] in gates]
    for top in skipped:
        draft.warn(f"'{top}' is the complement of '{top[4:]}', not a hazard", gates[top].place)
    kept = [top for top in tops if top not in skipped]
    reached = set(bottom_up(gates, kept))
    # An observer that only its complement uses would go with it.
    return kept + [top[4:] for top in skipped if top[4:] not in reached]


def _roots_used_elsewhere(found: list[Definition], gates: dict[str, Gate]) -> list[str]:
    """The gates that no gate of their own fault tree uses."""
    trees = {
        d.name: next(d.node.iterancestors("define-fault-tree"), None)
        for d in found
        if d.kind == "gate" and d.name in gates
    }
    inner: set[str] = set()
    for name, gate in gates.items():
        tree = trees.get(name if name in trees else name.rpartition("#")[0])
        inner.update(child for child in gate.gates if trees.get(child) is tree)
    return [name for name, tree in trees.items() if tree is not None and name not in inner]


class _Reader:
    def __init__(self, found: list[Definition], draft: Draft) -> None:
        self._draft = draft
        self.gates: dict[str, Gate] = {}
        self._by_name: dict[str, Definition] = {}
        self._by_path: dict[str, Definition] = {}
        self.inhibits: dict[str, _Input] = {}
        self._undefined: dict[str, Place] = {}
        self._stateless: dict[str, Place] = {}
        self._unread: list[Definition] = []
        self._parts = 0
        for new in found:
            if new.kind in ("other", "group"):
                continue
            first = self._by_name.setdefault(new.name, new)
            if first is not new and {first.kind, new.kind} != {"member", "basic-event"}:
                raise InputError(
                    f"'{new.name}' is defined twice, first at {first.place}", new.place
                )
            self._by_path[new.path] = new

    def is_gate(self, name: str) -> bool:
        return name in self._by_name and self._by_name[name].kind == "gate"

    def ask_about_gaps(self, used_events: set[str], used_gates: Collection[str]) -> None:
        """Ask about what the model uses but leaves open, and about its parts that are not read."""
        defined = [d for d in self._by_name.values() if d.kind in ("basic-event", "member")]
        undefined = {name: at for name, at in self._undefined.items() if name in used_events}
        ask_about_undefined(undefined, defined, len(used_events), self._draft)
        stateless = {name: at for name, at in self._stateless.items() if name in used_gates}
        ask_about_houses(stateless, self._draft)
        ask_about_other_parts(self._unread, self._draft)

    def add(self, definition: Definition) -> None:
        kind, name, place = definition.kind, definition.name, definition.place
        body = [child for child in definition.node if child.tag not in _NOTES]
        if kind == "gate":
            if len(body) != 1:
                raise InputError(f"gate '{name}' needs one formula, and has {len(body)}", place)
            self._parts = 0
            self.gates[name] = self._gate(body[0], definition)._replace(place=place)
            is_inhibit = attributes_of(definition.node).get("flavor", "").casefold() == "inhibit"
            if is_inhibit and body[0].tag == "and" and len(body[0]):
                is_event = (
                    body[0][-1].tag in _REFERENCES
                    and not self._reference(body[0][-1], definition)[0]
                )
                gate = self.gates[name]
                self.inhibits[name] = (
                    (False, gate.events[-1]) if is_event else (True, gate.gates[-1])
                )
        elif kind == "house-event":
            state = self._draft.house_state(name)
            if state is None and not body:
                self._stateless[name] = place
            elif state is None:
                state = self._constant(body[0], definition)
            self.gates[name] = Gate("true" if state else "false", place=place)
        elif kind == "other" and name == "include":
            raise InputError("<include> is not followed; pass the files as inputs together", place)
        elif kind == "other" and name in ("define-substitution", "define-alignment"):
            raise InputError("this changes the cut sets, and is not supported", place)
        elif kind == "other" and name not in _HARMLESS:
            self._unread.append(definition)

    def _gate(self, node: Node, owner: Definition) -> Gate:
        tag, place = node.tag, place_of(owner.source, node)
        if tag in ("constant", "true", "false"):
            return Gate("true" if self._constant(node, owner) else "false", place=place)
        if tag in _REFERENCES:
            return _joined("or", [self._reference(node, owner)], place)
        inputs = [self._input(child, owner) for child in node]

        def part(kind: str, parts: list[_Input], k: int = 0) -> _Input:
            return self._named(_joined(kind, parts, place, k), owner)

        if tag in ("and", "or", "not", "xor"):
            return _joined(tag, inputs, place)
        if tag in ("nand", "nor"):
            return _joined("not", [part(tag[1:], inputs)], place)
        if tag == "atleast":
            return _joined(tag, inputs, place, _whole(node, "min", place))
        if tag in ("iff", "imply") and len(inputs) != 2:
            raise InputError(f"this takes two inputs in gate '{owner.name}'", place)
        if tag == "iff":
            return _joined("not", [part("xor", inputs)], place)
        if tag == "imply":
            return _joined("or", [part("not", inputs[:1]), inputs[1]], place)
        if tag == "cardinality":
            low, high = _whole(node, "min", place), _whole(node, "max", place)
            if low > high:
                raise InputError(f"min is above max in gate '{owner.name}'", place)
            bounds = [part("atleast", inputs, low) if low else part("true", [])]
            if high < len(inputs):
                bounds.append(part("not", [part("atleast", inputs, high + 1)]))
            return _joined("and", bounds, place)
        raise InputError(f"gate '{owner.name}' has the unknown type '{tag}'", place)

    def _input(self, node: Node, owner: Definition) -> _Input:
        if node.tag in _REFERENCES:
            return self._reference(node, owner)
        return self._named(self._gate(node, owner), owner)

    def _named(self, gate: Gate, owner: Definition) -> _Input:
        """A nested formula as a gate of its own."""
        self._parts += 1
        while (name := f"{owner.name}#{self._parts}") in self._by_name:
            self._parts += 1
        self.gates[name] = gate
        return True, name

    def _reference(self, node: Node, owner: Definition) -> _Input:
        name, wanted = name_of(owner.source, node), node.get("type", node.tag)
        found = self._by_path.get(f"{owner.scope}.{name}") or self._by_name.get(name)
        found = found or self._by_path.get(name)
        scope = owner.scope
        while found is None and "." in scope:  # a private name of a container around this one
            scope = scope.rpartition(".")[0]
            found = self._by_path.get(f"{scope}.{name}")
        if found is None and wanted == "basic-event":
            found = self._by_name.get(self._draft.meaning_of(name))
        if found is None and wanted == "basic-event":
            self._undefined.setdefault(name, place_of(owner.source, node))
            return False, name
        kind = found and found.kind.replace("member", "basic-event")
        if found is None or wanted not in ("event", kind):
            what = f"which is a {kind}" if found else "which is not defined"
            hint = "" if found else suggestion(name, self._by_name)
            message = f"gate '{owner.name}' uses {wanted} '{name}', {what}{hint}"
            raise InputError(message, place_of(owner.source, node))
        return kind != "basic-event", found.name

    def _constant(self, node: Node, owner: Definition) -> bool:
        value = (node.get("value", "") if node.tag in ("constant", "bool") else node.tag).strip()
        if value.casefold() not in ("true", "false"):
            raise InputError(f"'{value}' is neither true nor false", place_of(owner.source, node))
        return value.casefold() == "true"


def _joined(kind: str, inputs: list[_Input], place: Place, k: int = 0) -> Gate:
    events = [name for is_gate, name in inputs if not is_gate]
    gates = [name for is_gate, name in inputs if is_gate]
    return Gate(kind, events, gates, k, place)  # type: ignore[arg-type]


def _whole(node: Node, attribute: str, place: Place) -> int:
    text = node.get(attribute, "").strip()
    if not text.isdecimal():
        raise InputError(f"{attribute} is '{text}'; it must be a whole number", place)
    return int(text)
