"""Estimation risk: the positionings that other, equally likely deaths would have given."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from viager.arrays import Floats, Ints
from viager.errors import ViagerError
from viager.french import SEX_NAMES, number, percent
from viager.limits import MAX_DRAWS
from viager.mortality.experience.binomial_rates import BinomialRates
from viager.mortality.experience.estimators import logit
from viager.mortality.experience.graduation import FOR_EVER, Term
from viager.mortality.experience.positioning import AnyPositioning, Estimate, Positioning, solve
from viager.mortality.experience.sample import Amounts
from viager.mortality.table import Table

RESAMPLES = 5_000
MIN_RESAMPLES = 200
"""With fewer, no resample lies beyond the 99.5% quantile."""
MAX_FAILED = 0.1
MAX_BIAS = 0.5
"""In standard deviations. Past it, a 95% interval misses the truth too often."""
CHUNK_CELLS = 250_000
"""Resamples go through in chunks of about this many rates.

With fewer, the two sexes' threads would mostly wait for Python's lock.
"""
_AT_ONCE = 500


class TooFewDeaths(ViagerError):
    """So many resamples have no estimate that the others would understate the risk."""


@dataclass(frozen=True, eq=False)
class Interval:
    """An estimate with the 2.5% and 97.5% quantiles of its resamples."""

    central: float
    low: float
    high: float

    @classmethod
    def around(cls, central: float, draws: Floats) -> "Interval":
        low, high = np.quantile(draws, [0.025, 0.975])
        return cls(float(central), float(low), float(high))

    @property
    def precision(self) -> float | None:
        """Half the width, over the estimate: the 2% of "±2%"."""
        return (self.high - self.low) / 2 / abs(self.central) if self.central else None


@dataclass(frozen=True, eq=False)
class Resamples:
    """`draws` has a row for each resample: (θ0, θ1, ratio), or a graduation's coefficients.

    `failed` resamples had no estimate.
    """

    estimate: Estimate
    draws: Floats
    failed: int
    warnings: tuple[str, ...]

    def positioning(self, rows: slice | Ints = slice(None)) -> AnyPositioning:
        if fit := self.estimate.graduation:
            return self.estimate.on_reference(fit.positioning(self.draws[rows]))
        return Positioning(*self.draws[rows].T)

    def term_intervals(self) -> dict[Term, Interval]:
        """Of each coefficient that a graduation names."""
        fit = self.estimate.graduation
        named = enumerate(fit.terms[: fit.named]) if fit else ()
        return {term: Interval.around(term.value or 0, self.draws[:, i]) for i, term in named}

    def interval(self, name: str) -> Interval:
        """Of `intercept`, `slope` or `ratio`."""
        central = getattr(self.estimate.positioning, name)
        return Interval.around(central, getattr(self.positioning(), name))


def resample(estimate: Estimate, n: int = RESAMPLES, seed: int = 0) -> Resamples:
    """Draw the deaths again n times, and estimate again each time, with the same smoothing.

    A resample with no estimate is replaced by another. The two sexes draw independently.
    """
    if not MIN_RESAMPLES <= n <= MAX_DRAWS:
        raise ViagerError(
            f"{number(n)} rééchantillonnages ne conviennent pas : demandez-en de "
            f"{MIN_RESAMPLES} à {number(MAX_DRAWS)}, par exemple {number(RESAMPLES, 0)}.",
            parameter="n_reechantillons",
        )
    sample, refit = estimate.sample, _refitter(estimate, seed, n)
    size = len(sample.amounts.dead_cell) if sample.amounts else 0
    chunk = max(CHUNK_CELLS // max(len(sample.age), size), 1)
    parts, kept, failed = [], 0, 0
    while kept < n:
        fitted = refit(min(chunk, n - kept))
        parts.append(fitted[np.isfinite(fitted).all(axis=1)])
        kept += len(parts[-1])
        failed += len(fitted) - len(parts[-1])
        if failed > MAX_FAILED * n:
            raise TooFewDeaths(
                f"Expérience, {SEX_NAMES[sample.sex]} : avec {number(sample.deaths.sum(), 0)} "
                f"décès, plus de {percent(MAX_FAILED)} des rééchantillonnages n'ont pas de "
                "solution et le risque d'estimation n'est pas mesurable. Prenez la méthode "
                "« ratio » ou ajoutez des observations."
            )
    draws = np.concatenate(parts)
    return Resamples(estimate, draws, failed, _cautions(estimate, draws, failed))


def _refitter(estimate: Estimate, seed: int, n: int) -> Callable[[int], Floats]:
    """Gives so many more resamples. A cell's deaths are Poisson for a graduation, else binomial."""
    sample, fit = estimate.sample, estimate.graduation
    if not (fit or sample.amounts):
        rates = BinomialRates(sample, seed, n)
        return lambda count: solve(sample, estimate.method, rates.take(count))
    rng = np.random.default_rng([seed, sample.sex])

    def refit(count: int) -> Floats:
        shape = count, len(sample.age)
        if sample.amounts:
            deaths = _weighted_deaths(sample.amounts, rng, shape)
        else:
            deaths = rng.poisson(sample.deaths, shape).astype(float)
        if fit:
            return fit.refit(deaths)
        # Poisson's spread, narrowed to the binomial's.
        moved = (deaths - sample.deaths) * np.sqrt(1 - sample.q_crude) / sample.at_risk
        return solve(sample, estimate.method, np.clip(sample.q_crude + moved, 0, 1))

    return refit


