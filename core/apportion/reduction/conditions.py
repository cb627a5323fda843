"""Conditions in trees. A cut set is minimal over all events, and then loses its conditions."""

from __future__ import annotations

from apportion.circuits.circuit import (
    FALSE,
    TRUE,
    Builder,
    Circuit,
    never_failing,
    rewritten,
    unless,
)
from apportion.circuits.circuit_sat import CircuitSat
from apportion.circuits.evaluation import single_points
from apportion.support.budget import Budget


def without_empty_sets(circuit: Circuit, conditions: set[int], budget: Budget) -> Circuit:
    """A circuit with the same minimal cut sets, less those that hold nothing but conditions."""
    if conditions.isdisjoint(literal // 2 for literal in circuit.literals()):
        return circuit
    circuit = never_failing(circuit, conditions.intersection(single_points(circuit)))
    alone = never_failing(circuit, {n // 2 for n in circuit.literals()} - conditions)
    if alone.tops == (FALSE,):
        return circuit
    if any(literal & 1 for literal in alone.literals()):
        # With negations, a set that holds such a cut set need not reach the top itself.
        builder = Builder()
        sets = CircuitSat(alone, budget).all_minimal()
        products = [builder.join("and", [2 * leaf for leaf in leaves]) for leaves in sets]
        alone = builder.finish([builder.join("or", products)])
    return unless(circuit, alone)


def taken_as_met(circuit: Circuit, conditions: set[int]) -> Circuit:
    """The circuit with each condition true, unless its absence matters too.

    One cut set may then absorb another, so this suits only a rule that supersets meet as well.
    """
    literals = circuit.literals()
    met = {
        2 * leaf: TRUE
        for leaf in conditions
        if 2 * leaf in literals and 2 * leaf + 1 not in literals
    }
    return rewritten(circuit, met) if met else circuit
