"""The command line. Every subcommand, the core's too, comes through the commands hook."""

from __future__ import annotations

import argparse
import errno
import gc
import os
import sys
from collections.abc import Sequence

from apportion import __version__
from apportion.cli.questions import print_questions
from apportion.hooks.registry import registry
from apportion.render import terminal
from apportion.result.result import FORMAT_VERSION
from apportion.support.errors import (
    ApportionError,
    InputError,
    NoAllocationError,
    OutOfTimeError,
    Place,
    UnsupportedError,
)
from apportion.support.questions import questions_json

_EXIT_CODES = (
    "exit codes: 0 a valid result; 1 no valid allocation, or a failed check; "
    "2 bad input or usage; 3 out of time"
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    terminal.start()
    code = _run_with_plain_errors(list(sys.argv[1:] if arguments is None else arguments))
    if failure := terminal.finish():
        # On Windows, a closed pipe is an "invalid argument".
        is_closed = failure.errno in (errno.EPIPE, errno.EINVAL)
        cause = "the pipe was closed" if is_closed else failure.strerror
        terminal.print_error(f"the output is incomplete: {cause}")
        return 2
    return code


def _run_with_plain_errors(arguments: list[str]) -> int:
    try:
        return _run(arguments)
    except SystemExit as error:
        return int(error.code or 0)
    except ApportionError as error:
        terminal.print_error(str(error))
        return {NoAllocationError: 1, OutOfTimeError: 3}.get(type(error), 2)
    except KeyboardInterrupt:
        terminal.print_error("interrupted")
        return 3
    except OSError as error:
        terminal.print_error(Place(str(error.filename or "")).says(error.strerror or str(error)))
        return 2
    except Exception as error:
        if os.environ.get("APPORTION_DEBUG"):
            raise
        terminal.print_error(
            f"unexpected {type(error).__name__}: {error}. This is a fault in apportion or a "
            "plugin; set APPORTION_DEBUG=1 to see where"
        )
        return 2


def run() -> int:
    """The installed command."""
    # A million cut sets are a million small objects, none of them garbage.
    gc.set_threshold(200_000, 50, 100)
    code = main()
    gc.freeze()  # spares Python a walk through everything as it exits
    return code


def _tell_of_refusal(error: ApportionError, *, as_json: bool) -> None:
    """Print the questions that were open at a refusal. The error itself is printed after them."""
    questions = error.questions if isinstance(error, InputError) else ()
    print_questions([question for question in questions if not question.blocks], aside=True)
    if as_json and not terminal.has_output():
        refusal = {"format_version": FORMAT_VERSION, "status": "refused", "error": str(error)}
        terminal.print_json(refusal | questions_json(questions))


def _run(arguments: list[str]) -> int:
    terminal.print_warnings(registry().warnings)
    commands = {command.name: command for command in registry().commands}
    if command := commands.get(arguments[0] if arguments else ""):
        own = argparse.ArgumentParser(f"apportion {command.name}", description=command.description)
        command.configure(own)
        parsed, left_over = own.parse_known_args(arguments[1:])
        if left_over:
            # Inputs may stand before, between and after the options, except under subcommands.
            parse = own.parse_args if own._subparsers else own.parse_intermixed_args
            parsed = parse(arguments[1:])
        try:
            return command.run(parsed)
        except (InputError, UnsupportedError) as error:
            if not isinstance(error, NoAllocationError):
                _tell_of_refusal(error, as_json=getattr(parsed, "json", False))
            raise
    labels = ", ".join(standard.label for standard in registry().standards)
    description = f"Find, check and explain allocations of safety levels ({labels})."
    parser = argparse.ArgumentParser("apportion", description=description, epilog=_EXIT_CODES)
    parser.add_argument("--version", action="version", version=f"apportion {__version__}")
    choices = parser.add_subparsers(metavar="COMMAND", required=True)
    for name in sorted(
        commands, key=lambda name: registry().commands.providers[name] != "commands"
    ):
        choices.add_parser(name, help=commands[name].description)
    parser.parse_args(arguments)
    return 2
