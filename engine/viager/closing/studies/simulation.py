"""Values the portfolio on drawn tables."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from viager.arrays import Floats
from viager.capital.distribution import Distribution
from viager.closing import standard
from viager.closing.against_m1 import M1
from viager.closing.closing import Closing, MissingError, computed_once
from viager.closing.fitting import fits
from viager.closing.liabilities import (
    liabilities,
    origins,
    with_projection,
)
from viager.closing.products import portfolio, products
from viager.closing.projection import projection, valuing_projection
from viager.closing.result import Columns, Result
from viager.closing.step import Step, switch
from viager.errors import ViagerError
from viager.french import number
from viager.mortality.projection import draws, sampling
from viager.mortality.projection.expectancy import BAND_AGE, ExpectancyBands
from viager.parameters.simulation import DRAWS, METHOD, SEED, SIMULATE, SIZE, WITH_ONE_YEAR
from viager.parameters.table_choice import PROSPECTIVE
from viager.valuation.policies import SEXES

SCOPES = {
    "tables": "seulement le bruit d'échantillonnage d'une année de décès, sans risque de tendance",
    "bootstrap": "l'erreur d'estimation du modèle national, jusqu'à extinction",
    "tendance": "l'aléa de la tendance future, jusqu'à extinction",
    "complet": "l'erreur d'estimation et l'aléa de la tendance, jusqu'à extinction",
    "un_an": "la mortalité de l'année à venir et la révision du modèle qui en découle",
}
_SIZES = {
    "table_100000": "les survivants d'une table de 100 000 naissances",
    "national": "l'exposition nationale",
    "portefeuille": "l'effectif du portefeuille à chaque âge",
}
_QUICK_DRAWS = 2_000
"""M1 refits 1,000 draws in a few seconds. Any other model takes from ten seconds to two minutes."""


class Simulation(Result):
    """`failed` counts the refits drawn again, and `standard` is the standard formula's life SCR.

    `one_year` is the method `un_an`, where it is shown beside `tables`. If it was due and is not
    there, `why_no_one_year` says why.
    """

    distribution: Distribution
    method: str
    seed: int
    size: str
    failed: int
    standard: float
    expectancies: ExpectancyBands
    one_year: "Simulation | None" = None
    why_no_one_year: str = ""

    @property
    def scope(self) -> str:
        """What the method measures, in French."""
        size = f" L vaut {_SIZES[self.size]}." if self.method == "tables" else ""
        return f"La méthode {self.method} mesure {SCOPES[self.method]}.{size}"

    def figures(self) -> dict[str, Any]:
        drawn = self.distribution
        figures = {
            "method": self.method,
            "draws": drawn.draws,
            "seed": self.seed,
            "mean": drawn.mean,
            "std": drawn.std,
            "median": drawn.median,
            "var_995": drawn.quantile,
            "var_995_interval": drawn.quantile_interval,
            "scr": drawn.scr,
            "kolmogorov_smirnov": drawn.kolmogorov_smirnov,
            "failed_refits": self.failed,
        }
        if self.one_year:
            figures["one_year_scr"] = self.one_year.distribution.scr
        return {"simulation": figures | ({"size": self.size} if self.method == "tables" else {})}

    def columns(self) -> Columns:
        drawn = self.distribution
        return {"rank": 1 + np.arange(drawn.draws), "best_estimate": drawn.values}


@computed_once
def simulation(closing: Closing) -> Simulation:
    own, asked = simulate(closing, closing[METHOD]), closing[WITH_ONE_YEAR]
    if own.method != "tables" or asked is False:
        return own
    model = next(iter(fits(closing).values())).model
    if asked or (model == M1 and closing[DRAWS] <= _QUICK_DRAWS):
        try:
            return replace(own, one_year=simulate(closing, "un_an"))
        except ViagerError as error:  # It is shown for comparison, and must not stop the closing.
            why = f"La vision à un an n'a pas pu être calculée. {error}"
    else:
        why = (
            f"La vision à un an n'est pas calculée : {number(closing[DRAWS])} réajustements de "
            f"{model} sont longs. Son SCR dépasse d'ordinaire de loin celui de la méthode tables ; "
            f"pour l'avoir, mettez {WITH_ONE_YEAR.name} à oui."
        )
    closing.warn(why)
    return replace(own, why_no_one_year=why)


@computed_once
def simulate(closing: Closing, method: str) -> Simulation:
    """The best estimate of all products on the same draws."""
    central = liabilities(closing).valuation.best_estimate
    _check_tables(closing)
    count, failed, done = closing[DRAWS], 0, 0
    valuing: list[Future[Floats]] = []
    ages = (part.product.lives.age for part in liabilities(closing).parts)
    chunks = draws.draw_tables(
        valuing_projection(closing),
        method,
        count,
        closing[SEED],
        first_year=(closing.date + timedelta(days=1)).year,
        youngest=min(int(each.min(initial=BAND_AGE)) for each in ages),
        sizes=_sizes(closing) if method == "tables" else None,
    )
    bands = ExpectancyBands(
        dict(zip(fits(closing), valuing_projection(closing).tables, strict=True))
    )
    # One chunk is valued while the next is drawn; waiting for it keeps only two in memory.
    with ThreadPoolExecutor(1) as valuer:
        for chunk in chunks:
            if valuing:
                valuing[-1].result()
            valuing.append(valuer.submit(with_projection(closing, chunk.tables).best_estimate))
            bands.add(chunk.tables)
            failed, done = failed + chunk.failed, done + chunk.count
            closing.status(f"Simulation ({method})", done, count)
    values = np.concatenate([future.result() for future in valuing])
    if failed:
        closing.warn(
            f"Simulation {method} : {failed} réajustement(s) ont échoué et ont été tirés à nouveau."
        )
    drawn, life = Distribution.of(values, central), standard.scr(closing).life
    return Simulation(drawn, method, closing[SEED], closing[SIZE], failed, life, bands)


def _check_tables(closing: Closing) -> None:
    """Only a table fitted to national deaths can be drawn."""
    sources = origins(closing)
    if PROSPECTIVE not in sources:
        raise MissingError(
            "La simulation tire des tables ajustées : importez des données nationales et "
            f"choisissez la table {PROSPECTIVE}."
        )
    if fixed := sorted(sources - {PROSPECTIVE}):
        closing.warn(
            f"Les contrats évalués sur {', '.join(fixed)} ne varient pas dans la simulation : "
            "le SCR simulé ne couvre pas leur risque."
        )


def _sizes(closing: Closing) -> list[Floats] | None:
    if closing[SIZE] == "table_100000":
        return None
    if closing[SIZE] == "national":
        return list(sampling.national_sizes(projection(closing)))
    sizes: list[Floats] = []
    for label, fit in fits(closing).items():
        heads = np.zeros(fit.data.ages.shape)
        for product in products(closing):
            rows = portfolio(closing, product).policies
            count = (
                np.where(rows.sex == SEXES.index(label), rows.count, 0)
                if label in SEXES
                else rows.count
            )
            heads += np.bincount(rows.age, count, fit.data.ages[-1] + 1)[fit.data.ages]
        sizes.append(heads)
    if not any(heads.any() for heads in sizes):
        raise ViagerError(
            "aucun assuré n'a un âge ajusté. Choisissez un autre effectif.", SIZE.name
        )
    return sizes


STEP = Step("simulation", "Simulation", simulation, switch(SIMULATE), guaranteed_only=True)
