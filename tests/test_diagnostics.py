"""Each finding fires on its fault, keeps quiet about what the fit models, and names a remedy that works."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import wcmgsa
from wcmgsa import detect, wcm_gls, wcm_gsa
from wcmgsa.proposals import analysis
from wcmgsa.results import diagnostics
from wcmgsa.study.plain import FAULTS, remedy_in, true_changes
from wcmgsa.study.scenarios import arma_noise

t, z = np.arange(400), np.random.default_rng(0).normal(size=400)
STEP = z + 3 * (t >= 200)
DAYS = pd.date_range("2021-01-01", periods=400)
METHODS = [wcm_gsa, wcm_gls, detect]


def said(result):
    """The findings as written, with each remedy both as a call and as flags."""
    return dict(result._findings)


def followed(message, method, x, **options):
    function, arguments, _ = remedy_in(message)
    return (getattr(wcmgsa, function) if function else method)(x, **options | arguments)


def with_fault(method, code):
    """The draws, of four, on which a finding fires, each with its message."""
    draws = (FAULTS[code](np.random.default_rng(seed)) for seed in range(4))
    return [(x, found[code]) for x in draws if code in (found := said(method(x)))]


MENDED = [(wcm_gsa, code) for code in FAULTS if code not in ("short", "unconfirmed")]
MENDED += [(wcm_gls, code) for code in ("trend", "seasonality", "autocorrelation", "uneven_steps", "latest")]


@pytest.mark.parametrize(("method", "code"), MENDED)
def test_a_fault_is_found_and_its_remedy_works_as_a_call_and_as_flags(method, code, run, tmp_path):
    fired = with_fault(method, code)
    mended = [followed(message, method, x).change_points for x, message in fired]
    truths = [true_changes(code, len(x)) for x, _ in fired]
    right = [len(a) == len(b) and (abs(a - b) <= 5).all() for a, b in zip(mended, truths, strict=True)]
    assert sum(right) >= 2 and np.mean(right) > 0.6
    x, message = fired[0]
    pd.Series(x, name="x").to_csv(tmp_path / "x.csv", index=code == "uneven_steps", index_label="date")
    flags = ["--method", "gls"] * (method is wcm_gls) + remedy_in(message).flags
    (series,) = json.loads(run(tmp_path / "x.csv", "--format", "json", *flags)[1])["series"]
    assert series["change_points"] == mended[0].tolist()
    assert code in ("unit_root", "repeats", "uneven_steps") or code not in [f["code"] for f in series["findings"]]


def test_a_pinned_change_is_given_its_better_location():
    result = wcm_gsa(z[:200] + 10 * (t[:200] >= 190))
    assert list(said(result)) == ["pinned"] and "Check (pinned)" in repr(result)
    assert "at 179" in said(result)["pinned"] and "finds 190" in said(result)["pinned"]


def test_strong_changes_that_are_missed_are_listed():
    result = wcm_gsa(z[:200] + 50 * (t[:200] // 8 == 12))
    assert "2 strong changes that this result lacks, at 96 and 104" in said(result)["missed"]


def test_false_alarms_are_not_confirmed():
    results = [wcm_gsa(FAULTS["unconfirmed"](np.random.default_rng(seed))) for seed in range(60)]
    flagged = ["unconfirmed" in said(result) for result in results if len(result.change_points)]
    assert len(flagged) >= 5 and np.mean(flagged) >= 0.7


def test_one_line_tells_what_detect_finds():
    x = pd.Series(STEP + 0.01 * t + np.sin(2 * np.pi * t / 7), DAYS)
    found = said(wcm_gsa(x))
    assert list(found) == ["trend", "seasonality"] and "one week" in found["seasonality"]
    assert found["trend"].endswith(f"finds a step at 200 ({DAYS[200].date()}).")


@pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning")
def test_positions_count_the_missing_values():
    x = np.append(np.full(7, np.nan), z[:200] + 10 * (t[:200] >= 190))
    assert "at 186" in (message := said(wcm_gsa(x))["pinned"]) and "finds 197" in message


WEIGHTS, DRIVER = np.linspace(10, 5000, 400), np.random.default_rng(1).normal(size=400).cumsum()
MODELLED = {
    "nothing": (STEP, {}),
    "a slope": (STEP + 0.02 * t, {"trend": "linear"}),
    "a bend": (z + 0.03 * abs(t - 200), {"trend": "piecewise"}),
    "a ramp": (z + 20 * (1 - np.exp(-np.maximum(t - 200, 0) / 8)), {}),
    "a season": (STEP + 2 * np.sin(np.pi * t / 6) + np.cos(np.pi * t / 3), {"seasonal": 12}),
    "a week": (pd.Series(STEP + 2 * (DAYS.day_of_week > 4), DAYS), {"seasonal": "week"}),
    "a regressor": (STEP + DRIVER, {"regressors": DRIVER}),
    "weights": (z / np.sqrt(WEIGHTS) + 0.1 * (t >= 200), {"weights": WEIGHTS}),
    "outliers": (STEP + 30 * (t % 97 == 50), {}),
    "louder noise": (z * (1 + 3 * (t >= 200)), {}),
    "a step left out": (z + (t >= 100) + 6 * (t >= 300), {"min_jump": 3}),
    "too many changes": (STEP, {"n_changes": 8}),
    "no noise": (1.0 * (t >= 200), {}),
    "a constant": (np.ones(400), {}),
}


@pytest.mark.parametrize("method", [wcm_gls, detect])
@pytest.mark.parametrize("name", MODELLED)
def test_no_complaint_of_what_the_fit_models(method, name):
    x, options = MODELLED[name]
    assert method(x, **options).diagnose() == []


@pytest.mark.parametrize("method", [wcm_gsa, wcm_gls])
def test_a_long_series_is_tested_on_a_stretch_and_on_block_means(method, monkeypatch):
    monkeypatch.setattr(diagnostics, "PLENTY", 500)
    times = np.arange(5000)
    x = np.random.default_rng(0).normal(size=5000) + 3 * (times >= 2003)
    assert method(x).diagnose() == [] and list(said(method(x + times / 1000))) == ["trend"]
    for period in (7.31, 300):
        assert "a cycle of " in (message := said(method(x + np.sin(2 * np.pi * times / period)))["seasonality"])
        assert float(message.split("a cycle of ")[1].split()[0]) == pytest.approx(period, rel=0.02)


def test_a_second_season_is_added_to_the_first():
    x = STEP + np.sin(2 * np.pi * t / 7) + np.sin(2 * np.pi * t / 25)
    message = said(wcm_gls(x, seasonal=7))["seasonality"]
    assert remedy_in(message) == (None, {"seasonal": [7, 25]}, ["--season", "7", "--season", "25"])
    assert followed(message, wcm_gls, x).diagnose() == []


def test_one_slope_is_not_enough_for_a_bend():
    x = z + 0.03 * abs(t - 200)
    assert followed(said(wcm_gls(x, trend="linear"))["trend"], wcm_gls, x).kinds == ["bend"]


def test_a_lag_that_wcm_gls_reaches_needs_no_argument():
    x = arma_noise(ar=[0] * 23 + [0.5])(np.random.default_rng(0), 800)
    assert "lag 24" in (message := said(wcm_gsa(x))["autocorrelation"]) and not remedy_in(message).arguments
    assert followed(message, wcm_gsa, x).diagnose() == []


@pytest.mark.parametrize("method", METHODS)
def test_a_random_walk_is_called_one(method):
    message = said(method(z.cumsum()))["unit_root"]
    assert "wanders like a random walk" in message
    assert len(followed(message, method, z.cumsum()).change_points) == (0 if method is wcm_gsa else 3)


def test_advice_already_taken_is_not_repeated():
    assert "--trend" in said(wcm_gls(z.cumsum()))["unit_root"]
    assert "--trend" not in said(detect(z.cumsum()))["unit_root"]
    assert wcm_gls(z.cumsum(), n_changes=3).diagnose() == []


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scatter", [0, 0.3])
def test_held_values_and_replicates_get_a_note(method, scatter):
    x = np.random.default_rng(2).normal(size=40).repeat(10) + scatter * z
    assert "of 40 observations" in said(method(x))["repeats"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("first", [398, 399])
def test_far_off_latest_values_get_a_note(method, first):
    found = said(method(x := z + 100 * (t >= first)))
    assert f"from position {first}" in found["latest"] and "outliers" not in found
    assert followed(found["latest"], method, np.append(x, 100)[: first + 2]).change_points.tolist() == [first]


@pytest.mark.parametrize("method", METHODS)
def test_a_short_series_is_offered_its_best_candidate(method):
    assert len(followed(said(method(z[:40]))["short"], method, z[:40]).change_points) == 1


def test_a_second_opinion_is_asked_once_and_never_of_detect_about_itself(monkeypatch):
    x, searches = STEP + 0.01 * t, []
    results, contest = {method: method(x) for method in METHODS}, analysis.contest
    monkeypatch.setattr(analysis, "contest", lambda *args: searches.append(1) or contest(*args))
    for method, count in ((detect, 0), (wcm_gls, 1), (wcm_gsa, 2)):
        searches.clear()
        shown = repr(results[method]), results[method]._repr_html_(), said(results[method])
        assert len(searches) == count and all(("(trend)" in text) == bool(count) for text in shown[:2])


@pytest.mark.parametrize("method", METHODS)
def test_findings_survive_pickling_and_a_change_of_units(method):
    x = STEP + 0.01 * t + 100 * (t >= 399)
    found = method(x).diagnose()
    assert found and pickle.loads(pickle.dumps(method(x))).diagnose() == found
    assert method(-1e150 * x).diagnose() == method(1e9 + x).diagnose() == found


def test_a_result_of_the_first_release_is_diagnosed():
    """It holds no description, only its changes."""
    state = wcm_gls(STEP + 0.01 * t).__getstate__()
    del state["found"]["description"], state["found"]["asked"]
    old = wcmgsa.Result.__new__(wcmgsa.Result)
    old.__setstate__(state | {"format": 1})
    assert list(said(old)) == ["trend"]
