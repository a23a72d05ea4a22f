"""wcmgsa FILE --monitor STATE."""

import csv
import io
import json

import numpy as np
import pandas as pd
import pytest

from wcmgsa import Monitor

INDEXES = {
    "dates": pd.date_range("2024-01-01", periods=300, name="date"),
    "runs": pd.Index(np.arange(300) + 7, name="run"),
    "commits": pd.Index([f"g{i * 7919 % 1000:03}x" for i in range(300)], name="commit"),
    "none": None,
}


def record(kind="dates", seed=0, name="seconds"):
    values = 50 + np.random.default_rng(seed).normal(size=300) + 10 * (np.arange(300) >= 250)
    return pd.Series(values.round(3), INDEXES[kind], name=name)


@pytest.fixture
def watch(run, tmp_path):
    """Write a series as the file, and run the command on it."""

    def watch(series, *flags):
        series.to_csv(tmp_path / "data.csv", index=series.index.name is not None)
        time = ["--time", series.index.name] if series.index.name else []
        return run(tmp_path / "data.csv", "--monitor", watch.state, *time, *flags)

    watch.state = tmp_path / "state.json"
    return watch


@pytest.mark.parametrize("kind", INDEXES)
def test_a_growing_file_rings_once(watch, kind):
    x = record(kind)
    outcomes = [watch(x.iloc[:end]) for end in (200, 200, 251, 252, 253, 253, 300)]
    assert [status for status, _, _ in outcomes] == [0, 0, 0, 0, 3, 0, 0] and not any(
        "only its name" in err for *_, err in outcomes
    )
    assert outcomes[0][1].startswith("Started. seconds") and outcomes[1][1] == "seconds: no alarm in 0 new rows\n"
    assert "1 alarm in 1 new row\n" in outcomes[4][1] and "rose by" in outcomes[4][1]
    assert Monitor.load(watch.state).alarms[0][:2] == Monitor(x.iloc[:200]).update(x.iloc[200:])[0][:2] == (252, 250)


@pytest.mark.parametrize("kind", ["dates", "runs", "commits"])
def test_a_rolling_file_and_one_of_new_rows_only(watch, kind):
    x = record(kind)
    assert watch(x.iloc[:200])[0] == watch(x.iloc[140:240])[0] == 0
    status, _, err = watch(x.iloc[240:241])
    assert status == 0 and "only its name" in err
    assert watch(x.iloc[241:])[0] == 3 and watch(x.iloc[241:])[0] == 0 and Monitor.load(watch.state).n == 300


def test_blank_rows_at_the_end_wait_and_revisions_are_noted(watch):
    x = record()
    assert watch(x.where(np.arange(300) < 200))[0] == watch(x.where(np.arange(300) < 230))[0] == 0
    x.iloc[229] += 0.5
    status, out, err = watch(x)
    assert status == 3 and "in 70 new rows" in out and "1 recent value changed" in err


def test_formats_flags_and_the_plot(watch, tmp_path):
    x, flags = record(name="=s"), ["--min-jump", "5%", "--direction", "up", "--false-alarm-every", "20 years"]
    assert json.loads(watch(x.iloc[:200], *flags, "--holidays", "US", "--format", "json")[1])["monitor"]["started"]
    first = watch.state.read_bytes()
    status, out, _ = watch(x, *flags, "--format", "json", "--plot", tmp_path / "plot.png")
    (alarm,) = json.loads(out)["monitor"]["alarms"]
    assert status == 3 and alarm["first_after"] == "2024-09-07" and alarm["percent"] == pytest.approx(20, abs=4)
    assert (tmp_path / "plot.png").stat().st_size > 1000
    watch.state.write_bytes(first)
    (row,) = csv.DictReader(io.StringIO(watch(x, "--format", "csv")[1]))
    assert row["series"] == "'=s" and row["change_point"] == "250"


@pytest.mark.parametrize(
    ("series", "flags", "message"),
    [
        (record(seed=1), [], "another series: 20 of the last 20"),
        (record(name="bytes"), [], "another series: it watches 'seconds'"),
        (record("runs"), [], "another series: the history is labelled by dates"),
        (record().iloc[:100], [], "another series: the file has none"),
        (record(), ["--direction", "up"], "was started with direction=both"),
        (record(), ["--min-jump", "2"], "was started without min_jump"),
        (record().to_frame().assign(other=record(seed=1)), [], "pick one with --column"),
        (record(), ["--column", "absent"], "absent"),
    ],
)
def test_another_series_is_refused_and_the_state_left_alone(watch, series, flags, message):
    watch(record().iloc[:200])
    before = watch.state.read_bytes()
    status, out, err = watch(series, *flags)
    assert (status, out) == (1, "") and message in err and watch.state.read_bytes() == before


@pytest.mark.parametrize("text", ["", '{"kind": "wcmgsa monitor", "format": 1}', "date,seconds\n"])
def test_a_damaged_state_is_left_alone(watch, text):
    watch.state.write_text(text)
    status, _, err = watch(record())
    assert status == 1 and "damaged" in err and watch.state.read_text() == text


def test_too_short_a_history_makes_no_state(watch):
    status, _, err = watch(record().iloc[:5])
    assert status == 1 and "at least 12" in err and not watch.state.exists()


@pytest.mark.parametrize(
    "flags", [["--shared"], ["--at", "5"], ["--transform", "log"], ["--n-changes", "1"], ["--method", "gsa"]]
)
def test_flags_that_do_not_apply(watch, flags):
    assert watch(record(), *flags)[0] == 2


@pytest.mark.parametrize("flags", [["--direction", "up"], ["--false-alarm-every", "99"], ["--min-jump", "5%"]])
def test_flags_that_need_it(run, flags):
    status, _, err = run("data.csv", "--method", "auto", *flags)
    assert status == 2 and "needs --monitor" in err
