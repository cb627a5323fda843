"""What `solve` and `check` return, and what exporters are given."""
