"""How the sheets that apportion writes are told from the user's: by content, not by name."""

SUMMARY = "apportion summary"
CHECK = "apportion check"
CHECK_DATA = "apportion check data"
HELP = "apportion help"
STANDARD = "apportion standard"
FINDINGS = "apportion findings: "
CLAIMS = ["Claim: this element", "is independent of", "Hazards"]
BASELINE = ["Element", "Baseline"]
ALLOCATION_END = ["Notation as solved", "Cost as solved", "Reason", "Key"]
GONE = "no longer in the study"
"""Said of a row that stays only because the user wrote on its sheet."""
DRAFT = "DRAFT: a question is open, so do not sign this"
"""The top of each printed page of a provisional result."""


def own_kind(first_row: list[str]) -> str | None:
    """Which of apportion's result sheets starts with this row, if any does."""
    if first_row[:1] in ([SUMMARY], [CHECK], [CHECK_DATA], [HELP], [STANDARD]):
        return first_row[0]
    if first_row and first_row[0].startswith(FINDINGS):
        return first_row[0]
    if {*CLAIMS} <= {*first_row}:
        return "claims"
    return "allocation" if {"Element", *ALLOCATION_END} <= set(first_row) else None
