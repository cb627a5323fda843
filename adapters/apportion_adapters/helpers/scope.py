"""What workbooks and reports have in common."""

REASONS_SECONDS = 2.5
"""How long they look for the reasons behind the levels. `why` has more time for one."""

NOT_ESTABLISHED = (
    "That the elements really are independent. The allocation assumes the claims that it lists; "
    "showing them is the work of {analysis}.",
    "That the targets for random hardware failures are met. Decomposition does not lower them.",
    "That the failure logic and the targets are right and complete. They are taken as given.",
    "apportion is not a certified or qualified tool. Review "
    "its result like any other work product.",
)
