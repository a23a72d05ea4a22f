"""detect_shared, as a user meets it."""

import copy
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from matplotlib.figure import Figure
from scipy.signal import lfilter

from wcmgsa import DataWarning, detect, detect_shared
from wcmgsa.study.labelled import load_skab


def noise(d=5, n=300, seed=0, common=0.5, phi=0.5):
    rng = np.random.default_rng(seed)
    innovations = (1 - common) ** 0.5 * rng.normal(size=(n, d)) + common**0.5 * rng.normal(size=(n, 1))
    return lfilter([1], [1, -phi], innovations, axis=0)


def stepped(jumps, k=150, **how):
    table = noise(len(jumps), **how)
    table[k:] += jumps
    return table


def near(result, *truth, within=5):
    points = result.change_points
    return len(points) == len(truth) and bool((np.abs(points - truth) <= within).all())


@pytest.fixture(scope="module")
def frame():
    return pd.DataFrame(stepped([0, 6, 0, -6]), pd.date_range("2024-01-01", periods=300, tz="Asia/Tokyo"), list("abcd"))


def test_noise_is_seldom_a_change():
    assert sum(len(detect_shared(noise(seed=seed)).change_points) > 0 for seed in range(20)) <= 2


def test_small_steps_of_either_sign_are_pooled():
    tables = [stepped(np.tile([0.55, -0.55], 6), seed=seed) for seed in range(8)]
    assert sum(near(detect_shared(table), 150, within=15) for table in tables) >= 7


def test_a_step_in_one_of_many_is_named_and_sized():
    result = detect_shared(stepped(4 * np.eye(30)[17], seed=1))
    assert near(result, 150, within=1) and 17 in result.moved[0] and len(result.moved[0]) <= 2
    assert abs(result.jumps.iloc[0, 17] - 4) < 3 * result.jump_se.iloc[0, 17] < 1


def test_common_noise_does_not_hide_a_step_against_it():
    results = [detect_shared(stepped([0, 0.4, 0, 0, 0], common=0.98, seed=seed)) for seed in range(8)]
    assert all(near(result, 150) for result in results)
    assert sum(result.moved == [[1]] or "but 1 did against the rest" in repr(result) for result in results) >= 6


def test_many_steps_do_not_hide_each_other():
    table = noise(4, 600) + np.outer(np.repeat(np.random.default_rng(1).permutation(15) * 4, 40), [1, 0, -1, 0])
    assert near(detect_shared(table), *range(40, 600, 40), within=1)


def test_units_signs_and_order_do_not_matter():
    table, scales = stepped([1, -1, 1, 0]), np.array([1e-9, -3, 1e12, 1])
    one, other = detect_shared(table), detect_shared(((table + 5) * scales)[:, ::-1])
    assert near(one, 150) and one.change_points.tolist() == other.change_points.tolist()
    np.testing.assert_allclose(other.jumps.to_numpy()[:, ::-1], one.jumps * scales, rtol=1e-2)


def test_each_series_has_its_own_background():
    t, table = np.arange(360), stepped([2, -2, 2, -2], k=240, n=360)
    table[:, :3] += np.column_stack((0.05 * t, 4 * np.sin(2 * np.pi * t / 12), 0.1 * np.abs(t - 100)))
    result = detect_shared(table)
    assert near(result, 100, 240, within=10) and result.kinds == ["bend", "step"] and result.moved[0] == []
    assert result.slope_changes.iloc[0, 2] == pytest.approx(0.2, abs=0.02) and "changed slope: 2 +0.1" in repr(result)
    assert result.backgrounds.trend.tolist() == ["linear", "none", "piecewise", "none"]
    assert result.backgrounds.seasons.tolist() == [[], [12], [], []]
    assert (result.x - result.fitted).std().max() < 1.4


def test_a_large_step_does_not_hide_a_season():
    days = pd.date_range("2020-01-01", periods=1100)
    table = stepped([60, -60, 60], k=500, n=1100) + np.outer(np.sin(np.arange(1100) * 2 * np.pi / 365.25), [1, 1.5, -1])
    result = detect_shared(pd.DataFrame(table, days))
    assert near(result, 500, within=0) and result.backgrounds.seasons.tolist() == [["year"]] * 3


def test_a_faint_drift_in_all_is_not_a_step():
    assert near(detect_shared(noise(20) + np.outer(np.linspace(0, 1, 300), np.tile([1, -1], 10))))


