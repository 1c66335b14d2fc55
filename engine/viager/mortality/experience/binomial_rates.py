"""Crude rates drawn again, with binomial deaths on each cell's lives, rounded to 1 or more."""

from functools import lru_cache
from typing import Any

import numpy as np

from viager.arrays import Floats
from viager.mortality.experience.sample import Sample

_KEPT_CELLS = 2_000_000


class BinomialRates:
    """An endless series of resamples, of which about `expected` will be taken.

    A second reference on the same cells draws the very same series, so its start is kept.
    """

    def __init__(self, sample: Sample, seed: int, expected: int) -> None:
        self._lives, self._q = np.maximum(np.rint(sample.at_risk), 1), sample.q_crude
        count = min(expected, _KEPT_CELLS // len(self._q))
        self._kept, state = _start(seed, sample.sex, tuple(self._lives), tuple(self._q), count)
        self._rng = np.random.default_rng()
        self._rng.bit_generator.state = state

    def take(self, count: int) -> Floats:
        """The next resamples, (count, cells)."""
        rates, self._kept = self._kept[:count], self._kept[count:]
        if missing := count - len(rates):
            return np.concatenate([rates, _drawn(self._rng, self._lives, self._q, missing)])
        return rates


@lru_cache(2)  # One for each sex.
def _start(
    seed: int, sex: int, lives: tuple[float, ...], q: tuple[float, ...], count: int
) -> tuple[Floats, Any]:
    """The first resamples, and the state in which they leave the generator."""
    rng = np.random.default_rng([seed, sex])
    rates = _drawn(rng, np.array(lives), np.array(q), count)
    rates.flags.writeable = False
    return rates, rng.bit_generator.state


def _drawn(rng: np.random.Generator, lives: Floats, q: Floats, count: int) -> Floats:
    return rng.binomial(lives.astype(np.int64), q, (count, len(q))) / lives
