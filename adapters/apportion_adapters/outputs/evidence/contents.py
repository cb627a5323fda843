"""The names of the files in an evidence bundle."""

MANIFEST, OPTIONS_FILE, RESULT, REPORT = (
    "manifest.json",
    "options.json",
    "result.json",
    "report.html",
)
READING, CHECKER, BOUND = "reading.json", "check.py", "bound.opb"