def test_missing_values_keep_their_positions():
    table = stepped([5, -5, 5, 5])
    table[::7, 0] = table[:200, 3] = table[145:155] = np.nan
    with pytest.warns(DataWarning, match="first in series 0 at position 0") as caught:
        result = detect_shared(table)
    assert caught[0].filename == __file__
    assert result.change_points.tolist() == [155] and result.last_before.tolist() == [144]
    assert result.moved == [[0, 1, 2]] and np.isnan(result.jumps.iloc[0, 3])
    assert np.array_equal(result.fitted.isna(), np.isnan(table))
    with pytest.raises(ValueError, match="missing values"):
        detect_shared(table, missing="raise")


def test_a_series_that_starts_late_does_not_move_the_change():
    tables = np.array([stepped([3, 3], k=165, common=0.9, seed=seed) for seed in range(60)])
    tables[:, :150, 1] = np.nan
    with pytest.warns(DataWarning):
        assert sum(near(detect_shared(table), 165, within=3) for table in tables) >= 51


def test_constant_and_empty_series_are_left_out_aloud(frame):
    with pytest.warns(DataWarning) as caught:
        result = detect_shared(frame.assign(flat=7, empty=np.nan)[["flat", *frame, "empty"]])
    assert "left out 2 series" in str(caught[-1].message) and "flat (constant)" in repr(result)
    assert result.moved == [["b", "d"]] and result.jumps["flat"].isna().all() and result.jumps["b"].item() > 5


@pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning")
@pytest.mark.parametrize(
    ("table", "points"),
    [
        (np.ones((50, 3)), []),
        (np.column_stack((np.ones(300), stepped([8]))), [150]),
        (np.repeat([[0, 1], [1, 1], [1, 5]], 40, axis=0), [40, 80]),
        (np.column_stack((noise(3), np.arange(300) >= 100)), [100]),
        (np.column_stack((stepped([8, 0]), np.arange(300))), [150]),
        (np.tile(stepped([8, 0]), 3), [150]),
        (noise(3) @ [[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]], []),
        (noise(2, 12), []),
        (stepped([8, 0, 0]) + 1e3 * (np.arange(300) == 40)[:, None], [150]),
    ],
    ids=["constant", "alone", "exact", "flag", "counter", "copies", "total", "short", "spike"],
)
def test_awkward_tables(table, points):
    result = detect_shared(table)
    assert result.change_points.tolist() == points and len(result.to_frame()) == len(points)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["change_points"] == points
    assert repr(result).startswith(result.plot(Figure().subplots()).get_title("left").splitlines()[0])


def test_more_series_than_rows_work_with_a_caution():
    result = detect_shared(stepped(np.tile([3, -3], 40), k=30, n=60))
    assert result.change_points[result.evidence.argmax()] == 30 and "under 4 rows for each series" in repr(result)


def test_series_that_move_as_one_are_all_named():
    assert detect_shared(stepped(np.full(20, 2.0))).moved == [list(range(20))]


COMPANIONS = {
    "noise": lambda rng, x: rng.normal(size=300),
    "walk": lambda rng, x: rng.normal(size=300).cumsum(),
    "heavy tails": lambda rng, x: rng.standard_t(2, 300),
    "counts": lambda rng, x: rng.poisson(0.2, 300),
    "steps": lambda rng, x: np.repeat(rng.normal(0, 9, 10), 30) + rng.normal(size=300),
    "long ramp": lambda rng, x: 40 * np.linspace(-1, 2, 300).clip(0, 1) + rng.normal(size=300),
    "mirror": lambda rng, x: 0.1 * rng.normal(size=300) - x,
    "half missing": lambda rng, x: np.where(np.arange(300) < 150, np.nan, rng.normal(size=300)),
    "flag": lambda rng, x: np.arange(300) >= rng.integers(20, 280),
}


@pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning")
@pytest.mark.parametrize("seed", range(20))
def test_a_plain_change_is_never_lost_by_adding_series(seed):
    rng, t = np.random.default_rng(seed), np.arange(300)
    x = noise(1, seed=seed, phi=rng.choice([0, 0.5, 0.9]))[:, 0] + rng.choice([0, 0.1]) * rng.normal(size=300).cumsum()
    for k in rng.choice(np.arange(30, 280, 30), rng.integers(1, 4), replace=False):
        x += rng.choice([-15, 15, 220]) * ((t - k + 1) / rng.choice([1, 1, 8])).clip(0, 1)
    alone = detect(x)
    is_plain = (alone.evidence > 50) & (np.abs(alone.jumps) > 50**0.5 * alone.sigma)
    is_plain |= (alone.evidence > 150) & (np.array(alone.kinds) == "step")
    assert is_plain.any()
    others = [COMPANIONS[name](rng, x) for name in rng.choice(list(COMPANIONS), rng.integers(1, 9))]
    result = detect_shared(np.column_stack((x, *others)))
    named = result.change_points[[0 in names for names in result.moved]]
    for low, high in alone.confint(0.99)[is_plain]:
        assert ((named >= low - 5) & (named <= high + 5)).any()


