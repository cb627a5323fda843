"""An example plugin: `-o FILE.md` writes the allocation as a Markdown table."""

from apportion import Result, hookimpl
from apportion.sdk import Exporter, Output


def render(result: Result, output: Output) -> bytes:
    rows = [f"| {element} | {level} |" for element, level in result.allocation.items()]
    warnings = [f"\nWarning: {warning}" for warning in result.warnings]
    return "\n".join(["| Element | Level |", "| --- | --- |", *rows, *warnings, ""]).encode()


@hookimpl
def register_exporters() -> list[Exporter]:
    return [Exporter("markdown", "the allocation as a Markdown table", (".md",), render)]
