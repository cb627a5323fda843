"""Showing findings, and the frame of a command that runs one analysis by itself."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import replace

from apportion.api.analysing import with_notes_of
from apportion.api.exporting import export_findings
from apportion.cli.flags import add_flag, add_stages, add_study_arguments
from apportion.cli.questions import (
    lead_with_questions,
    strict_code,
)
from apportion.cli.reading import study_and_budget
from apportion.hooks.values import Command
from apportion.render.terminal import print_error, print_json, print_table, print_warnings, say
from apportion.resolve.resolve import logic_model
from apportion.result.findings import Findings
from apportion.result.result import FORMAT_VERSION
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.errors import ApportionError, InputError


def analysis_command(
    name: str, description: str, find: Callable[[Study, Budget], Findings], endings: str
) -> Command:
    """A command with the study options, --json and -o, for which `endings` is the help."""

    def configure(parser: ArgumentParser) -> None:
        add_study_arguments(parser)
        parser.add_argument("--json", action="store_true", help="print one JSON object")
        add_flag(parser, "output", f"{endings}; repeatable")
        add_stages(parser, "document header", "document")

    def run(arguments: Namespace) -> int:
        study, budget = study_and_budget(arguments)
        with budget.catching_interrupt():
            findings = find(study, budget)
        findings = _with_questions_of(study, with_notes_of(budget, findings))
        lead_with_questions(arguments, findings.warnings, findings.questions)
        if arguments.json:
            print_json({"format_version": FORMAT_VERSION, **findings.to_json()})
        else:
            show_findings(findings)
        code = findings.exit_code or strict_code(study, findings.questions)
        for output in arguments.output or ():  # a study file's outputs are for `solve`
            try:
                print_warnings(export_findings(study, findings, output))
                say(f"wrote {output}", aside=True)
            except ApportionError as error:
                print_error(str(error))
                code = code or 2
        return code

    return Command(name, description, configure, run)


def _with_questions_of(study: Study, findings: Findings) -> Findings:
    """Add the study's own open questions to those that the analysis raised."""
    try:
        of_study = logic_model(study).questions
    except InputError:  # a plugin's analysis may need less of the study than a model does
        of_study = study.questions
    questions = study.unanswered([*findings.questions, *of_study])
    warnings = list(dict.fromkeys([*findings.warnings, *map(str, questions)]))
    return replace(findings, questions=questions, warnings=warnings)


def show_findings(findings: Findings) -> None:
    """Print all but the warnings."""
    for listing in (own for own in findings.listings if own.rows):
        print_table(listing.columns, listing.rows)
        say()
    if findings.conflict:
        say("\n  ".join(["These cannot all hold:", *findings.conflict]) + "\n")
    print_table((), ((f"{label}:", text) for label, text in findings.summary))
