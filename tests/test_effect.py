"""`effect` measures an event at a known date, with errors that hold."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from matplotlib.figure import Figure

import wcmgsa
from wcmgsa import DataWarning, effect
from wcmgsa.study import arma_noise

T, Z = np.arange(200), np.random.default_rng(0).normal(size=200)
DAYS = pd.date_range("2021-01-01", periods=200)
AFTER = 1.0 * (T >= 120)
X = 50 + 0.02 * T + 5 * AFTER + Z


def test_under_known_white_noise_it_is_least_squares():
    found = effect(X, 120, trend="linear", seasonal=None, scale="linear", p_max=0)
    fit = sm.OLS(X, np.column_stack((AFTER, np.ones(200), T))).fit()
    assert np.allclose([found.estimate, found.se], [fit.params[0], fit.bse[0]], rtol=1e-6)
    assert np.allclose(found.confint(0.9), fit.conf_int(0.1)[0]) and np.isclose(found.p_value, fit.pvalues[0])
    assert np.allclose(found.counterfactual, fit.fittedvalues - fit.params[0] * AFTER)
    assert np.isclose(found.percent, 100 * found.estimate / found.counterfactual[120:].mean())
    assert np.allclose(found.band(0.9)[150], found.fitted[150] - np.array(found.confint(0.9))[::-1])


@pytest.mark.parametrize(
    "noise",
    [
        lambda rng: 0.87 * arma_noise(ar=[0.5])(rng, 200),
        lambda rng: rng.normal(size=200) + 0.1 * rng.normal(size=200).cumsum(),
    ],
    ids=["AR", "drift"],
)
def test_intervals_cover_and_a_step_is_seen(noise):
    draws = (0.02 * T + 2 * AFTER + noise(np.random.default_rng(seed)) for seed in range(60))
    low, high = np.array([effect(x, 120).confint() for x in draws]).T
    assert np.mean((low < 2) & (high > 2)) >= 0.88 and np.mean(low > 0) >= 0.85


@pytest.mark.parametrize(
    ("labels", "at"),
    [
        (None, np.int32(120)),
        (DAYS, "2021-05-01"),
        (DAYS, "2021-05"),
        (DAYS, 120),
        (DAYS, DAYS[120].date()),
        (DAYS, np.datetime64("2021-04-30T12:00")),
        (DAYS.tz_localize("Asia/Tokyo"), pd.Timestamp("2021-05-01")),
        (DAYS.to_period(), "2021-05-01"),
        (DAYS.to_period(), DAYS[120]),
        (DAYS.strftime("%Y-%m-%d"), "2021-05-01"),
        (DAYS.strftime("%Y-%m-%d"), DAYS[120]),
        (pd.Index(DAYS.date), "2021-05-01"),
        (pd.Index(T + 1800), 1920),
        (pd.Index(T / 12 + 1990), 2000),
        (pd.Index([f"c{i * 7919:x}" for i in T]), f"c{120 * 7919:x}"),
        (pd.to_timedelta(T, "h"), "120h"),
    ],
)
def test_a_date_may_be_written_in_many_ways(labels, at):
    found = effect(X if labels is None else pd.Series(X, labels), at)
    assert (found.start, found.end) == (120, 200) and abs(found.estimate - 5) < 1
    assert "The level changed by +" in repr(found) and len(found.placebo) == 20
    found.plot((figure := Figure()).subplots())
    figure.draw_without_rendering()


@pytest.mark.parametrize(
    ("at", "options", "message"),
    [
        ("2020-06-01", {}, "outside x, which runs from 2021-01-01 to 2021-07-19"),
        ("2022", {}, "outside x"),
        (200, {}, "outside x"),
        (-3, {}, "outside x"),
        ("2021-01-03", {}, "too near an end of x: it has 2 usable"),
        (197, {}, "too near an end"),
        ("soon", {}, "neither a position nor a label"),
        (None, {}, "neither a position nor a label"),
        (1.5, {}, "neither a position nor a label"),
        (120, {"until": 100}, "no usable point"),
        (120, {"until": "2030-01-01"}, "until='2030-01-01' is outside"),
        (120, {"shape": "ramp"}, "shape must be"),
        (120, {"shape": "bend", "until": 120}, "too few points"),
        (120, {"controls": Z[:50]}, "50 rows"),
        (120, {"controls": AFTER}, "collinear"),
        (120, {"controls": np.full(200, np.nan)}, "has no value"),
        (120, {"controls": np.where(T < 120, Z, np.nan)}, "too near an end"),
    ],
)
@pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning")
def test_bad_input_is_named(at, options, message):
    with pytest.raises(ValueError, match=message):
        effect(pd.Series(X, DAYS), at, **options)


@pytest.mark.parametrize("length", [1, 3, 30])
def test_an_event_that_ends_is_not_taken_for_outliers(length):
    found = effect(50 + Z - 20 * ((T >= 120) & (120 + length > T)), 120, until=119 + length)
    assert abs(found.estimate + 20) < 2.5 and np.isclose(found.cumulative, length * found.estimate)
    assert np.array_equal(found.fitted[120 + length :], found.counterfactual[120 + length :])


def test_an_outage_to_zero_is_measured():
    found = effect(np.random.default_rng(0).poisson(100, 200) * ((T < 120) | (T >= 140)), 120, until=139)
    assert abs(found.percent + 100) < 3 and abs(found.estimate + 100) < 10 and found.fitted.min() >= 0


def test_closed_hours_are_not_affected():
    hours = pd.date_range("2021-01-04", periods=1200, freq="h")
    is_open = (hours.hour > 7) & (hours.hour < 18)
    x = pd.Series(np.random.default_rng(0).poisson(100 * is_open * (1 + 0.3 * (np.arange(1200) >= 720))), hours)
    found = effect(x, hours[720])
    assert abs(found.percent - 30) < 7 and not found.counterfactual[~is_open].any()


def test_held_values_count_once():
    found = effect(np.repeat(X[::4], 7), 210)
    assert np.isclose(found.se, effect(X[::4], 30).se, rtol=0.2) and abs(found.estimate - 5) < 2


def test_bends_and_shapes_of_ones_own():
    class Fading(wcmgsa.Shape):
        def columns(self, since):
            return 0.9**since

    since = (T - 120).clip(0)
    assert abs(effect(Z + 0.1 * since, 120, shape="bend").estimate - 0.1) < 0.02
    assert abs(effect(Z + 8 * AFTER * 0.9**since, 120, shape=Fading()).estimate - 8) < 1.5
    table = effect(X + 0.1 * since, 120, shape="both").to_frame()
    assert (table.low[:2] < [5, 0.1]).all() and (table.high[:2] > [5, 0.1]).all()


def test_controls_with_gaps_narrow_the_interval():
    common = 3 * np.random.default_rng(1).normal(size=200).cumsum()
    control = pd.Series(common, DAYS).drop(DAYS[[3, 50, 51, 150]]).mask(lambda values: values.index.day == 15)
    with pytest.warns(DataWarning, match="without the 11 of 200 points"):
        found = effect(x := pd.Series(X + common, DAYS), 120, controls={"north": control})
    assert found.se < effect(x, 120).se / 3 and abs(found.estimate - 5) < 1 and "north" in repr(found)
    assert np.isclose(found.cumulative, 80 * found.estimate) and np.isfinite(found.counterfactual).all()


def test_a_proportional_control_gives_a_percentage():
    common = np.exp(0.1 * np.random.default_rng(1).normal(size=200).cumsum())
    found = effect(300 * common * (1 - 0.1 * AFTER) * np.exp(0.02 * Z), 120, controls=20 * common)
    assert found.scale == "log" and abs(found.percent + 10) < 1.5


def test_missing_values_keep_their_places():
    with pytest.warns(DataWarning, match="dropped 4"):
        found = effect(np.where((T >= 118) & (T < 122), np.nan, X), 120)
    assert found.start == 122 and np.isnan(found.counterfactual).sum() == 4 and abs(found.estimate - 5) < 1


def test_other_changes_are_allowed_for_and_a_wrong_date_is_flagged():
    found = effect(X - 12 * (T >= 60), 120)
    assert found.other_changes.tolist() == [60] and not found.diagnose() and abs(found.estimate - 5) < 1
    assert "changes around 123" in dict(effect(Z + 12 * (T >= 123), 120).diagnose())["timing"]


def test_placebos_expose_a_model_that_is_too_sure():
    x = Z + 0.3 * np.random.default_rng(1).normal(size=200).cumsum()
    assert "placebo" in dict(effect(x, 120, trend="none", p_max=0, scale="linear").diagnose())
    assert not effect(x, 120).diagnose()


@pytest.mark.parametrize("factor", [1e-150, 1e150, -1])
def test_units_do_not_matter(factor):
    usual, scaled = effect(X, 120), effect(factor * X, 120)
    assert np.isclose(scaled.estimate / factor, usual.estimate) and np.isclose(scaled.se / abs(factor), usual.se)


def test_series_without_noise():
    assert effect(np.full(50, 3.0), 20).p_value > 0.9
    found = effect(2 + 3 * AFTER, 120)
    assert np.isclose(found.estimate, 3) and found.p_value < 1e-9 and np.isclose(found.percent, 150)


def test_names_stay_text_and_a_pickle_opens():
    found = effect(pd.Series(X, DAYS, name="<b>$x$"), 120, controls={"<i>": np.cos(T**2)})
    assert "<b>$x" not in found._repr_html_() and "&lt;i&gt;" in found._repr_html_()
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)


def test_the_command(run, tmp_path):
    file, control = tmp_path / "x.csv", np.cos(T**2)
    pd.DataFrame({"=x": X + control, "control": np.where(T == 7, np.nan, control)}, DAYS).to_csv(
        file, index_label="day"
    )
    status, printed, said = run(file, "--at", "2021-05-01", "--control", "control", "--format", "json")
    (found,) = json.loads(printed)["effects"]
    assert status == 0 and found["first"] == "2021-05-01" and found["confint"][0] < 5 < found["confint"][1]
    assert "a control is missing" in said
    assert run(file, "--at", 120, "--column", "=x", "--format", "csv")[1].splitlines()[1].startswith("'=x,step,")
    assert (
        "from 2021-05-01 to 2021-05-31"
        in run(file, "--at", "2021-05", "--until", "2021-05", "--plot", tmp_path / "x.png")[1]
    )
    assert (tmp_path / "x.png").exists()
    for flags, status, message in [
        (("--at", "2030"), 1, "outside x"),
        (("--until", "5"), 2, "needs --at"),
        (("--at", "5", "--method", "gsa"), 2, "auto only"),
        (("--at", "5", "--n-changes", "1"), 2, "cannot go with --at"),
        (("--at", "5", "--shape", "ramp"), 2, "step, bend or both"),
    ]:
        answer = run(file, *flags)
        assert answer[0] == status and message in answer[2]


def test_the_published_analyses(paper_data):
    sicily = pd.read_csv(paper_data / "events/sicily.csv")
    rate = sicily.aces / sicily.stdpop
    ban = effect(rate, 36)
    assert -15 < ban.percent < -8 and ban.p_value < 0.05
    assert effect(rate[:36], 12).p_value > 0.05
    made_up = wcmgsa.detect(np.log(rate[:36]), regressors=T[:36] >= 12).coefficients.iloc[0]
    assert abs(made_up.estimate) < 2 * made_up.se
    assert -28 < effect(pd.read_csv(paper_data / "events/seatbelts.csv").drivers, 169).percent < -15
