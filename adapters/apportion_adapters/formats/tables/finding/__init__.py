"""The second step: the tables in a grid, each with its header and its notes."""
