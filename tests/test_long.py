"""Long series: the overview may save time, but must not change what is found."""

import numpy as np
import pytest

import wcmgsa
from wcmgsa.gls import model
from wcmgsa.proposals import analysis
from wcmgsa.study import arma_noise
from wcmgsa.study.calibration import with_constants

N = 24_000
T = np.arange(N)
SIGNALS = {
    "none": (0.0 * T, []),
    "lasting steps": (1.0 * (T >= 5003) - 1.5 * (T >= 17_011), [5003, 17_011]),
    "a stay within one block": (7.0 * ((T >= 9002) & (T < 9010)), [9002, 9010]),
    "a faint short stay": (2.5 * ((T >= 9000) & (T < 9060)), [9000, 9060]),
    "a step near the end": (5.0 * (T >= N - 15), [N - 15]),
    "a stay beside a step": (2.0 * (T >= 12_000) + 4.0 * ((T >= 12_100) & (T < 12_130)), [12_000, 12_100, 12_130]),
}


@pytest.mark.parametrize("auto", [False, True])
@pytest.mark.parametrize("name", SIGNALS)
def test_the_overview_finds_what_the_full_search_does(name, auto, monkeypatch):
    signal, truth = SIGNALS[name]
    x = signal + arma_noise(ar=[0.4])(np.random.default_rng(1), N) + auto * (3 * T / N + np.sin(2 * np.pi * T / 24))
    found = with_constants(auto)(x)
    monkeypatch.setattr(analysis, "BLOCKS", N)  # no series is then long enough for one
    in_full = with_constants(auto, long=2 * N)(x)
    assert found.tolist() == in_full.tolist() == pytest.approx(truth, abs=30)


def test_a_plain_series_needs_few_models_of_all_its_points():
    x = SIGNALS["lasting steps"][0] + np.random.default_rng(0).normal(size=N)
    assert len(wcmgsa.wcm_gls(x).trace) <= 6


def test_a_random_walk_does_not_start_from_thousands_of_changes():
    result = wcmgsa.wcm_gls(np.random.default_rng(0).normal(size=N).cumsum())
    assert not len(result.change_points) and max(visit.n_changes for visit in result.trace) < 100


@pytest.mark.parametrize("n", [1000, N])
def test_sudden_steps_in_a_random_walk(n):
    truth = [n // 5, n // 2, 4 * n // 5]
    steps = np.repeat([0, 10, 0, 10], np.diff([0, *truth, n]))
    batch = (steps + np.random.default_rng(seed).normal(size=n).cumsum() for seed in range(20))
    assert sum(wcmgsa.wcm_gls(x).change_points.tolist() == truth for x in batch) >= 16


@pytest.mark.parametrize("method", [wcmgsa.wcm_gls, wcmgsa.detect])
@pytest.mark.parametrize("phi", [0, 0.5])
def test_a_thousand_changes_do_not_bias_the_noise(method, phi):
    n, rng = 100_000, np.random.default_rng(0)
    levels = np.cumsum(rng.choice([-6, 6], n // 100)).repeat(100)
    result = method(levels + arma_noise(ar=[phi])(rng, n))
    assert result.change_points.tolist() == pytest.approx(range(100, n, 100), abs=3)
    assert result.ar.tolist() == pytest.approx([phi], abs=0.015) and len(result.trace) < 40
    assert "drifts" not in str(result)


def test_a_slope_is_found_under_hundreds_of_changes():
    rng = np.random.default_rng(0)
    x = np.cumsum(rng.choice([-6, 6], N // 100)).repeat(100) + 0.02 * T + rng.normal(size=N)
    result = wcmgsa.detect(x)
    assert result.trend == "linear" and result.change_points.tolist() == pytest.approx(range(100, N, 100), abs=3)


def test_no_search_goes_on_under_a_model_that_cannot_win(monkeypatch):
    rng, assessed = np.random.default_rng(0), []
    x = 8.0 * (T >= 9000) - 8.0 * (T >= 9020) + rng.normal(size=N) + 0.05 * rng.normal(size=N).cumsum()
    monkeypatch.setattr(model, "advance", assessed.append)

    def work(**constants):
        assessed.clear()
        return with_constants(True, **constants)(x).tolist(), len(assessed)

    (found, count), (patiently, patient_count) = work(), work(long=2 * N)
    assert found == patiently == [9000, 9020] and count < 0.75 * patient_count
