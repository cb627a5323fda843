"""The flags of the options."""

from __future__ import annotations

from argparse import ArgumentParser
from typing import Any

from apportion.hooks.registry import registry
from apportion.study.costs import scales
from apportion.study.options import OPTIONS, Option, Stage


def add_study_arguments(parser: ArgumentParser, *, required: bool = True) -> None:
    """Add the inputs, the time limit, and the flags that say what a study is."""
    count, text = "+" if required else "*", "files or folders of one study"
    parser.add_argument("inputs", nargs=count, metavar="INPUT", help=text)
    add_flag(parser, "time_limit")
    add_stages(parser, "reading", "opening", "reading")
    add_stages(parser, "rules and costs", "study")
    add_stages(parser, "further analyses", "analysis")


def add_stages(parser: ArgumentParser, title: str, *stages: Stage) -> None:
    """Add the flags of these stages, under one heading of the help."""
    group = parser.add_argument_group(title)
    for option in OPTIONS:
        if option.stage in stages:
            group.add_argument(*_flags(option), **_keywords(option))


def add_flag(parser: ArgumentParser, name: str, more_help: str = "") -> None:
    """Add the flag of one option."""
    (option,) = (option for option in OPTIONS if option.name == name)
    parser.add_argument(*_flags(option), **_keywords(option, more_help))


def _flags(option: Option) -> list[str]:
    return [flag for flag in (option.short_flag, option.flag) if flag]


def _keywords(option: Option, more_help: str = "") -> dict[str, Any]:
    """No flag has a default of its own, or it would override the study's files."""
    text = " ".join(filter(None, [option.help.format_map(_installed()), more_help]))
    text += "" if option.default is None else f" (default: {option.default})"
    if not option.metavar:
        return {"action": "store_const", "const": True, "help": text}
    return {
        "action": "append" if option.repeats else "store",
        "metavar": option.metavar,
        "help": text,
    }


def _installed() -> dict[str, str]:
    standards = list(registry().standards)
    names = {
        "standards": [standard.name for standard in standards],
        "scales": [name for standard in standards for name in scales(standard)],
        "variants": [variant for standard in standards for variant in standard.variants],
        "solvers": [solver.name for solver in registry().solvers],
    }
    return {kind: ", ".join(filter(None, dict.fromkeys(own))) for kind, own in names.items()}
