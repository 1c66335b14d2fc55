"""Fits on real data, against R's StMoMo and demography."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from viager.mortality.fitting.fit import fit, fitted_mu
from viager.mortality.fitting.models import MODELS
from viager.mortality.fitting.result import Terms

ENGLAND = {"ages": (55, 89), "years": (1961, 2011), "clip": 3}


@pytest.fixture(scope="module")
def stmomo(shared):
    return json.loads((shared / "reference/stmomo.json").read_text(encoding="utf-8"))["models"]


@pytest.fixture(scope="module")
def england(national):
    (population,) = national("ew_male.csv").values()
    return population


def rate_gaps(fitted, reference):
    mu = fitted_mu(fitted.terms)
    rates = mu if reference["link"] == "log" else -np.expm1(-mu)
    cells = [cell for cell in reference["fitted"] if cell["rate"] is not None]
    assert len(cells) >= 12
    return np.abs([rates[c["age"] - 55, c["year"] - 1961] / c["rate"] - 1 for c in cells])


@pytest.mark.parametrize("name", ["M1", "M3", "M5", "M6", "M7", "M8", "M9", "Plat"])
def test_stmomo_fits_reproduce(england, stmomo, name):
    fitted, reference = fit(england, name, **ENGLAND), stmomo[name]
    assert fitted.converged
    assert (fitted.npar, fitted.nobs) == (reference["npar"], reference["nobs"])
    found = [fitted.loglik, fitted.deviance, fitted.aic, fitted.bic]
    assert_allclose(found, [reference[k] for k in ("loglik", "deviance", "AIC", "BIC")], 0, 1e-3)
    assert rate_gaps(fitted, reference).max() < 1e-5
    for term in ("ax", "bx", "kt", "b0x", "gc"):
        if reference[term] is not None:
            assert_allclose(getattr(fitted.terms, term), np.array(reference[term], float), 0, 1e-5)


def test_m2_converges_above_the_point_where_stmomo_gave_up(england, stmomo):
    fitted = fit(england, "M2", **ENGLAND)
    assert fitted.converged
    assert fitted.npar == stmomo["M2"]["npar"]
    assert fitted.loglik > stmomo["M2"]["loglik"]


def test_m9_without_cohort_trend_is_the_maximum_that_stmomo_stops_short_of(england, stmomo):
    """The constraint leaves a(x) free, so at the maximum each age's deaths are matched exactly.

    The reference's are not: it is a lower bound, and a close one.
    """
    reference = stmomo["M9_no_cohort_trend"]
    fitted = fit(england, "M9", no_cohort_trend=True, **ENGLAND)
    data = fitted.data
    arrays = [np.array(reference[name], float) for name in ("ax", "bx", "kt", "b0x", "gc")]

    def unmatched(terms):
        return np.abs(np.nansum(data.deaths - data.exposure * fitted_mu(terms), axis=1)).max()

    assert unmatched(Terms("log", data.ages, data.years, *arrays)) > 0.5
    assert unmatched(fitted.terms) < 1e-4
    assert fitted.converged
    assert fitted.npar == reference["npar"]
    assert np.nansum(fitted.terms.gc * fitted.terms.cohorts) == pytest.approx(0, abs=1e-8)
    assert 0 < fitted.loglik - reference["loglik"] < 0.014
    assert rate_gaps(fitted, reference).max() < 2e-4


def test_demography_lee_carter_reproduces(shared, national):
    reference = json.loads((shared / "reference/demography.json").read_text(encoding="utf-8"))
    (france,) = national("fr_total.csv").values()
    window = {"ages": (0, 100), "years": (1950, 2006)}
    terms = fit(france, "LC-SVD", **window).terms
    for name, found in (("ax", terms.ax), ("bx", terms.bx[:, 0]), ("kt", terms.kt[0])):
        assert_allclose(found, reference["svd"][name], rtol=1e-6)
    matched = fit(france, "LC-SVD", match_deaths=True, **window).terms
    adjusted = reference["svd_matching_total_deaths_not_recentred"]
    a, b, k = (np.array(adjusted[name]) for name in ("ax", "bx", "kt"))
    assert_allclose(matched.kt[0], k - k.mean(), 0, 1e-4)
    assert_allclose(matched.ax, a + b * k.mean(), 0, 1e-4)


@pytest.mark.parametrize("ages", [(40, 95), (60, 95)])
@pytest.mark.parametrize("sex", "HF")
@pytest.mark.parametrize("country", ["FRATNP", "ESP", "GBR_NP"])
def test_every_model_converges_on_national_data(national, country, sex, ages):
    fits = {m: fit(national(country)[sex], m, ages=ages, years=(1961, 2006)) for m in MODELS}
    for fitted in fits.values():
        assert fitted.converged, fitted.model
        assert np.isfinite(fitted_mu(fitted.terms)).all()
    for chain in (("LC-SVD", "M1", "M9", "M2"), ("M3", "M9"), ("M3", "PLAT"), ("M5", "M6", "M7")):
        assert (np.diff([fits[model].loglik for model in chain]) > 0).all(), chain
    if (country, sex, ages) == ("ESP", "H", (40, 95)):
        assert max(fits, key=lambda model: fits[model].bic) == "M5"
        assert all(fits["M9"].bic < fits[m].bic for m in ("M1", "M3", "M6", "M7", "M8"))


def test_a_ridge_is_not_called_converged(national):
    """Rounding decides whether the climb goes on for ever, or finds a summit with a = 29,300."""
    fitted = fit(national("FRATNP")["H"], "M2", ages=(0, 99), years=(1995, 2009))
    assert not fitted.converged
    assert "n'a pas convergé" in fitted.warnings[0]
    assert np.isfinite(fitted_mu(fitted.terms)).all()


def test_top_ages_with_no_exposure_get_no_weight(national):
    fitted = fit(national("FRATNP")["H"], years=(1950, 2019))
    assert fitted.converged
    assert fitted.nobs == (fitted.data.exposure > 0).sum() < fitted.weights.size
    assert "sans exposition" in fitted.warnings[0]
