"""Why an allocation is what it is, and what it assumes. Built on the checker."""
