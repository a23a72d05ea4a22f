"""`detect` and the options of `wcm_gls`, from the call to the report, the plots and the pickle."""

import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from statsmodels.regression.linear_model import WLS

import wcmgsa
from wcmgsa.results.report import as_json

T = np.arange(400)
AFTER = T >= 200
DAYS = pd.date_range("2021-01-01", periods=400, name="day")
Z, PRICE = np.random.default_rng(0).normal(size=(2, 400))
SIZES = np.geomspace(1, 100, 400)
WEEKLY = np.array([3.0, 1, 0, 0, 1, -2, -3])[T % 7]
SALES = pd.Series(Z + 0.02 * T + 8 * AFTER + WEEKLY - 2 * PRICE, DAYS, name="sales")
PRICES = pd.DataFrame({"price": PRICE}, DAYS)
STAIRS = Z + 10 * (T >= 100) + 3 * AFTER - 20 * (T >= 300)


def lines(ax):
    return {line.get_label(): line for line in ax.lines}


def test_everything_at_once():
    result = wcmgsa.detect(SALES, regressors=PRICES)
    assert (result.change_points.tolist(), result.kinds) == ([200], ["step"]) and result.first_after[0] == DAYS[200]
    assert (result.trend, result.seasons, result.wanders) == ("linear", ("week",), False)
    assert abs(result.jumps[0] - 8) < 3 * result.jump_se[0] < 1 and result.slopes == pytest.approx(
        [0.02] * 2, abs=0.003
    )
    estimate, se = result.coefficients.loc["price"]
    assert abs(estimate + 2) < 3 * se and se == pytest.approx(1 / 20, rel=0.2)
    assert np.abs(result.components["seasonal"] - WEEKLY).max() < 0.5
    for shown in (repr(result), result._repr_html_()):
        assert all(words in shown for words in ("step", "per day", "a weekly season", f"price {estimate:.2f} ±"))


def test_detect_is_wcm_gls_with_other_defaults():
    same = wcmgsa.wcm_gls(SALES, trend="auto", seasonal="auto")
    assert wcmgsa.detect(SALES).to_frame().equals(same.to_frame())
    flat = wcmgsa.wcm_gls(SALES)
    assert (flat.trend, flat.seasons) == ("none", ()) and not flat.slopes.any()


@pytest.mark.parametrize(
    ("signal", "kind", "within"),
    [
        (8.0 * AFTER, "step", 0),
        (0.1 * np.maximum(T - 200, 0), "bend", 10),
        (AFTER * (10 + 0.1 * (T - 200)), "both", 0),
        (20 * np.clip((T - 185) / 30, 0, 1), "ramp", 2),
    ],
    ids=["step", "bend", "both", "ramp"],
)
def test_each_kind_is_named_and_drawn(signal, kind, within):
    result = wcmgsa.detect(Z + signal)
    assert result.kinds == [kind] and abs(result.change_points[0] - 200) <= within
    assert repr(result).split(f"\n{result.change_points[0]:8}")[1].split()[0] == kind and (
        " between " in repr(result)
    ) == (kind == "ramp")
    (row,) = result.to_frame().itertuples()
    assert row.ci_low <= 200 <= row.ci_high and (row.end - row.start > 20) == (kind == "ramp")
    assert np.abs(np.interp(T, *result.plot(Figure().subplots()).lines[1].get_data()) - signal).max() < 1


@pytest.mark.parametrize(
    ("labels", "unit", "steps"),
    [
        (None, "step", 1),
        (DAYS, "day", 1),
        (DAYS.strftime("%Y-%m-%d"), "day", 1),
        (pd.Index(T + 1600), "year", 1),
        (pd.period_range("1990", periods=400, freq="M"), "year", 12),
        (pd.date_range("1990", periods=400, freq="W"), "year", 365.2425 / 7),
        (pd.bdate_range("2021-01-04", periods=400), "day", 5 / 7),
        (pd.date_range("2021-03-26", periods=400, freq="15min", tz="Europe/London"), "day", 96),
        (pd.to_timedelta(T, "min"), "hour", 60),
    ],
    ids=["none", "days", "text", "years", "months", "weeks", "working days", "clock change", "durations"],
)
def test_slopes_are_reported_by_the_calendar(labels, unit, steps):
    result = wcmgsa.wcm_gls(pd.Series(0.5 * T + Z / 10, labels), trend="linear")
    shown, per = re.search(r"a slope of (\S+) per (\w+)", repr(result)).groups()
    assert per == unit and float(shown) == pytest.approx(0.5 * steps, rel=0.005)
    assert as_json(result)["time_unit"] == {"name": unit, "steps": pytest.approx(steps, rel=0.005)}