def test_a_clear_small_step_survives_many_other_series():
    table = noise(30, common=0, phi=0)
    table[150:, 0] += 1.5
    assert 50 < detect(table[:, 0]).evidence[0] < 150
    assert near(detect_shared(table), 150)


def test_changes_that_begin_a_few_rows_apart_are_one():
    table = noise(4) + 12 * (np.arange(300)[:, None] >= [150, 153, 156, 158])
    result = detect_shared(table)
    assert near(result, 154, within=4) and result.moved == [[0, 1, 2, 3]]
    assert result.confint().tolist() == [[150, 158]] and (result.x - result.fitted).abs().max().max() < 5
    np.testing.assert_allclose(result.jumps.iloc[0], 12, atol=0.8)


@pytest.mark.parametrize("size", [15, 1.5])
def test_a_gradual_change_is_one(size):
    rise = ((np.arange(300) - 130) / 40).clip(0, 1)
    result = detect_shared(noise(8) + np.outer(size * rise, np.tile([1, -1], 4)))
    assert near(result, 150, within=10) and result.kinds == ["ramp"] and result.moved == [list(range(8))]
    np.testing.assert_allclose(result.jumps.iloc[0].abs(), size, atol=0.7)


def test_drifting_levels_are_seldom_a_change_and_do_not_hide_one():
    rngs = map(np.random.default_rng, range(30))
    tables = [rng.normal(size=(300, 6)) + 0.2 * rng.normal(size=(300, 6)).cumsum(axis=0) for rng in rngs]
    assert sum(len(detect_shared(table).change_points) > 0 for table in tables) <= 8  # the study has one in five
    step = np.outer(np.arange(300) >= 150, np.tile([2.5, -2.5], 3))
    assert sum(near(detect_shared(table + step), 150) for table in tables[:10]) >= 8


def test_faint_steps_in_different_directions_are_all_found():
    table = noise(10, 600)
    table[200:] += np.tile([0.8, -0.8], 5)
    table[400:] += np.repeat([0.8, -0.8], 5)
    assert near(detect_shared(table), 200, 400, within=8)


@pytest.mark.parametrize("seed", range(6))
def test_a_series_is_named_only_on_its_own_evidence(seed):
    result = detect_shared(stepped([3, 0.6, -0.6, 0.3, 0, 0], common=0.9, seed=seed))
    long = result.to_frame(by_series=True)
    assert long.moved.any() and (long.jump.abs() > 1.95 * long.jump_se)[long.moved].all()


def test_what_is_passed_over_is_listed():
    rng = np.random.default_rng(0)
    table = rng.normal(size=(700, 8))
    table[:, 0] += 2.8 * np.repeat(np.arange(30) % 2, rng.integers(15, 40, 30))[:700]
    result, alone = detect_shared(table), detect(table[:, 0]).change_points
    assert near(result) and len(alone) > 15 and result.backgrounds.passed_over[0] == alone.tolist()
    assert f"{len(alone)} in 0" in " ".join(repr(result).split())


@pytest.fixture(scope="module")
def two_steps():
    t = np.arange(300)[:, None]
    return pd.DataFrame(noise(3) * [1, 100, 1] + (t >= 100) * [4, 0, 0] + (t >= 200) * [0, 900, 5], columns=list("abc"))


def test_min_jump_for_all_or_by_name(two_steps):
    assert detect_shared(two_steps, min_jump=3).moved == [["a"], ["b", "c"]]
    assert detect_shared(two_steps, min_jump=7).moved == [["b"]]
    by_name = detect_shared(two_steps, min_jump={"b": 2000, "c": 10})
    assert by_name.moved == [["a"]] and near(by_name, 100) and "min_jump=given" in repr(by_name)


@pytest.mark.parametrize("count", range(5))
def test_n_changes_gives_the_strongest(two_steps, count):
    result = detect_shared(two_steps, n_changes=count)
    assert len(result.change_points) == count and set([200, 100][:count]) <= set(result.change_points)
    low, high = result.confint().T
    assert (low <= result.change_points).all() and (result.change_points <= high).all()


def test_each_series_has_its_own_scale_and_keeps_its_units():
    t, table = np.arange(300), stepped([6, 6])
    table[:, 0] = np.exp(0.01 * t + 0.1 * table[:, 0])
    result = detect_shared(table)
    assert near(result, 150, within=0) and result.backgrounds.scale.tolist() == ["log", "linear"]
    assert result.jumps.iloc[0, 0] == pytest.approx(np.exp(1.5) * np.expm1(0.6), rel=0.2)
    assert detect_shared(table + 9, scale="linear").backgrounds.scale.tolist() == ["linear"] * 2


