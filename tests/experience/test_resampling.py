import numpy as np
import pytest

from support.simulated_experience import brass, gompertz, rows, simulate
from viager.errors import ViagerError
from viager.mortality.experience import resampling
from viager.mortality.experience.binomial_rates import BinomialRates
from viager.mortality.experience.positioning import METHODS, estimate
from viager.mortality.experience.resampling import TooFewDeaths, expectancy_intervals, resample
from viager.mortality.legal import legal_table

REFERENCE = gompertz()


def mejbar(q):
    return brass(q, -0.1, 1.05)


def test_the_spread_is_the_inverse_of_fisher_information():
    result = estimate(simulate(REFERENCE, mejbar, 500, 1), 0, REFERENCE)
    sample, fitted = result.sample, result.positioning
    q = brass(sample.q_ref, fitted.intercept, fitted.slope)
    design = np.column_stack([np.ones_like(q), np.log(sample.q_ref / (1 - sample.q_ref))])
    information = design.T @ (design * (sample.at_risk * q * (1 - q))[:, None])
    covariance = np.cov(resample(result, 5000, 7).draws[:, :2].T)
    np.testing.assert_allclose(covariance, np.linalg.inv(information), rtol=0.08)


@pytest.mark.parametrize("method", METHODS)
def test_95_percent_intervals_cover_the_truth_95_percent_of_the_time(method):
    """300 portfolios: three standard errors of the coverage are 3.8 points."""
    truth = (lambda q: 0.8 * q) if method == "ratio" else mejbar
    survival = np.cumprod([1 - truth(REFERENCE.q[67 + k, 22 + k]) for k in range(28)])
    name, value = ("ratio", 0.8) if method == "ratio" else ("slope", 1.05)
    hits = []
    for seed in range(300):
        experience = simulate(REFERENCE, truth, 20_000, seed, range(60, 96, 3), [2000, 2010])
        resamples = resample(estimate(experience, 0, REFERENCE, method), 400, seed)
        parameter = resamples.interval(name)
        (life,) = expectancy_intervals(resamples, [67], 2012, 95)
        hits.append(
            (parameter.low <= value <= parameter.high, life.low <= survival.sum() <= life.high)
        )
    assert np.mean(hits, axis=0) == pytest.approx([0.95, 0.95], abs=0.038)


@pytest.mark.parametrize("method", METHODS)
def test_only_the_logits_are_reported_as_biased_on_few_deaths_a_cell(method):
    resamples = resample(estimate(simulate(REFERENCE, mejbar, 300, 1), 0, REFERENCE, method), 500)
    assert ("biaisée" in str(resamples.warnings)) == (method == "logits")


@pytest.mark.parametrize(
    ("lives", "methods"),
    [(555, ["vraisemblance", "moindres_carres", "logits"]),
     (20, ["vraisemblance", "moindres_carres"])],
)  # fmt: skip
def test_on_a_real_schemes_size_an_interval_covers_or_warns(lives, methods):
    """200 portfolios: three standard errors of the coverage are 4.6 points."""
    table, outcomes = legal_table("TGH05"), {method: [] for method in methods}
    truth = np.cumprod(1 - mejbar(table.diagonal(67, 2012, 28))).sum()
    for seed in range(200):
        experience = simulate(table, mejbar, lives, seed)
        for method, found in outcomes.items():  # In a row, they share their draws.
            resamples = resample(estimate(experience, 0, table, method), 300, seed)
            (life,) = expectancy_intervals(resamples, [67], 2012, 95)
            found.append((life.low <= truth <= life.high, "biaisée" in str(resamples.warnings)))
    for method, found in outcomes.items():
        covered, warned = np.mean(found, axis=0)
        print(f"{36 * lives} lives a year, {method}: {covered:.1%} covered, {warned:.0%} warned")
        assert warned == 1 or (warned == 0 and covered == pytest.approx(0.95, abs=0.046)), method


def test_kept_draws_and_later_ones_make_the_series_of_one_generator():
    sample = estimate(simulate(REFERENCE, mejbar, 500, 1), 0, REFERENCE).sample
    lives = np.rint(sample.at_risk).astype(int)
    for seed in (3, 3, 4):
        plain = np.random.default_rng([seed, 0]).binomial(lives, sample.q_crude, (12, len(lives)))
        rates = BinomialRates(sample, seed, expected=5)
        taken = np.concatenate([rates.take(count) for count in (3, 4, 5)])
        np.testing.assert_array_equal(taken, plain / lives)


def test_the_published_partial_life_expectancy():
    table = legal_table("TGH05")
    resamples = resample(estimate(simulate(table, lambda q: q, 500, None), 0, table), 200)
    (interval,) = expectancy_intervals(resamples, [67], 1996, 95)
    assert interval.central == pytest.approx(18.444, abs=5e-4)
    assert interval.low < interval.central < interval.high


def test_four_times_the_exposure_halves_the_interval():
    small, large = (
        resample(estimate(simulate(REFERENCE, mejbar, lives, None), 0, REFERENCE), 2000)
        .interval("slope")
        .precision
        for lives in (200, 800)
    )
    assert small / large == pytest.approx(2, rel=0.1)


def test_a_seed_gives_one_result_whatever_the_chunk(monkeypatch):
    result = estimate(simulate(REFERENCE, mejbar, 50, 1), 0, REFERENCE)
    first = resample(result, 300, 5).draws
    monkeypatch.setattr(resampling, "CHUNK_CELLS", 3000)
    np.testing.assert_allclose(resample(result, 300, 5).draws, first, atol=1e-10)
    assert not np.allclose(resample(result, 300, 6).draws, first)


def test_fractional_exposures_leave_the_resamples_centred():
    result = estimate(rows((90, 1, 0.9), (91, 1, 1.9), (92, 0, 0.2)), 0, REFERENCE, "ratio")
    ratios = resample(result, 50_000).positioning().ratio
    assert ratios.mean() == pytest.approx(result.positioning.ratio, rel=0.01)


def test_resamples_without_an_estimate_are_counted_then_refused():
    few = resample(estimate(rows((70, 3, 300), (80, 9, 300)), 0, REFERENCE), 2000)
    assert len(few.draws) == 2000
    assert np.isfinite(few.draws).all()
    assert few.failed / (2000 + few.failed) == pytest.approx(np.exp(-3), abs=0.015)
    assert str(few.failed) in few.warnings[0]
    with pytest.raises(TooFewDeaths, match="ratio"):
        resample(estimate(rows((70, 1, 300), (80, 2, 300)), 0, REFERENCE))


@pytest.mark.parametrize("n", [199, 100_001])
def test_too_few_or_too_many_resamples_are_refused(n):
    with pytest.raises(ViagerError, match="rééchantillonnages"):
        resample(estimate(rows((70, 30, 3000), (80, 90, 3000)), 0, REFERENCE), n)
