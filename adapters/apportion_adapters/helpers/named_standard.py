"""Telling the standard while the inputs are still being read."""

from __future__ import annotations

from apportion.sdk import Draft, Standard, standards


def named_standard(draft: Draft) -> Standard | None:
    """Return the standard, as far as the options and the input so far name one."""
    stated = [name for name, _ in draft.standards]
    levels = {*(draft.option("target") or {}).values()}
    levels.update(hazard.target for hazard in draft.hazards if isinstance(hazard.target, str))
    for standard in standards():
        if standard.name in stated or any(map(standard.named_in, levels)):
            return standard
    return None
