"""Fault trees as circuits and decision diagrams, to simplify them and find their cut sets."""
