"""A level that drifts: its likelihood, its false alarms, its gaps, and what the result says of it."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import toeplitz

import wcmgsa
from wcmgsa.fast.filters import autocorrelations
from wcmgsa.gls.drift import Drifting
from wcmgsa.gls.noise import Autoregression
from wcmgsa.study import DRIFT_SCENARIOS, SCENARIOS, arma_noise, run_study

T = np.arange(600)


def said(result):
    return dict(result.diagnose())


def matrix(noise, n):
    return np.column_stack([noise.whiten(column) for column in np.eye(n)])


@pytest.mark.parametrize("gain", [0.05, 0.6, 1])
@pytest.mark.parametrize("uneven", [False, True])
def test_whitening_removes_the_covariance_of_a_walk_under_noise(gain, uneven):
    steps = np.random.default_rng(0).choice([0.5, 1, 1, 30], 40) if uneven else np.ones(40)
    times, noise = steps.cumsum(), Drifting(steps=steps if uneven else steps[:0], gain=gain)
    covariance = gain * (1 - gain) + gain**2 * np.minimum.outer(times, times) + (1 - gain) * np.eye(40)
    whitening = matrix(noise, 40)
    assert np.allclose(whitening @ covariance @ whitening.T, np.eye(40))
    assert noise.log_det == pytest.approx(np.linalg.slogdet(covariance)[1], abs=1e-9)


@pytest.mark.parametrize("kind", [Autoregression, Drifting])
def test_the_log_determinant_is_that_of_the_whitening(kind):
    steps = np.where(np.arange(40) % 9 == 8, 6.0, 1.0)
    noise = kind(3, np.array([0.8, -0.3]), 2, steps, 0.2 * (kind is Drifting))
    assert noise.log_det == pytest.approx(-2 * np.linalg.slogdet(matrix(noise, 40))[1])


def test_stationary_noise_is_the_limit_of_no_drift():
    partials = np.array([0.7, -0.2])
    whitening = matrix(Drifting(2, partials, gain=1e-12), 30)
    covariance = toeplitz(autocorrelations(partials, 29)) / np.prod(1 - partials**2)
    assert np.allclose(whitening @ covariance @ whitening.T, np.eye(30))


def test_drifting_levels_are_seldom_changes_and_a_step_in_them_is_found():
    table = run_study(wcmgsa.detect, scenarios=DRIFT_SCENARIOS, runs=15, seed=7, n_jobs=1, progress=False)
    rates = table.groupby("metric").value.mean()
    assert rates["size"] <= 0.15 and rates["found"] >= 0.85


def test_the_trend_follows_the_level_and_the_remainder_is_noise():
    rng = np.random.default_rng(1)
    level = 0.3 * rng.normal(size=600).cumsum()
    result = wcmgsa.detect(level + rng.normal(size=600))
    trend, remainder = result.components["trend"], result.components["remainder"]
    assert result.wanders and result.drift_sd == pytest.approx(0.3, rel=0.3) and not len(result.change_points)
    assert np.std(trend - level) < 0.5 < level.std() / 3 and abs(remainder.autocorr()) < 0.2
    assert "a level that drifts" in repr(result)


def test_plain_noise_is_seldom_said_to_drift():
    batch = (arma_noise(ar=[0.4])(np.random.default_rng(seed), 400) for seed in range(40))
    assert sum(wcmgsa.detect(x).wanders for x in batch) <= 4


def with_a_gap(rng):
    return np.where((T[:500] >= 200) & (T[:500] < 300), np.nan, rng.normal(size=500).cumsum())


def in_trading_hours(rng):
    hours = pd.date_range("2021-01-04", periods=24 * 7 * 8, freq="h")
    walk = pd.Series(rng.normal(size=len(hours)).cumsum(), hours)
    return walk[(hours.hour >= 9) & (hours.hour < 17) & (hours.day_of_week < 5)]


def correlated_with_gaps(rng):
    return np.where(T % 100 >= 70, np.nan, arma_noise(ar=[0.95])(rng, 600))


@pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning")
@pytest.mark.parametrize("make", [with_a_gap, in_trading_hours, correlated_with_gaps])
def test_a_gap_counts_for_the_time_that_it_lasts(make):
    assert sum(len(wcmgsa.detect(make(np.random.default_rng(seed))).change_points) > 0 for seed in range(15)) <= 2


def test_wcm_gls_stays_flat_and_says_when_a_drift_would_do():
    scenario = DRIFT_SCENARIOS["walk of 0.1 under noise, n = 300"]
    results = [wcmgsa.wcm_gls(scenario.simulate(seed=seed, null=True).x) for seed in range(20)]
    alarms = [said(result) for result in results if len(result.change_points)]
    assert not any(result.drift_sd for result in results) and len(alarms) >= 10
    assert np.mean([bool({"drift", "trend"} & set(found)) for found in alarms]) >= 0.85


def test_detect_says_when_it_cannot_tell_and_the_remedy_works(run, tmp_path):
    results = [wcmgsa.detect(SCENARIOS["M12"].simulate(seed=seed).x) for seed in range(25)]
    unsure = [result for result in results if "drift" in said(result)]
    assert {bool(result.drift_sd) for result in unsure} == {True, False}
    for result in unsure:
        other = "stationary" if result.drift_sd else "drifting"
        assert f'noise="{other}"' in said(result)["drift"]
        again = wcmgsa.detect(result.x, noise=other)
        assert (len(again.change_points) > len(result.change_points)) == (other == "stationary")
    pd.Series(result.x, name="x").to_csv(tmp_path / "x.csv", index=False)
    (series,) = json.loads(run(tmp_path / "x.csv", "--method", "auto", "--noise", other, "--format", "json")[1])[
        "series"
    ]
    assert series["change_points"] == again.change_points.tolist() and series["options"]["noise"] == other
