"""Is an allocation valid? The checker reads the study as stated, and shares no solver code.

Start at `violations`. It asks a `Judge` about each listed cut set, and searches each tree for the
minimal cut sets that the judge would reject.
"""
