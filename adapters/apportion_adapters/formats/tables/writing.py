"""A study and a result as tables that read back unchanged."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, Literal

from apportion import Gate, Kind, Result, Study
from apportion.sdk import Place, amount, folded, hazards_with_logic, shown
from apportion_adapters.formats.tables.records import record_sheets
from apportion_adapters.formats.tables.register import stated_sheet
from apportion_adapters.formats.tables.settings import settings_rows
from apportion_adapters.formats.tables.sheets import Cell, Sheet
from apportion_adapters.formats.tables.titles import ATTRIBUTE, role_of
from apportion_adapters.helpers.event_kinds import written
from apportion_adapters.helpers.event_names import is_plain

_MOST_INPUTS = 16_000  # a sheet has 16,384 columns


def result_rows(result: Result) -> Iterator[Sequence[Cell]]:
    """The allocation or, if there is no valid one, what is wrong."""
    model = result.study.model
    if not result.valid:
        yield "Finding", "Detail", "Place"
        yield from ((v.subject, v.lacks, str(v.place)) for v in result.violations)
        yield from ((cause.text, "in conflict", str(cause.place)) for cause in result.conflict)
        yield from (("warning", warning, "") for warning in result.warnings)
        yield from (
            ("condition", f"{e}: {k.reason}", str(k.place)) for e, k in model.conditions.items()
        )
        return
    conditions = (f"{event} ({why})" for event, why in model.condition_reasons.items())
    notes = {
        "Warning": "; ".join(result.caveats),
        "Conditions, with no level": "; ".join(conditions),
    }
    notes = {title: text for title, text in notes.items() if text}
    yield "Element", model.standard.label, "Notation", "Cost", *notes
    for position, element in enumerate(model.costs):
        rank = result.ranks[element]
        notation = model.standard.notation(rank, model.inherited[element])
        cost = shown(model.costs[element][rank] or Decimal(0))
        yield (
            element,
            model.standard.levels[rank],
            notation,
            cost,
            *(text if title == "Warning" or not position else "" for title, text in notes.items()),
        )


def numbered(title: str, rows: Sequence[Sequence[Cell]], before: int, least: int = 2) -> list[str]:
    """Titles such as Event 1, Event 2 for as many cells as the longest row has."""
    width = max([least, *(len(row) - before for row in rows)])
    return [f"{title} {number}" for number in range(1, width + 1)]


class StudyTables:
    """The tables of a study. Records that came from the file `kept` are there already."""

    def __init__(self, study: Study, kept: str | None = None) -> None:
        self._study, self._model, self._kept = study, study.model, kept
        self._standard = study.model.standard
        words = [own for own in study.descriptions if self._new(own.place)]
        self._new_words = Study(hazards=(), descriptions=words)
        self._gate_names = self._distinct_gate_names()

    def sheets(self) -> list[Sheet]:
        """Hazards, logic, elements, constraints, dependencies and register. Some may be empty."""
        label = self._standard.label
        # A level may be named like another column, as "Min" or "E1" would be.
        levels = [t if role_of(t) == "cost" else f"Cost {t}" for t in self._standard.levels]
        cut_sets = [
            (hazard.name, *events)
            for hazard in self._study.hazards
            for events in (hazard.cut_sets or () if self._new(hazard.place) else ())
        ]
        gates = list(self._gates())
        limits = ("Min", "Max", "Fixed")
        hazards = Sheet("Hazards", ("Hazard", label, "Gate"), list(self._hazards()))
        gate_sheet = Sheet("Gates", ("Gate", "Type", *numbered("Input", gates, 2)), gates)
        titles = ("Element", "Component", "Weight", *limits, *levels, "Kind", "Host", "Contained")
        return [
            self._described(hazards, "hazard"),
            Sheet("Cut sets", ("Hazard", *numbered("Event", cut_sets, 1)), cut_sets),
            self._described(gate_sheet, "gate"),
            self._described(Sheet("Elements", titles, self._elements()), "element"),
            Sheet(
                "Constraints", ("Element", "Relation", "Value", "Reason"), list(self._constraints())
            ),
            Sheet("Dependencies", ("Group", "Element", "Reason"), list(self._dependencies())),
            stated_sheet([row for row in self._study.register if self._new(row.place)]),
            *record_sheets([row for row in self._study.records if self._new(row.place)]),
        ]

    def baseline(self) -> Sheet:
        """The agreed allocation."""
        rows = [(row.element, self._level(row.level)) for row in self._study.baseline or ()]
        return Sheet("Baseline", ("Element", "Baseline"), rows)

    def settings(self, options: Mapping[str, Any]) -> Sheet:
        """The study's options, and those of the run."""
        rows = settings_rows(self._study, options, self._kept)
        return Sheet("Settings", ("Setting", "Value"), list(rows))

    def _described(self, sheet: Sheet, subject: Literal["hazard", "gate", "element"]) -> Sheet:
        """The table with columns for the descriptions and attributes of its rows, if any."""
        original = {new: name for name, new in self._gate_names.items() if subject == "gate"}
        found = [
            self._new_words.describe(subject, original.get(str(row[0]), str(row[0])))
            for row in sheet.rows
        ]
        attributes = list(dict.fromkeys(title for own in found for title in own.attributes))
        if not attributes and not any(own.text for own in found):
            return sheet
        titles = [t if role_of(t) == "attribute" else ATTRIBUTE + t for t in attributes]
        rows = [
            (
                row[0],
                own.text or None,
                *row[1:],
                *[None] * (len(sheet.titles) - len(row)),
                *map(own.attributes.get, attributes),
            )
            for row, own in zip(sheet.rows, found, strict=True)
        ]
        return Sheet(sheet.name, (sheet.titles[0], "Description", *sheet.titles[1:], *titles), rows)

    def _new(self, place: Place) -> bool:
        return place.file != self._kept

    def _level(self, level: str | int) -> str:
        return self._standard.levels[self._standard.rank(level) or 0]

    def _hazards(self) -> Iterator[tuple[Cell, ...]]:
        targets: dict[str, str | int] = {n: own.rank for n, own in self._model.targets.items()}
        if self._kept:
            targets = {h.name: h.target for h in self._study.hazards if h.target is not None}
        new = {h.name for h in self._study.hazards if self._new(h.place)}
        rows: dict[tuple[str, str | None], None] = {}
        for hazard in hazards_with_logic(self._study):
            own_gate = hazard.gate is not None and self._new(hazard.place)
            if hazard.name in new or own_gate:
                rows[hazard.name, self._gate_names[hazard.gate or ""] if own_gate else None] = None
        for name, gate in rows:
            yield name, self._level(targets[name]) if name in targets else None, gate

    def _distinct_gate_names(self) -> dict[str, str]:
        """In a table, a gate cannot share its name with an event or with another gate."""
        taken = {folded(event) for event in (*self._model.element_of, *self._model.conditions)}
        names = {}
        for name, gate in self._study.gates.items():
            names[name] = name
            while self._new(gate.place) and folded(names[name]) in taken:
                names[name] += " (gate)"
            taken.add(folded(names[name]))
        return names

    def _gates(self) -> Iterator[tuple[Cell, ...]]:
        gates = {n: gate for n, gate in self._study.gates.items() if self._new(gate.place)}
        for name, gate in gates.items():
            yield from self._gate_rows(self._gate_names[name], gate)
        stems = {name.rstrip("0123456789") for name in gates}
        events = {event: None for gate in gates.values() for event in gate.events}
        yield from ((event, "BASIC") for event in events if event.rstrip("0123456789") in stems)

    def _gate_rows(self, name: str, gate: Gate) -> Iterator[tuple[Cell, ...]]:
        inputs = [*gate.events, *(self._gate_names[child] for child in gate.gates)]
        while gate.kind == "xor" and len(inputs) > 2:
            part = f"{name} (xor {len(inputs)})"
            yield part, "XOR", *inputs[:2]
            inputs[:2] = [part]
        while gate.kind in ("and", "or") and len(inputs) > _MOST_INPUTS:
            part = f"{name} (part {len(inputs)})"
            yield part, gate.kind.upper(), *inputs[:_MOST_INPUTS]
            inputs[:_MOST_INPUTS] = [part]
        # "2/3" would become a date as soon as someone edits the cell.
        yield (
            name,
            f"{gate.k} of {len(inputs)}" if gate.kind == "atleast" else gate.kind.upper(),
            *inputs,
        )

    def _elements(self) -> list[list[Cell]]:
        blank: list[Cell] = [None] * (8 + len(self._standard.levels))
        rows: dict[str, list[Cell]] = {e: [e, *blank] for e in self._model.costs if not self._kept}
        for name, component, weight, costs, place in self._study.elements:
            if self._new(place):
                row = rows.setdefault(name, [name, *blank])
                row[1] = component or row[1]
                row[2] = row[2] if weight is None else amount(weight, "")
                for level, cost in (costs or {}).items():
                    row[6 + (self._standard.rank(level) or 0)] = amount(cost, "")
        for name, row in rows.items() if self._kept else ():
            # Beside the user's sheets, a row with a name alone would say nothing.
            row[1] = row[1] if any(row[1:]) else self._model.component_of.get(name)
        for name, kind in self._kinds().items():
            rows.setdefault(name, [name, *blank])[-3] = kind
        for name, host, contained, place in self._study.hosts:
            if self._new(place):
                row = rows.setdefault(name, [name, *blank])
                row[-2] = "; ".join(str(own) for own in (row[-2], host) if own) or None
                if contained is not None and row[-1] != "no":
                    row[-1] = "yes" if contained else "no"
        for name in (
            *self._model.costs,
            *self._model.element_of,
            *self._model.component_of.values(),
        ):
            if any(self._new_words.describe("element", name)[2:4]):
                rows.setdefault(name, [name, *blank])
        return list(rows.values())

    def _kinds(self) -> dict[str, str]:
        """The conditions, and "failure" for each event that would otherwise be read as none."""
        options = self._study.settings if self._kept else {}
        stored = {*options.get("condition", ()), *options.get("failure", ())}

        def is_new(kind: Kind) -> bool:
            return self._new(kind.place) and kind.name not in stored

        kinds = {event: "failure" for event in self._model.element_of if not is_plain(event)}
        if self._kept:
            is_in_new_logic = {
                e
                for h in self._study.hazards
                if self._new(h.place)
                for s in h.cut_sets or ()
                for e in s
            }
            is_in_new_logic |= {
                e
                for gate in self._study.gates.values()
                if self._new(gate.place)
                for e in gate.events
            }
            kinds = {event: kind for event, kind in kinds.items() if event in is_in_new_logic}
            kinds |= {
                k.name: "failure" for k in self._study.kinds if k.kind == "failure" and is_new(k)
            }
        return kinds | {
            e: written(kind) for e, kind in self._model.conditions.items() if is_new(kind)
        }

    def _constraints(self) -> Iterator[tuple[Cell, ...]]:
        for limit in {id(limit.stated): limit for limit in self._model.limits}.values():
            element, relation, value, reason, _, place = limit.stated
            if isinstance(limit.value, int):
                value = self._standard.labelled(self._standard.levels[limit.value])
            elif self._standard.rank(value) is not None or str(value).startswith("element "):
                value = f"element {value}"
            if self._new(place):
                yield element, relation, value, reason or None

    def _dependencies(self) -> Iterator[tuple[Cell, ...]]:
        taken = {folded(g.name) for g in self._study.dependencies if not self._new(g.place)}
        for name, members, reason, place in self._study.dependencies:
            if self._new(place):
                while folded(name) in taken or not name:
                    name += f" ({len(taken) + 1})"
                taken.add(folded(name))
                yield from ((name, member, reason or None) for member in members)
