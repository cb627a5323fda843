"""The third step: what each table is. First by its header, then by the names of the logic."""
