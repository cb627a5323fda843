"""From a model to small, independent sub-problems, and from their solutions back.

Start at `reduce`, which names the steps in their order.
"""
