"""Simulated tables, a chunk at a time.

Each source of randomness has a stream of its own, read in the order of the draws, so that a seed
gives the same tables whatever the size of the chunks.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from viager.arrays import Bools, Floats
from viager.errors import ViagerError
from viager.french import number
from viager.limits import MAX_DRAWS
from viager.mortality.projection import one_year, sampling
from viager.mortality.projection.indices import correlated
from viager.mortality.projection.project import Projected, Projection
from viager.mortality.projection.refits import refit_all, resampled
from viager.mortality.projection.surface import during
from viager.mortality.table import Table

METHODS = ("tables", "bootstrap", "tendance", "complet", "un_an")

_CELLS_A_CHUNK = 750_000
_SLOW_REFITS_A_CHUNK = 10
_TOLERATED_FAILURES = 20
_LATEST_START = 2
"""Years after the first one valued: inside a year, a life is also valued at a later year-end."""

_Batch = tuple[list[Table], Bools]
_Streams = Sequence[np.random.Generator]


@dataclass(frozen=True, eq=False)
class Draws:
    """One table for each fit, with a leading axis of draws.

    `failed` counts the draws since the last chunk whose refit did not converge. They are in no
    table: others were drawn in their place.
    """

    tables: tuple[Table, ...]
    failed: int = 0

    @property
    def count(self) -> int:
        return len(self.tables[0].q)


def draw_tables(
    projection: Projection,
    method: str,
    n: int,
    seed: int,
    *,
    first_year: int,
    youngest: int | None = None,
    sizes: Sequence[Floats] | None = None,
    chunk: int | None = None,
) -> Iterator[Draws]:
    """Exactly `n` draws in all, with columns from `first_year`, the first year valued.

    With `youngest`, the tables only serve lives of that age or more who start by `first_year` + 2:
    the ages and years that such lives cannot meet may be left out, which changes no other rate.
    `sizes` is L for the method `tables`, by fit and fitted age: see `sampling`.
    """
    _check(projection, method, n, seed, first_year)
    if youngest is not None:
        parts = (_narrowed(part, youngest, first_year) for part in projection.parts)
        projection = replace(projection, parts=tuple(parts))
    streams = np.random.default_rng(seed).spawn(1 + 2 * len(projection.parts))
    draw: Callable[[int], _Batch]
    if method == "tables":
        draw = sampling.sampler(projection, first_year, sizes, streams)
    elif method == "un_an":
        one_year.check(projection, first_year)
        draw = one_year.sampler(projection, first_year, streams)
    else:
        refits, paths = method != "tendance", method != "bootstrap"
        draw = partial(_to_run_off, projection, first_year, streams, refits, paths)
    return _in_chunks(draw, n, max(chunk or _chunk_size(projection, method, first_year), 1))


def _narrowed(part: Projected, youngest: int, first_year: int) -> Projected:
    """Only its surface is narrowed: its central table keeps every age and year."""
    last_year = first_year + _LATEST_START + max(part.table.last_age - youngest, 0)
    return replace(part, surface=part.surface.narrowed(part.fit.terms.ages, youngest, last_year))


def _to_run_off(
    projection: Projection, first_year: int, streams: _Streams, refits: bool, paths: bool, n: int
) -> _Batch:
    """Tables from `refits` on deaths drawn around the fit, from `paths` of the indices, or both."""
    indices = [part.indices for part in projection.parts]
    converged = np.ones(n, dtype=bool)
    if refits:
        fits = projection.fits
        samples = [resampled(fit, rng, n) for fit, rng in zip(fits, streams[1::2], strict=True)]
        refitted, converged = refit_all(fits, samples)
        indices = [p.refitted(terms) for p, terms in zip(projection.parts, refitted, strict=True)]
    if paths:
        shape = (n, sum(len(one.period) for one in indices), len(indices[0].period[0].response))
        normals = correlated(indices, streams[0].standard_normal(shape))
        futures = [one.drawn(normals[i], streams[2 + 2 * i]) for i, one in enumerate(indices)]
    else:
        futures = [one.expected() for one in indices]
    return [
        part.surface.table(during(terms, first_year))
        for part, terms in zip(projection.parts, futures, strict=True)
    ], converged


def _in_chunks(draw: Callable[[int], _Batch], n: int, chunk: int) -> Iterator[Draws]:
    done = failed = reported = 0
    while done < n:
        tables, converged = draw(min(chunk, n - done))
        for success in converged.tolist():
            done, failed = done + success, failed + (not success)
            if failed > max(done, _TOLERATED_FAILURES):
                raise ViagerError(
                    f"{failed} réajustements sur {done + failed} n'ont pas convergé : les tirages "
                    "restants ne seraient pas représentatifs. Resserrez les âges, changez de "
                    "modèle, ou prenez la méthode tendance.",
                    "methode_simulation",
                )
        if not converged.all():
            tables = [replace(table, q=table.q[converged]) for table in tables]
        if converged.any():
            yield Draws(tuple(tables), failed - reported)
            reported = failed


def _chunk_size(projection: Projection, method: str, first_year: int) -> int:
    """About 6 MB a table, and few enough slow refits for progress to show."""
    table, fit, surface = projection.tables[0], projection.fits[0], projection.parts[0].surface
    if method not in ("tables", "tendance") and fit.model != "M1":
        return _SLOW_REFITS_A_CHUNK
    last_year = min(int(table.columns[-1]), surface.last_year or sys.maxsize)
    cells = (table.last_age + 1 - surface.first_age) * (last_year + 1 - first_year)
    return _CELLS_A_CHUNK // max(cells, fit.weights.size)


def _check(projection: Projection, method: str, n: int, seed: int, first_year: int) -> None:
    if method not in METHODS:
        raise ViagerError(
            f"La méthode « {method} » est inconnue. Choisissez parmi : {', '.join(METHODS)}.",
            "methode_simulation",
        )
    if not 1 <= n <= MAX_DRAWS:
        raise ViagerError(
            f"{number(n)} simulations ne conviennent pas : saisissez de 1 à {number(MAX_DRAWS)}.",
            "n_simulations",
        )
    if seed < 0:
        raise ViagerError(f"La graine {seed} est négative : saisissez un entier positif.", "graine")
    years = projection.tables[0].columns
    if first_year not in years:
        raise ViagerError(
            f"La première année évaluée, {first_year}, sort des tables prospectives "
            f"({years[0]}-{years[-1]}). Corrigez la date d'inventaire ou les années d'ajustement.",
            "date_inventaire",
        )