def test_a_daily_season_follows_the_clock():
    hours = pd.date_range("2021-03-14", "2021-04-11", freq="h", tz="Europe/London")
    office = 10.0 * ((hours.hour >= 9) & (hours.hour < 17))
    x = pd.Series(office + np.random.default_rng(0).normal(size=len(hours)), hours)
    by_clock, by_steps = wcmgsa.wcm_gls(x, seasonal="day"), wcmgsa.wcm_gls(x, seasonal=24)
    assert not len(by_clock.change_points) and by_clock.residuals.std() < 1.05 < 1.5 < by_steps.residuals.std()
    assert wcmgsa.detect(x).seasons == ("day",)


def test_a_yearly_season_on_irregular_dates():
    rng = np.random.default_rng(0)
    days = np.sort(rng.choice(3652, 150, replace=False))
    cycle = 4 * np.sin(2 * np.pi * days / 365.25)
    result = wcmgsa.detect(
        pd.Series(cycle + 5 * (days >= days[90]) + rng.normal(size=150), pd.to_datetime(days, unit="D"))
    )
    assert result.seasons == ("year",) and result.change_points.tolist() == [90]
    assert np.std(result.components["seasonal"] - cycle) < 0.4


def test_missing_values_with_regressors_and_weights():
    gaps, weightless = [0, 57, 199, 200, 399], [120]
    x, prices, weights = SALES.copy(), PRICES.copy(), SIZES.copy()
    x.iloc[gaps], prices.iloc[gaps[:2]], weights[gaps[2:]], weights[weightless] = np.nan, np.nan, np.nan, 0
    with pytest.warns(wcmgsa.DataWarning) as caught:
        result = wcmgsa.detect(x, regressors=prices, weights=weights)
    assert "5 missing" in str(caught[0].message) and "weight 0" in str(caught[1].message)
    rest = np.delete(T, gaps + weightless)
    without = wcmgsa.detect(x.iloc[rest], regressors=prices.iloc[rest], weights=weights[rest])
    assert result.change_points.tolist() == rest[without.change_points].tolist() == [201]
    assert np.allclose(result.components.iloc[rest], without.components) and result.last_before[0] == DAYS[198]
    assert np.diff(result.components["trend"].iloc[56:59]) == pytest.approx([result.slopes[0]] * 2)


