"""Prints what the apportion on the path offers to programs, as JSON: names, arguments and flags."""

import argparse
import inspect
import json
from dataclasses import fields, is_dataclass

import apportion
from apportion import Constraint, Gate, Group, Hazard, Study, sdk


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        {"name": p.name, "kind": p.kind.name, "required": p.default is p.empty}
        for p in found
        if not p.name.startswith("_")
    ]


def members(value):
    """The public attributes of a class or an object, with the parameters of its methods."""
    kind = value if isinstance(value, type) else type(value)
    names = {*dir(value), *(field.name for field in (fields(kind) if is_dataclass(kind) else ()))}
    return {
        name: parameters(own) if inspect.isfunction(own := getattr(kind, name, None)) else None
        for name in names
        if not name.startswith("_")
    }


def described(value):
    is_ours = getattr(value, "__module__", "").startswith("apportion")
    return {
        "parameters": parameters(value) if is_ours and callable(value) else None,
        "members": members(value) if is_ours else {},
        "fields": getattr(value, "_fields", None),
    }


def returned_objects():
    """Objects whose classes have no public name, but which public functions hand out."""
    study = Study(
        standard="asil",
        hazards=[Hazard("H", "D", gate="Top")],
        gates={"Top": Gate("and", ["x", "y", "z"])},
        constraints=[Constraint("x", "<=", "B")],
        dependencies=[Group("G", ["y", "z"])],
    )
    model, result, budget = study.model, apportion.solve(study, baseline={"x": "A"}), sdk.Budget(60)
    impossible = Study(
        standard="asil", hazards=[Hazard("H", 4, [["x"]])], constraints=study.constraints
    )
    loaded = sdk.read_sources([sdk.Source("a.csv", b"Hazard,ASIL,Event 1\nH,D,x\n")], {})
    front, diagram = apportion.tradeoff(study), sdk.Diagram(study.gates, "Top", budget)
    return {
        "model": model,
        "goal": model.goals[0],
        "limit": model.limits[0],
        "dependence": model.dependences[0],
        "member": model.members["x"],
        "origin": loaded.origin,
        "draft": sdk.Draft([], {}),
        "change": result.changes[0],
        "claims": result.claims(),
        "reasons": result.reasons(),
        "tight": result.reasons().tight["H"][0],
        "violation": apportion.check(study, dict.fromkeys("xyz", "QM")).violations[0],
        "cause": apportion.solve(impossible).conflict[0],
        "why": apportion.why(study, "y"),
        "front": front,
        "point": front.points[0],
        "cut sets": apportion.cut_sets(study),
        "enumeration": apportion.Enumeration(study, "minimal"),
        "family": diagram.minimal_cut_sets(),
    }


def flags(parser, command):
    """For a command and its subcommands, how many values each flag takes and if it repeats."""
    found = {command: {}}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                found |= flags(inner, f"{command} {name}")
        for flag in action.option_strings:
            repeats = isinstance(action, argparse._AppendAction)
            found[command][flag] = [action.nargs, repeats, action.required]
    return found


def commands():
    """Each command's parser is caught as it is about to parse."""
    from apportion.cli import main

    found = {}

    def catch(parser, *_):
        found.update(flags(parser, parser.prog))
        raise SystemExit

    argparse.ArgumentParser.parse_known_args = catch
    for name in "solve check enumerate cutsets why tradeoff verify template plugins arch".split():
        main([name])
    return found


if __name__ == "__main__":
    names = {f"{m.__name__}.{n}": getattr(m, n) for m in (apportion, sdk) for n in m.__all__}
    python = {name: described(value) for name, value in (names | returned_objects()).items()}
    print(json.dumps({"file": apportion.__file__, "python": python, "flags": commands()}))
