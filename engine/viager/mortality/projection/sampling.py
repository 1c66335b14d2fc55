"""The method `tables`: the sampling noise of one year's deaths among L(x) lives at each age."""

from collections.abc import Callable, Sequence

import numpy as np

from viager.arrays import Bools, Floats
from viager.errors import ViagerError
from viager.mortality.fitting.fit import fitted_mu
from viager.mortality.observations import LIFE_TABLE_RADIX
from viager.mortality.projection.project import Projected, Projection
from viager.mortality.projection.surface import during
from viager.mortality.table import Table
from viager.threads import side_by_side


def life_table_sizes(projection: Projection) -> tuple[Floats, ...]:
    """The default L, by fit and fitted age: survivors of 100,000 at the jump-off year's rates."""
    sizes = []
    for part in projection.parts:
        table = part.table
        q = table.q[:, part.indices.jump_off_year - table.first_column]
        survivors = LIFE_TABLE_RADIX * np.cumprod([1, *(1 - q)])
        sizes.append(survivors[np.minimum(part.fit.terms.ages - table.first_age, len(q))])
    return tuple(sizes)


def national_sizes(projection: Projection) -> tuple[Floats, ...]:
    """L as the nation's exposure in the jump-off year, by fit and fitted age."""
    return tuple(
        np.nan_to_num(p.fit.data.exposure[:, p.indices.jump_off_year - p.fit.data.years[0]])
        for p in projection.parts
    )


def sampler(
    projection: Projection,
    first_year: int,
    sizes: Sequence[Floats] | None,
    streams: Sequence[np.random.Generator],
) -> Callable[[int], tuple[list[Table], Bools]]:
    """A function that draws so many tables: the central μ(x, ·) times D(x)/λ(x)."""
    sizes = life_table_sizes(projection) if sizes is None else sizes
    parts = projection.parts
    expected = [_expected_deaths(part, size) for part, size in zip(parts, sizes, strict=True)]
    central = [part.surface.mu(during(part.indices.expected(), first_year)) for part in parts]

    def draw(n: int) -> tuple[list[Table], Bools]:
        def table(part: Projected, mean: Floats, mu: Floats, rng: np.random.Generator) -> Table:
            deaths = rng.poisson(mean, (n, len(mean)))
            factor = np.divide(deaths, mean, out=np.ones(deaths.shape), where=mean > 0)
            # Every age is drawn, so that the draws do not depend on where the table starts.
            return part.surface.table_of(mu * factor[:, -len(mu) :, None], first_year)

        tables = side_by_side(table, parts, expected, central, streams[: len(parts)])
        return tables, np.ones(n, dtype=bool)

    return draw


def _expected_deaths(part: Projected, size: Floats) -> Floats:
    """λ(x) = L(x)·μ̂(x, T) at each age of the table, and 0 outside the fit."""
    ages, year = part.fit.terms.ages, part.indices.jump_off_year
    if np.shape(size) != ages.shape or not (np.isfinite(size) & (size >= 0)).all():
        raise ViagerError(
            f"Les effectifs L de la simulation doivent être {len(ages)} nombres positifs ou nuls, "
            f"un par âge de {ages[0]} à {ages[-1]} ans."
        )
    fitted = size * fitted_mu(during(part.indices.expected(), year, year))[:, 0]
    return np.interp(part.table.ages, ages, fitted, left=0, right=0)
