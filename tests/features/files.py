"""Writing a sketch as the tables and flags that a user would give."""

import csv
import json
from pathlib import Path

import openpyxl

from features.sketch import HOUSE, SCHEMES, SHARING_A_LEVEL

SEVERITIES = ("no safety effect", "minor", "major", "hazardous", "catastrophic")
_LABELS = {"asil": "ASIL", "dal": "DAL", "sil": "SIL", "plant": "PSL", "press": "PRL"}
_LIMIT_TITLES = {">=": "Min", "<=": "Max", "=": "Fixed"}


def tables_of(sketch):
    """Return each table that has rows, by its name, with its header first."""
    tables = {
        "sets": _cut_sets(sketch),
        "gates": _gates(sketch),
        "hazards": _hazards(sketch),
        "tops": [{"Hazard": name, "Gate": top} for name, top in sketch.tops.items() if top != name],
        "hara": [
            {"Hazard": row.hazard, _LABELS[sketch.standard]: _level(sketch, row)}
            for row in sketch.rows
            if row.table == "hara"
        ],
        "variants": _variants(sketch),
        "items": [{"Function": f, "Item": "; ".join(items)} for f, items in sketch.items.items()],
        "elements": _elements(sketch),
        "constraints": [
            {"Element": name, "Relation": relation, "Value": _value(sketch, value)}
            for name, relation, value in sketch.limits
            if not _is_beside_element(sketch, name, relation, value)
        ],
        "groups": [
            {"Group": f"Cause {number}", "Element": name}
            for number, group in enumerate(sketch.groups, 1)
            for name in group
        ],
        "claims": _register(sketch),
    }
    return {name: _grid(rows) for name, rows in tables.items() if rows}


def options_of(sketch):
    """Return each option with its values."""
    options = {"standard": [sketch.standard], "costs": [",".join(map(str, sketch.scale))]}
    if sketch.standard in SCHEMES:
        options["standard"] = ["standard.toml"]
    options["by"] = [sketch.by]
    options["condition"] = [] if sketch.has_kind_column else list(sketch.conditions)
    options["cost-per"] = [sketch.cost_per]
    options["variant"] = [sketch.only_variant] * bool(sketch.only_variant)
    options["target"] = [
        f"{hazard}={sketch.levels[rank]}" if hazard else sketch.levels[rank]
        for hazard, rank in sketch.overrides.items()
    ]
    options["count-modes"] = [True] * sketch.count_modes
    options["dal-rule"] = [sketch.dal_rule] * (sketch.standard == "dal")
    options["members"] = ["3"] * (sketch.members == 3)
    options["coupled"] = ["Supplier"] * sketch.is_coupled
    options["same-level"] = [";".join(sketch.same_level)] * bool(sketch.same_level)
    options["probability"] = [str(sketch.probability)] * bool(sketch.probability)
    return {name: values for name, values in options.items() if values}


def write_study(sketch, sheets=(), *, has_study_file=False):
    """Write the files into the working folder, and return the arguments that give them.

    The tables named in `sheets` go into the workbook mine.xlsx, and the others into CSV files.
    """
    inputs, book = [], openpyxl.Workbook(write_only=True) if sheets else None
    for name, grid in tables_of(sketch).items():
        if name in sheets:
            sheet = book.create_sheet(name.capitalize())
            for row in grid:
                sheet.append([cell or None for cell in row])
        else:
            inputs.append(write_csv(f"{name}.csv", grid))
    if book:
        book.save("mine.xlsx")
        inputs.insert(0, "mine.xlsx")
    statements = [("Coloc", names) for names in sketch.colocated]
    statements += [("Indep", names) for names in sketch.independent]
    if statements:
        lines = (f"{word}({', '.join(map(repr, names))})\n" for word, names in statements)
        Path("places.udef").write_text("".join(lines))
        inputs.append("places.udef")
    if sketch.standard in SCHEMES:
        Path("standard.toml").write_text(_definition(sketch))
    if has_study_file:
        return [_write_study_file(inputs, options_of(sketch))]
    flags = [
        f"--{name}" if value is True else f"--{name}={value}"
        for name, values in options_of(sketch).items()
        for value in values
    ]
    return [*inputs, *flags]


