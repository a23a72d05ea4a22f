"""However pandas or polars stores the labels, the answers are the same."""

import copy
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.figure import Figure

import wcmgsa
from wcmgsa.results.report import as_json

DAYS = pd.date_range("2020-01-01", periods=300, name="day")
TOKYO = DAYS.tz_localize("Asia/Tokyo")
SPANS, YEARS = pd.to_timedelta(np.arange(300), "h"), pd.Index(np.arange(1700, 2000))
STORED = {
    "arrow": (DAYS, DAYS.astype("timestamp[us][pyarrow]")),
    "arrow zoned": (TOKYO, TOKYO.astype("timestamp[ns, tz=Asia/Tokyo][pyarrow]")),
    "arrow durations": (SPANS, SPANS.astype("duration[us][pyarrow]")),
    "arrow years": (YEARS, YEARS.astype("int64[pyarrow]")),
    "nullable years": (YEARS, YEARS.astype("Int64")),
    "categories": (TOKYO, TOKYO.astype("category")),
    "objects": (TOKYO, TOKYO.astype(object)),
    "period objects": (DAYS.to_period(), DAYS.to_period().astype(object)),
    "dates": (DAYS, pd.Index(DAYS.date, name="day")),
    "arrow dates": (DAYS, pd.Index(DAYS.date, name="day").astype("date32[pyarrow]")),
}


@pytest.mark.parametrize("kind", STORED)
@pytest.mark.parametrize("method", [wcmgsa.wcm_gsa, wcmgsa.detect], ids=["gsa", "auto"])
def test_reports_and_plots(step, kind, method):
    x = step + (method is wcmgsa.detect) * np.arange(300) / 100
    usual, stored = (method(pd.Series(x, labels)) for labels in STORED[kind])
    assert stored.summary() == usual.summary() and stored.first_after[0] == STORED[kind][1][150]
    lines = [result.plot(Figure().subplots()).lines[0].get_xydata() for result in (usual, stored)]
    assert np.array_equal(*lines)


@pytest.mark.parametrize("kind", STORED)
def test_training_spans(step, kind):
    train = (1700, 1790) if "years" in kind else ("0h", "90h") if "durations" in kind else ("2020-01", "2020-03")
    usual, stored = (wcmgsa.seasonal_fit(pd.Series(step, labels), period=7, train=train) for labels in STORED[kind])
    assert stored.n_train == usual.n_train and np.array_equal(stored.adjusted, usual.adjusted)
    assert stored.adjusted.index.identical(STORED[kind][1])


UNUSUAL = {
    "commits": pd.Index([f"c{i * 7919:x}" for i in range(300)]),
    "two levels": pd.MultiIndex.from_product([range(2000, 2025), range(1, 13)]),
    "counting down": pd.Index(np.arange(300, 0, -1)),
    "unsigned": pd.Index(np.arange(300, dtype=np.uint16)),
    "intervals": pd.interval_range(0, 300),
    "thrice a day": DAYS[:100].repeat(3),
    "before 1677": pd.period_range("1600-01", periods=300, freq="M"),
}


@pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning")
@pytest.mark.parametrize("kind", UNUSUAL)
def test_detect_shows_unusual_labels(step, kind):
    t = np.arange(300)
    x = np.where(t == 9, np.nan, step + 0.05 * t + 30 * (t == 50))
    result = wcmgsa.detect(pd.Series(x, UNUSUAL[kind]))
    assert result.change_points.tolist() == [150] and "a slope of" in repr(result) and "Outliers: 1" in repr(result)
    assert json.loads(json.dumps(as_json(result)))["outliers"] == [50] and len(result.near_misses) <= 5
    result.plot_components((figure := Figure()).subplots(3 + bool(result.seasons)))
    figure.draw_without_rendering()


def test_categories_that_repeat_are_only_names(step):
    assert wcmgsa.wcm_gsa(pd.Series(step, pd.CategoricalIndex(DAYS.year))).first_after.tolist() == [2020]


@pytest.mark.parametrize("shape", ["wide", "long"])
def test_a_polars_time_zone_is_kept(step, shape):
    table = pl.DataFrame({"time": DAYS.to_numpy(), "value": step})
    table = table.with_columns(pl.col("time").dt.replace_time_zone("Asia/Tokyo"))
    long = table.with_columns(id=pl.lit("value"))
    many = wcmgsa.detect_many(long) if shape == "long" else wcmgsa.detect_many(table, time="time")
    assert many["value"].first_after[0].isoformat() == "2020-05-30T00:00:00+09:00"


@pytest.mark.parametrize("again", [copy.copy, copy.deepcopy, lambda result: pickle.loads(pickle.dumps(result))])
def test_a_result_keeps_its_name(step, again):
    many = wcmgsa.detect_many({"north": step, "south": pd.Series(step, name="level")})
    assert [again(result).name for result in many.values()] == ["north", "south"]