def test_with_independent_noise_the_fit_is_weighted_least_squares():
    x, design = Z / np.sqrt(SIZES) + 8 * AFTER + PRICE, np.column_stack((T**0, T, AFTER, PRICE))
    result = wcmgsa.wcm_gls(x, trend="linear", regressors=PRICE, weights=SIZES, noise=lambda residuals: [])
    _, slope, jump, effect = WLS(x, design, SIZES).fit().params
    assert [*result.jumps, result.slopes[0], result.coefficients["estimate"][0]] == pytest.approx([jump, slope, effect])
    assert np.allclose(wcmgsa.detect(x, weights=1e6 * SIZES).fitted, wcmgsa.detect(x, weights=SIZES).fitted)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"regressors": PRICE[1:]}, ValueError, "399 rows"),
        ({"regressors": PRICES.shift(1, freq="D")}, ValueError, "not aligned"),
        ({"regressors": PRICES.where(T[:, None] != 7)}, ValueError, "'price' is missing.* 7"),
        ({"regressors": {"a": PRICE, "b": 3 * PRICE + 1}}, ValueError, "'b' is collinear"),
        ({"regressors": np.ones(400)}, ValueError, "collinear"),
        ({"regressors": T, "trend": "linear"}, ValueError, "collinear.*slope"),
        ({"regressors": ["a"] * 400}, TypeError, "real number"),
        ({"weights": np.where(T == 5, -1, 1)}, ValueError, "negative.* 5"),
        ({"weights": np.where(T == 5, np.nan, 1)}, ValueError, "missing.* 5"),
        ({"weights": np.zeros(400)}, ValueError, "above zero"),
        ({"weights": SIZES[1:]}, ValueError, "399 rows"),
        ({"seasonal": 300}, ValueError, "too long"),
        ({"seasonal": "day"}, ValueError, "too short"),
        ({"seasonal": "fortnight"}, ValueError, "seasonal must be"),
        ({"trend": "cubic"}, ValueError, "trend must be"),
        ({"min_jump": -1}, ValueError, "min_jump"),
        ({"n_changes": -1}, ValueError, "n_changes"),
        ({"n_changes": 300}, ValueError, "n_changes"),
        ({"n_changes": 1, "min_jump": 1}, ValueError, "not both"),
        ({"penalty": np.nan}, ValueError, "penalty"),
        ({"penalty": lambda found: "high"}, ValueError, "penalty must return"),
        ({"noise": "ar"}, TypeError, "noise must be"),
        ({"noise": lambda residuals: [1.5]}, ValueError, "not stationary"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        wcmgsa.detect(SALES, **options)


@pytest.mark.parametrize(
    ("options", "points"),
    [
        ({}, [100, 200, 300]),
        ({"min_jump": 5}, [100, 300]),
        ({"min_jump": 50}, []),
        ({"n_changes": 0}, []),
        ({"n_changes": 1}, [300]),
        ({"n_changes": 2}, [100, 300]),
        ({"penalty": 1e4}, []),
        ({"penalty": lambda found: found.default + 1e4 * (abs(found.locations - 200) < 90)}, [100, 300]),
    ],
    ids=["default", "min_jump", "huge min_jump", "none", "one", "two", "penalty", "penalty by location"],
)
def test_choosing_which_changes(options, points):
    assert wcmgsa.wcm_gls(STAIRS, **options).change_points.tolist() == points


def test_the_report_repeats_the_options():
    result = wcmgsa.wcm_gls(STAIRS, min_jump=np.float32(5), weights=SIZES, seasonal=np.array([7, 12]))
    assert all(words in repr(result) for words in ("min_jump=5", "weights=given", "seasonal=[7"))
    assert json.loads(json.dumps(as_json(result)))["options"]["seasonal"] == [7, 12]


def test_n_changes_adds_weak_changes():
    result = wcmgsa.wcm_gls(STAIRS, n_changes=5)
    extra = ~np.isin(result.change_points, [100, 200, 300])
    assert len(extra) == 5 and extra.sum() == 2 and result.evidence[extra].max() < 10


def test_a_noise_model_of_ones_own():
    walk = Z.cumsum()
    independent = wcmgsa.wcm_gls(walk, noise=lambda residuals: [])
    assert (
        not len(independent.ar) and len(independent.change_points) > 3 and not len(wcmgsa.wcm_gls(walk).change_points)
    )


def test_a_random_walk_is_called_one_and_followed():
    result = wcmgsa.detect(walk := Z.cumsum())
    level = lines(result.plot(Figure().subplots()))["wandering level"].get_ydata()
    assert result.wanders and "random walk" in repr(result) and np.std(level - walk) < 0.5 < walk.std() / 4


def test_outliers_and_variance_changes_are_not_changes():
    x = Z * np.where(AFTER, 4, 1) + 30 * (T == 50)
    with pytest.warns(wcmgsa.DataWarning):
        result = wcmgsa.detect(np.r_[[np.nan] * 100, x])
    assert not len(result.change_points) and result.to_frame().empty and 150 in result.outliers
    assert result.variance_changes == pytest.approx([300], abs=10)
    before, after, at = map(float, re.search(r"changes size: sd (\S+) to (\S+) at (\d+)", repr(result)).groups())
    assert (before, after) == pytest.approx((1, 4), rel=0.15) and "discounted, at 150" in repr(result)
    assert as_json(result)["variance_changes"] == [at] and as_json(result)["outliers"] == result.outliers.tolist()
    ax = result.plot(Figure().subplots())
    (marks,) = (marks for marks in ax.collections if marks.get_label() == "noise changes size")
    assert marks.get_segments()[0][0, 0] == at - 0.5 and 150 in lines(ax)["outlier"].get_xdata()


def test_a_near_miss_is_listed():
    x = Z + 0.8 * AFTER
    found = wcmgsa.wcm_gls(x, penalty=15, noise=lambda residuals: [])
    gain = next(visit.score for visit in found.trace if not visit.n_changes) - min(visit.score for visit in found.trace)
    missed = wcmgsa.wcm_gls(x, penalty=15 + gain + 2, noise=lambda residuals: [])
    miss = missed.near_misses.iloc[0]
    assert not len(missed.change_points) and [miss["position"]] == found.change_points.tolist()
    assert f"at {miss['position']} (7 times less likely)" in repr(missed)


def test_names_stay_text():
    result = wcmgsa.detect(SALES.rename("$x^^$"), regressors={"<b>\x1b$y^^$": PRICE})
    assert "&lt;b&gt;\\x1b$y" in result._repr_html_() and "\x1b" not in repr(result)
    result.plot_components((figure := Figure()).subplots(5))
    figure.draw_without_rendering()


def test_plot_components_draws_the_components():
    result = wcmgsa.detect(SALES, regressors=PRICES)
    data, trend, *others = result.plot_components(Figure().subplots(5))
    assert np.array_equal(data.lines[0].get_ydata(), SALES)
    assert set(trend.lines[1].get_ydata()) == set(result.components["trend"])
    assert [ax.get_ylabel() for ax in others] == ["seasonal", "regressors", "remainder"]
    assert all(np.array_equal(ax.lines[0].get_ydata(), result.components[ax.get_ylabel()]) for ax in others)
    with pytest.raises(ValueError, match="needs 5 axes"):
        result.plot_components(Figure().subplots(3))


FITS = {
    "gsa": lambda: wcmgsa.wcm_gsa(SALES),
    "gls": lambda: wcmgsa.wcm_gls(STAIRS),
    "linear": lambda: wcmgsa.wcm_gls(SALES, trend="linear", seasonal=[7, 30.5]),
    "piecewise": lambda: wcmgsa.wcm_gls(Z + 0.1 * abs(T - 200), trend="piecewise"),
    "regressors and weights": lambda: wcmgsa.detect(SALES.where(T != 9), regressors=PRICES, weights=SIZES),
    "min_jump": lambda: wcmgsa.detect(STAIRS, min_jump=5),
    "n_changes": lambda: wcmgsa.detect(STAIRS, n_changes=4),
    "own parts": lambda: wcmgsa.detect(STAIRS, penalty=lambda found: 12, noise=lambda residuals: [0.1]),
    "ramp": lambda: wcmgsa.wcm_gls(Z + 20 * np.clip((T - 185) / 30, 0, 1)),
    "walk": lambda: wcmgsa.detect(Z.cumsum() * np.where(T == 80, 9, 1)),
    "held": lambda: wcmgsa.detect(np.repeat(Z[:80] * np.where(T[:80] < 40, 1, 9), 5)),
    "constant": lambda: wcmgsa.detect(np.ones(40)),
    "exact line": lambda: wcmgsa.detect(1e-150 * abs(T - 200.0)),
    "shortest": lambda: wcmgsa.detect(1e150 * STAIRS[94:106]),
}


@pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("name", FITS)
def test_every_result_sums_prints_plots_and_pickles(name):
    result = FITS[name]()
    parts, scale = result.components, np.nanmax(np.abs(result.x))
    assert list(parts) == ["trend", "seasonal", "regressors", "remainder"]
    assert np.allclose(parts.sum(axis=1, skipna=False) / scale, result.x / scale, atol=1e-12, equal_nan=True)
    again = pickle.loads(pickle.dumps(result))
    assert again.components.equals(parts) and again.to_frame().equals(result.to_frame())
    assert again.summary() == result.summary() and again._repr_html_() == result._repr_html_()
    assert json.loads(json.dumps(as_json(again), allow_nan=False)) == as_json(result)
    assert again.plot(Figure().subplots()).has_data() and again.trace == result.trace


def test_a_pickle_names_no_internal_class():
    saved = pickle.dumps(wcmgsa.detect(SALES, regressors=PRICES, weights=SIZES))
    assert set(re.findall(rb"wcmgsa[.\w]*", saved)) == {b"wcmgsa.results.result"}


def test_too_many_regressors_are_refused():
    with pytest.raises(ValueError, match="1,001 regressors; the limit is 1,000"):
        wcmgsa.detect(np.arange(3000.0), regressors=np.zeros((3000, 1001)))