def write_csv(name, grid):
    with Path(name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(grid)
    return name


def _write_study_file(inputs, options):
    lines = [f"inputs = {json.dumps(inputs)}"]
    for name, values in options.items():
        repeats = name in ("condition", "target", "coupled", "same-level", "probability")
        lines.append(f"{name} = {json.dumps(values if repeats else values[0])}")
    Path("study.toml").write_text("\n".join(lines))
    return "study.toml"


def _grid(rows):
    """Return rows of cells, from rows by title. A title whose cells are all None is left out."""
    titles = dict.fromkeys(title for row in rows for title, cell in row.items() if cell is not None)
    return [list(titles), *([row.get(title) or "" for title in titles] for row in rows)]


def _level(sketch, row):
    level = sketch.levels[row.rank]
    return f"{level}({sketch.levels[row.whole]})" if row.whole else level


def _value(sketch, value):
    return value if isinstance(value, str) else sketch.levels[value]


def _numbered(title, names):
    at_least_two = [*names, ""] if len(names) == 1 else names
    return {f"{title} {number}": name for number, name in enumerate(at_least_two, 1)}


def _cut_sets(sketch):
    has_levels = any(row.rank is not None for row in sketch.cut_sets)
    has_variants = any(row.variants for row in sketch.cut_sets)
    rows = []
    for hazard, events, variants, rank in sketch.cut_sets:
        cells = {"Hazard": hazard}
        if has_levels:
            cells[_LABELS[sketch.standard]] = "" if rank is None else sketch.levels[rank]
        if has_variants:
            cells["Variant"] = "; ".join(variants)
        rows.append(cells | _numbered("Event", events))
    return rows


def _gates(sketch):
    rows = []
    for name, (needed, inputs) in reversed(sketch.gates.items()):
        kind = "OR" if needed == 1 else f"{needed} of {len(inputs)}"
        if needed == len(inputs) > 1:
            kind = "AND"
        rows.append({"Gate": name, "Type": kind, **_numbered("Input", inputs)})
    if sketch.house is not None:
        rows.append({"Gate": HOUSE, "Type": str(sketch.house).upper()})
    return rows


def _hazards(sketch):
    label, rows = _LABELS[sketch.standard], []
    for row in sketch.rows:
        if row.table == "hazards":
            severity = sketch.severities.get(row.hazard)
            rows.append(
                {
                    "Hazard": row.hazard,
                    label: _level(sketch, row),
                    "Severity": severity and SEVERITIES[severity],
                    "Variant": "; ".join(row.variants) or None,
                }
            )
    return rows


def _variants(sketch):
    rows = []
    for variant in sketch.declared_variants:
        rows.append({"Variant": variant, "House event": "", "State": ""})
        if variant in sketch.house_in:
            rows[-1] |= {"House event": HOUSE, "State": str(sketch.house_in[variant]).lower()}
    for row in sketch.rows:
        if row.table == "variants":
            variants = "; ".join(row.variants) or "all"
            rows.append({"Variant": variants, "Hazard": row.hazard, "Level": _level(sketch, row)})
    return rows


def _is_beside_element(sketch, name, relation, value):
    """Tell whether a limit goes into the table of elements, which has one cell for it."""
    is_only_one = [limit[0] for limit in sketch.limits].count(name) == 1
    is_against_level = isinstance(value, int) and relation in _LIMIT_TITLES
    return is_only_one and is_against_level and name in sketch.elements and value % 2 == 0


def _elements(sketch):
    cells_of = {name: {} for name in (*sketch.elements, *sketch.fixed_rates)}
    if sketch.has_kind_column:
        cells_of |= {name: {"Kind": "condition"} for name in sketch.conditions}
    for name, weight in sketch.weights.items():
        cells_of[name]["Weight"] = str(weight)
    for name, costs in sketch.own_costs.items():
        for level, cost in zip(sketch.levels, costs, strict=True):
            cells_of[name][f"Cost {level}"] = "" if cost is None else str(cost)
    for name, relation, value in sketch.limits:
        if _is_beside_element(sketch, name, relation, value):
            cells_of[name][_LIMIT_TITLES[relation]] = sketch.levels[value]
    for name, (host, is_contained) in sketch.hosts.items():
        cells_of[name] |= {"Host": host, "Contained": "yes" if is_contained else None}
    for title, by_name in (
        ("Monitors", sketch.monitors),
        ("Supplier", sketch.suppliers),
        ("Fixed rate", sketch.fixed_rates),
    ):
        for name, value in by_name.items():
            cells_of[name][title] = str(value)
    return [{"Element": name, "Weight": "", **cells} for name, cells in cells_of.items() if cells]


def _register(sketch):
    sides = [("", *both) for both in sketch.rejected]
    for element in sketch.refuted:
        others = [name for name in sketch.elements if name != element]
        sides.append(("FFI-000001", [element], others[:1]))
    return [
        {"ID": name, "Status": "rejected", "Side 1": "; ".join(first), "Side 2": "; ".join(second)}
        for name, first, second in sides
    ]


def _definition(sketch):
    levels = sketch.levels
    lines = [
        f'name = "{sketch.standard}"',
        f'label = "{_LABELS[sketch.standard]}"',
        f"levels = {json.dumps(levels)}",
        f'dependence = "{"shared level" if sketch.standard in SHARING_A_LEVEL else "pairwise"}"',
    ]
    for target, schemes in SCHEMES[sketch.standard].items():
        written = [[levels[rank] for rank in scheme] for scheme in schemes]
        lines += [f"[targets.{levels[target]}]", f"schemes = {json.dumps(written)}"]
    return "\n".join(lines)
