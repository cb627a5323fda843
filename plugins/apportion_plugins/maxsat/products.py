"""Cut sets found in the trees, each widened to stand for many.

A short cut set {a, b} often has siblings: any of a1, a2, a3 with any of b1, b2. Such a product
asks for min(a1, a2, a3) + min(b1, b2) in one constraint, and a member may be a whole OR gate. On
industrial trees a few hundred products do the work of millions of cut sets.
"""

from __future__ import annotations

from typing import NamedTuple

from apportion.sdk import Row

Choice = tuple[int, ...]
"""Nodes of a circuit, any one of which will do."""


class Product(NamedTuple):
    """One node of each choice, together, reaches the top of a tree."""

    tree: int
    choices: tuple[Choice, ...]


Cut = Product | Row
