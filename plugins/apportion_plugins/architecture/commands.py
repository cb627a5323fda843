"""The `arch` commands."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from apportion import InputError
from apportion.sdk import (
    Budget,
    Dot,
    Place,
    Source,
    check_writable,
    csv_bytes,
    for_json,
    print_json,
    print_table,
    progress,
    say,
    scatter,
    shown,
    write_file,
)
from apportion_plugins.architecture import transform
from apportion_plugins.architecture.analysis import Analysis, analyse
from apportion_plugins.architecture.drawing import draw
from apportion_plugins.architecture.explore import Design, explore
from apportion_plugins.architecture.fault_tree import fault_tree, open_psa
from apportion_plugins.architecture.model import LEVELS, Architecture
from apportion_plugins.architecture.reading import FORMAT_VERSION, read_model
from apportion_plugins.architecture.writing import changed_text

_Writers = Mapping[str, Callable[[], str | bytes]]


def run(arguments: Namespace) -> int:
    """Run one action. Only `analyse` judges a design, and so only it gives exit code 1."""
    source, action = Source.read(Path(arguments.model)), arguments.action
    budget = Budget(Budget.of(arguments.time_limit).left, progress)
    original = read_model(source)
    if action == "explore":
        return _explore(arguments, source, original, budget)
    changes = action in ("expand", "connect", "reduce", "share")
    model = _transformed(original, arguments) if changes else original
    approximate = getattr(arguments, "approximate", False)
    analysis = analyse(model, budget, approximate)
    data = _json(model, analysis) | {"approximate": approximate}
    marked = {node for cause in analysis.common_causes for node in cause.nodes}
    writers: dict[str, Callable[[], str | bytes]] = {
        ".svg": lambda: draw(model, marked),
        ".xml": lambda: open_psa(fault_tree(model), model.hours),
        ".json": lambda: json.dumps(data, indent=2),
    }
    if changes:
        writers[".toml"] = lambda: changed_text(source.text(), original, model)
    _write(arguments, writers, updates=changes)
    if arguments.json:
        print_json(data)
    elif action == "analyse":
        _show(model, analysis, approximate)
    elif changes:
        both = (("Before", analyse(original, budget)), ("After", analysis))
        print_table(("", "Failure probability", "Cost"), ((n, *_figures(a)) for n, a in both), 2)
    for problem in analysis.problems if action != "analyse" else ():
        say(f"warning: {problem}", aside=True)
    return int(action == "analyse" and bool(analysis.problems))


def _transformed(model: Architecture, arguments: Namespace) -> Architecture:
    names = list(dict.fromkeys(arguments.nodes))
    if arguments.action == "expand":
        if len(patterns := arguments.pattern or []) > 1:
            raise InputError("expand takes one --pattern")
        for name in names:
            model = transform.expand(
                model, name, transform.read_pattern(patterns[0]) if patterns else None
            )
        return model
    if arguments.action == "connect":
        return transform.connect(model, transform.find_joint(model, names))
    if arguments.action == "share":
        return transform.share(model, names, arguments.resource)
    if len(names) == 2:
        return transform.reduce(model, *names)
    if names or not transform.reducible(model):
        raise InputError(
            "reduce takes two consecutive communication nodes, or no names "
            "for all such pairs, and there must be one",
            model.place,
        )
    while pairs := transform.reducible(model):
        model = transform.reduce(model, *pairs[0])
    return model


def _write(arguments: Namespace, writers: _Writers, updates: bool) -> None:
    """A transformation may be written over its own model, which keeps all else in the file."""
    paths = [Path(name) for name in arguments.output or ()]
    for path in paths:
        if path.suffix.lower() not in writers:
            raise InputError(f"this action writes {', '.join(writers)}", Place(str(path)))
        check_writable(
            path, [] if updates and path.suffix.lower() == ".toml" else [Path(arguments.model)]
        )
    for path in paths:
        content = writers[path.suffix.lower()]()
        write_file(path, content.encode() if isinstance(content, str) else content)
        say(f"wrote {path}", aside=True)


def _figures(analysis: Analysis) -> tuple[str, str]:
    return f"{analysis.failure_probability:.3e}", shown(analysis.cost)


def _json(model: Architecture, analysis: Analysis) -> dict[str, Any]:
    levels = analysis.levels
    blocks = [
        {
            "merger": name,
            "splitters": block.splitters,
            "branches": [LEVELS[rank] for rank in levels.branches(block)],
            "required": LEVELS[model.nodes[name].asil],
            "achieved": LEVELS[levels.block(name)],
        }
        for name, block in levels.blocks.items()
    ]
    return {
        "format_version": FORMAT_VERSION,
        "valid": not analysis.problems,
        "failure_probability": analysis.failure_probability,
        "hours": model.hours,
        "cost": for_json(analysis.cost),
        "common_causes": [cause._asdict() for cause in analysis.common_causes],
        "problems": analysis.problems,
        "nodes": {
            n: {"required": LEVELS[own.asil], "achieved": LEVELS[levels.nodes[n]]}
            for n, own in model.nodes.items()
        },
        "blocks": blocks,
    }


def _show(model: Architecture, analysis: Analysis, approximate: bool) -> None:
    data = _json(model, analysis)
    nodes = (
        (n, model.nodes[n].kind, ", ".join(model.mapping[n]), *own.values())
        for n, own in data["nodes"].items()
    )
    print_table(("Node", "Type", "Resources", "Required", "Achieved"), nodes)
    if blocks := data["blocks"]:
        say()
        rows = (
            (
                b["merger"],
                ", ".join(b["splitters"]),
                " + ".join(b["branches"]),
                b["required"],
                b["achieved"],
            )
            for b in blocks
        )
        print_table(("Block", "Splitters", "Branches", "Required", "Achieved"), rows)
    probability, cost = _figures(analysis)
    method = "without the redundant branches" if approximate else "exact"
    say()
    print_table(
        (),
        [
            ("Failure probability:", f"{probability} in {model.hours:g} h ({method})"),
            ("Cost:", cost),
            (
                "Decomposition:",
                "INVALID" if analysis.problems else "valid; no common cause in the model",
            ),
        ],
    )
    for problem in analysis.problems:
        say(f"  {problem}")


def _explore(arguments: Namespace, source: Source, model: Architecture, budget: Budget) -> int:
    patterns = [transform.read_pattern(text) for text in arguments.pattern or ()]
    designs = explore(model, arguments.nodes, patterns, budget)
    titles = ("Pattern", "Step", "Verdict", "Failure probability", "Cost")
    rows = [
        (
            d.pattern,
            d.step,
            "invalid" if d.analysis.problems else "non-dominated" * d.best,
            *_figures(d.analysis),
        )
        for d in designs
    ]
    listed = [
        {
            "pattern": d.pattern,
            "step": d.step,
            "valid": not d.analysis.problems,
            "non_dominated": d.best,
        }
        | {"failure_probability": d.analysis.failure_probability, "cost": for_json(d.analysis.cost)}
        for d in designs
    ]
    data = {"format_version": FORMAT_VERSION, "designs": listed}

    def cheapest() -> str:
        best = min((d for d in designs if d.best), key=lambda d: d.analysis.cost, default=None)
        if best is None:
            raise InputError("no design on the way is valid, so none is written", model.place)
        return changed_text(source.text(), model, best.model)

    writers: _Writers = {
        ".svg": lambda: _plot(designs, page=False),
        ".html": lambda: _plot(designs, page=True),
        ".csv": lambda: csv_bytes([titles, *rows]),
        ".json": lambda: json.dumps(data, indent=2),
        ".toml": cheapest,
    }
    _write(arguments, writers, updates=False)
    print_json(data) if arguments.json else print_table(titles, rows, 2)
    return 0


def _plot(designs: list[Design], page: bool) -> str:
    """The first pattern's curve is labelled where each phase ends."""
    words = {
        "start": "start",
        "expand": "expanded",
        "connect": "connected",
        "reduce": "reduced",
        "share": "shared",
    }
    ends = {
        words[d.step.split()[0]]: i
        for i, d in enumerate(designs)
        if d.pattern == designs[0].pattern
    }
    labels = {index: word for word, index in ends.items()}
    dots = [
        Dot(
            float(d.analysis.cost),
            d.analysis.failure_probability,
            d.pattern,
            labels.get(i, ""),
            d.best,
        )
        for i, d in enumerate(designs)
    ]
    return scatter(
        dots, "Failure probability against cost", "Cost", "Failure probability", page=page
    )