def _weighted_deaths(amounts: Amounts, rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
    """Lives are drawn, never euros: each who died counts a Poisson number of times, whole."""
    drawn = rng.poisson(1.0, (shape[0], len(amounts.dead_cell))) * amounts.dead_weight
    cells, firsts = np.unique(amounts.dead_cell, return_index=True)
    deaths = np.zeros(shape)
    deaths[:, cells] = np.add.reduceat(drawn, firsts, axis=1)
    return deaths


def _cautions(estimate: Estimate, draws: Floats, failed: int) -> tuple[str, ...]:
    sample, fitted, cautions = estimate.sample, estimate.positioning, []
    who = SEX_NAMES[sample.sex]
    if failed:
        cautions.append(
            f"Expérience, {who} : {failed} rééchantillonnage(s) sans solution ont été tirés à "
            "nouveau ; les intervalles sont un peu trop étroits."
        )
    if not isinstance(fitted, Positioning):
        return tuple(cautions)
    # How far each resample moves logit q where the deaths are: sound ones fall on both sides.
    centre = np.average(logit(sample.q_ref), weights=sample.deaths)
    moved = (draws[:, 0] - fitted.intercept) + (draws[:, 1] - fitted.slope) * centre
    if abs(moved.mean()) > MAX_BIAS * moved.std():
        cautions.append(
            f"Expérience, {who} : la méthode « {estimate.method} » est biaisée sur si peu de décès "
            "par case ; ses intervalles et son capital ne sont pas fiables. Prenez la méthode "
            "« vraisemblance »."
        )
    return tuple(cautions)


def partial_expectancy(q: Floats) -> Floats:
    """Σ hp for h = 1 … horizon, from a cohort's rates (..., horizon)."""
    return np.cumprod(1 - q, axis=-1).sum(axis=-1)


def expectancy_intervals(
    resamples: Resamples, ages: Ints, year: int, last_age: int
) -> list[Interval]:
    """For lives of these ages in `year`, the whole years lived up to `last_age`."""
    estimate, count = resamples.estimate, len(resamples.draws)

    def lived(positioning: AnyPositioning) -> Floats:
        return cohort_expectancies(positioning, estimate.reference, ages, year, last_age)

    if not len(ages):
        return []
    parts = (slice(start, start + _AT_ONCE) for start in range(0, count, _AT_ONCE))
    drawn = np.concatenate([lived(resamples.positioning(rows)) for rows in parts])
    return list(map(Interval.around, lived(estimate.positioning), drawn.T))


def cohort_expectancies(
    positioning: AnyPositioning, reference: Table, ages: Ints, year: int, last_age: int
) -> Floats:
    """The `partial_expectancy` of each of these lives on the positioned table, (..., ages)."""
    found = []
    for age in ages:
        ahead = np.arange(last_age - age)[None]
        years = year + ahead if reference.axis != "period" else np.full_like(ahead, FOR_EVER)
        q = positioning.at(reference.diagonal([age], year, last_age - age), age + ahead, years)
        found.append(partial_expectancy(q)[..., 0])
    return np.stack(found, axis=-1)
