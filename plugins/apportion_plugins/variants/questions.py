"""What is asked where a variant is left out, as one may be that was added in a revision."""

from __future__ import annotations

from collections.abc import Iterator

from apportion import Study
from apportion.sdk import Answer, Place, Question, some
from apportion_plugins.variants.line import Line, chosen_variant, with_hazard


def questions(study: Study) -> Iterator[Question]:
    """Ask about the variants that a stored setting leaves out, or that have no hazard."""
    line, chosen = Line(study), chosen_variant(study)
    if not chosen:
        if idle := sorted({*line.variants} - {*with_hazard(study, line)}):
            yield Question.open(
                "variant",
                idle,
                f"no hazard holds in the variant {some(idle)}, since no row of a hazard names it. "
                "If one does hold there, add its row",
                line.places[idle[0]],
                as_it_is="No hazard holds there",
            )
    elif place := study.stored_options.get("variant"):
        chosen = line.called(chosen, Place())
        if others := sorted(name for name in line.variants if name != chosen):
            yield Question.open(
                "stored",
                ["variant", chosen, *others],
                f"this row takes the variant {chosen} alone, and leaves out {some(others)}. Is "
                "that still meant?",
                place,
                [Answer("No: all variants count", [("variant", "all")])],
                as_it_is=f"Yes, these levels are for {chosen} alone",
            )
