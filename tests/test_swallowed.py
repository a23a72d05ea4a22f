"""A move that is large and lasts is a change. No outliers, replicates, heavy tails or burst of variance may take it."""

import json

import numpy as np
import pandas as pd
import pytest

import wcmgsa
from wcmgsa.study import arma_noise

BACKGROUNDS = {
    "white": arma_noise(),
    "AR(0.8)": arma_noise(ar=[0.8]),
    "MA(-0.9)": arma_noise(ma=[-0.9]),
    "random walk": lambda rng, n: rng.normal(size=n).cumsum(),
    "drifting level": lambda rng, n: 0.2 * rng.normal(size=n).cumsum() + rng.normal(size=n),
    "slope and season": lambda rng, n: np.arange(n) / 10 + 2 * np.sin(np.arange(n) * np.pi / 6) + rng.normal(size=n),
    "t3": lambda rng, n: rng.standard_t(3, n),
    "outliers": lambda rng, n: rng.normal(size=n) + 20 * (rng.random(n) < 0.03),
    "counts": lambda rng, n: rng.poisson(3, n).astype(float),
    "growing noise": lambda rng, n: rng.normal(size=n) * np.geomspace(1, 10, n),
    "replicates": lambda rng, n: np.repeat(rng.normal(size=n), 5)[:n] + 0.3 * rng.normal(size=n),
}


def near(found, truth, within):
    return all(np.abs(found - k).min(initial=within + 1) <= within for k in truth)


@pytest.mark.parametrize("function", [wcmgsa.wcm_gls, wcmgsa.detect])
@pytest.mark.parametrize("name", BACKGROUNDS)
def test_a_shift_of_15_local_sds_for_5_points_or_more_is_a_change(name, function):
    rng = np.random.default_rng(0)
    for n, length in ((60, 5), (150, 8), (400, 5), (400, 14), (1000, 6)):
        x, k = BACKGROUNDS[name](rng, n), 5 * int(rng.integers(3, n // 5 - 6))
        reach = 75 if name == "replicates" else 15  # 15 observations on each side
        x[k : k + length] += rng.choice([-15, 15]) * x[max(k - reach, 0) : k + length + reach].std()
        assert near(function(x).change_points, [k, k + length], 1), (n, length, k)


@pytest.mark.parametrize("function", [wcmgsa.wcm_gls, wcmgsa.detect])
@pytest.mark.parametrize("spacing", [(5, 5), (7, 7), (12, 12), (5, 10), (5, 40)])
def test_at_any_spacing_or_grid(spacing, function):
    rng = np.random.default_rng(0)
    for _ in range(3):
        lengths = rng.integers(spacing[0], spacing[1] + 1, 30)
        x = np.repeat(rng.choice([-15, 15], 30).cumsum(), lengths) + rng.normal(size=lengths.sum())
        assert function(x).change_points.tolist() == lengths.cumsum()[:-1].tolist()


def collapse(rng):
    t = np.arange(120)
    x = 1000 * (1 + 0.3 * np.sin(t * np.pi / 6)) * (1 + 0.02 * rng.normal(size=120))
    return x * np.where((t >= 62) & (t < 76), 0.1, 1), [62, 76]


def steps_on_a_grid(rng):
    truth = 7 * np.sort(rng.choice(np.arange(1, 52), 15, replace=False))
    return rng.normal(size=364) + rng.choice([-20, 20], 15) @ (np.arange(364) >= truth[:, None]), truth.tolist()


def policy_rate(rng):
    lengths = rng.integers(8, 31, 21)
    return np.repeat(5 + rng.choice([-0.5, -0.25, 0.25, 0.5], 21).cumsum(), lengths), lengths.cumsum()[:-1].tolist()


def twelve_points(rng):
    return rng.normal(size=12) + 10 * (np.arange(12) >= 6), [6]


@pytest.mark.parametrize("make", [collapse, steps_on_a_grid, policy_rate, twelve_points])
def test_exactly_these_changes(make):
    cases = [make(np.random.default_rng(seed)) for seed in range(10)]
    assert sum(wcmgsa.detect(x).change_points.tolist() == truth for x, truth in cases) >= 9


def noisy_stay(rng):
    x = rng.normal(size=400)
    x[200:215] = 30 + 3 * x[200:215]
    return x, [200, 215]


def outage(rng):
    t, start = np.arange(24 * 28), int(rng.integers(200, 500))
    x = (1000 + 400 * np.sin(t * np.pi / 12) + 30 * rng.normal(size=len(t))) * ((t < start) | (t >= start + 12))
    return pd.Series(x, pd.date_range("2021-01-04", periods=len(t), freq="h")), [start, start + 12]


@pytest.mark.parametrize("make", [noisy_stay, outage])
def test_both_ends(make):
    for seed in range(10):
        x, truth = make(np.random.default_rng(seed))
        assert near(wcmgsa.detect(x).change_points, truth, 1), seed


def test_a_short_series_with_many_regressors_gets_no_change_and_no_season():
    months, invented = pd.date_range("2020", periods=24, freq="MS"), 0
    for rng in map(np.random.default_rng, range(20)):
        result = wcmgsa.detect(pd.Series(rng.normal(size=24), months), regressors=rng.normal(size=(24, 6)))
        invented += bool(len(result.change_points) or result.seasons)
    assert invented <= 1


@pytest.fixture
def real(paper_data):
    if not (paper_data / "real").is_dir():
        pytest.skip("the real series are absent from WCMGSA_DATA")
    return paper_data


@pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning")
@pytest.mark.parametrize("name", ["sterling_index_1992", "thai_baht", "ansett_mel_syd", "ether_supply"])
def test_crashes_in_real_series(name, real):
    (entry,) = (entry for entry in json.loads((real / "real/index.json").read_text()) if entry["name"] == name)
    x = pd.read_csv(real / f"real/events/{name}.csv", index_col="time", parse_dates=True)["value"]
    first = entry["events"][0]
    assert near(wcmgsa.detect(x).change_points, [first["k"]], first["tolerance"])


def test_the_command_dates_black_wednesday(real, run):
    status, printed, _ = run(real / "real/events/sterling_index_1992.csv", "--method", "auto")
    assert status == 0 and "1992-09" in printed


def test_a_thermocouple_that_warms_up(real):
    result = wcmgsa.detect(wcmgsa.read_table(real / "skab/other_14.csv")["Thermocouple"])
    assert result.kinds == ["ramp"]


def test_page_views_that_grow(real):
    result = wcmgsa.detect(pd.read_csv(real / "events/wp_log_R.csv", index_col=0, parse_dates=True)["y"].sort_index())
    trend = result.components["trend"]
    assert "week" in result.seasons and len(result.change_points) <= 5 and trend.iloc[-100] > trend.iloc[100] + 1


@pytest.mark.parametrize("scatter", [0.15, 0.2, 0.3])
def test_replicates_are_not_taken_for_steps(scatter):
    batch = (
        np.repeat(rng.normal(size=40), 10) + scatter * rng.normal(size=400)
        for rng in map(np.random.default_rng, range(10))
    )
    assert sum(len(wcmgsa.wcm_gls(x).change_points) > 0 for x in batch) <= 1
