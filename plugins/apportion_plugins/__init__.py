"""Solvers and architecture analysis. Each registers through an entry point."""