def test_holidays_are_fitted_in_every_series():
    days = pd.date_range("2021-01-01", periods=1100)
    christmas = (days.month == 12) & (days.day >= 22) & (days.day <= 29)
    table = pd.DataFrame(stepped([4, -4], k=500, n=1100) - 15 * christmas[:, None], days)
    result = detect_shared(table, holidays=[f"{year}-12-25" for year in (2021, 2022, 2023)], seasonal=None)
    assert near(result, 500) and (result.x - result.fitted)[christmas].abs().max().max() < 5
    assert len(detect_shared(table, seasonal=None).change_points) > 1


def test_an_outage_and_held_values_keep_their_rows():
    table = stepped([6, 6, 0], k=240) + 50
    table[100:130, 0] = 0
    table[:, 2] = np.repeat(table[::3, 2], 3)
    result = detect_shared(table)
    assert result.change_points.tolist() == [100, 130, 240] and result.moved == [[0], [0], [0, 1]]


def test_the_vibration_of_the_water_circuit():
    try:
        table, fault = load_skab()["other_6"]
    except FileNotFoundError as absent:
        pytest.skip(str(absent))
    result = detect_shared(table)
    assert abs(result.change_points[0] - fault) <= 10 and "Accelerometer1RMS" in result.moved[0]


def test_containers_agree(frame):
    tables = [frame.to_numpy(), frame.to_numpy().tolist(), dict(frame), frame.astype("Float64"), xr.DataArray(frame)]
    for table in [*tables, pl.DataFrame(frame.to_dict("list")), np.ma.array(frame)]:
        assert detect_shared(table).change_points.tolist() == [150]


def test_tables_json_and_pickles(frame):
    result = detect_shared(frame, seasonal=np.int64(7))
    row, long = result.to_frame().iloc[0], result.to_frame(by_series=True)
    assert row.first_after == frame.index[150] and row.ci_low <= 150 <= row.ci_high and row.moved == ["b", "d"]
    assert long.series[long.moved].tolist() == ["b", "d"] and long.jump.tolist() == result.jumps.iloc[0].tolist()
    assert json.loads(json.dumps(result.to_dict()))["first_after"] == ["2024-05-30"]
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert twin.to_dict() == result.to_dict() and twin.x.equals(frame)


def test_names_stay_text(frame):
    result = detect_shared(frame.set_axis(["a", "<b>$\\bad$", "c", "\x1b[2J"], axis=1))
    assert "\x1b" not in repr(result) and "&lt;b&gt;" in result._repr_html_()
    ax = result.plot(Figure().subplots(), max_series=2)
    ax.figure.draw_without_rendering()
    assert [label.get_text() for label in ax.get_yticklabels()] == ["<b>$\\bad$", "\\x1b[2J"]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (np.broadcast_to(0.0, (10**6, 10**5)), {}, "100,000 series; the limit is 500"),
        (np.broadcast_to(0.0, (10**9, 5)), {}, "limit is 20,000,000"),
        (noise().T, {}, "transpose"),
        (noise()[:, 0], {}, "for one series use detect"),
        (list(noise().T), {}, "rows or series"),
        (np.full((50, 2), np.nan), {}, "no series has"),
        (pd.DataFrame(noise(2)).assign(site="x"), {}, "series 'site' must hold real numbers"),
        (pd.DataFrame(noise(2)).assign(peak=np.inf), {}, "'peak' holds infinity"),
        (pd.DataFrame(noise(2), columns=["a", "a"]), {}, "repeated"),
        (pd.DataFrame(noise(2), pd.date_range("2024", periods=300)[::-1]), {}, "out of order"),
        (noise(), {"trend": "cubic"}, "trend must be"),
        (noise(), {"seasonal": 200}, "too long"),
        (noise(), {"min_spacing": 200}, "min_spacing"),
        (noise(), {"scale": "sqrt"}, "scale must be"),
        (noise() + [9, 0, 9, 9, 9], {"scale": "log"}, "series 1: scale='log' needs positive values"),
        (noise(), {"holidays": "US"}, "indexed by dates"),
        (noise(), {"min_jump": -1}, "min_jump"),
        (noise(), {"min_jump": {"flow": 1}}, "'flow', which is not a series"),
        (noise(), {"min_jump": {0: np.nan}}, "min_jump for 0"),
        (noise(), {"min_jump": 1, "n_changes": 1}, "not both"),
        (noise(2, 20), {"n_changes": 9}, "too many"),
    ],
)
def test_refusals_name_the_cause(table, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        detect_shared(table, **options)
