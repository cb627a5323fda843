"""Importers and exporters, one for each outside format. Each registers through an entry point."""
