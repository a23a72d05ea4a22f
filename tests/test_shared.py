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

from wcmgsa import DataWarning, detect_shared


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
    result = detect_shared(stepped([0, 0.4, 0, 0, 0], common=0.98))
    assert near(result, 150) and result.moved == [[1]]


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
    assert near(result, 240) and result.backgrounds.trend.tolist() == ["linear", "none", "piecewise", "none"]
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
    tables = np.array([stepped([3, 3], k=165, common=0.9, seed=seed) for seed in range(20)])
    tables[:, :150, 1] = np.nan
    with pytest.warns(DataWarning):
        assert sum(near(detect_shared(table), 165, within=3) for table in tables) >= 17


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
    ],
)
def test_refusals_name_the_cause(table, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        detect_shared(table, **options)
