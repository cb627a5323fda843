"""From a model to small, independent sub-problems, and from their solutions back."""
