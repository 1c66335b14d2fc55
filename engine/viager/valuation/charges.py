"""The life shocks of the standard formula, and the recursion that projects them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from viager.arrays import Floats
from viager.valuation.policies import Expenses

MORTALITY = 1.15
LONGEVITY = 0.80
CATASTROPHE = 0.0015
EXPENSE, EXPENSE_INFLATION = 1.10, 0.01
LAPSE_UP, LAPSE_DOWN, LARGEST_LAPSE_FALL, MASS_LAPSE = 1.5, 0.5, 0.20, 0.40


class Charges(NamedTuple):
    """The best estimate at each future date t, and its rise under each shock applied at t.

    Each is (years,), for the policies expected to be in force at t, discounted to today.
    """

    best_estimate: Floats
    mortality: Floats
    longevity: Floats
    catastrophe: Floats
    expense: Floats
    lapse_up: Floats
    lapse_down: Floats
    lapse_mass: Floats


def dearer(expenses: Expenses) -> Expenses:
    """The expenses after the shock's immediate rise. Its extra inflation is left to the caller."""
    names = ("on_premiums", "on_benefits", "per_head", "per_annuity")
    return replace(expenses, **{name: getattr(expenses, name) * EXPENSE for name in names})


def more_lapses(rate: Floats) -> Floats:
    return np.minimum(rate * LAPSE_UP, 1)


def fewer_lapses(rate: Floats) -> Floats:
    return np.maximum(rate * LAPSE_DOWN, rate - LARGEST_LAPSE_FALL)


def reserves(flows: Floats, stay: Floats) -> Floats:
    """V(t) = flows(t) + stay(t)·V(t+1), of shape (..., years + 1), with V = 0 after the last year.

    Nothing is divided by a survival probability, so it holds after a shock has sent one to zero.
    """
    flows, stay = (np.ascontiguousarray(np.moveaxis(a, -1, 0)) for a in (flows, stay))
    value = np.zeros((len(flows) + 1, *np.broadcast_shapes(flows.shape[1:], stay.shape[1:])))
    for t in reversed(range(len(flows))):
        now = np.multiply(stay[t], value[t + 1], out=value[t, ...])
        now += flows[t]
    return np.moveaxis(value, 0, -1)
