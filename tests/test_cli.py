"""The command, and what it writes."""

import csv
import io
import json
import re
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

import wcmgsa

INPUTS = Path(__file__).parent / "inputs"
AUTO = "--method", "auto"


@pytest.mark.parametrize("name", ["gsa", "gls", "auto"])
def test_json(run, name):
    status, out, err = run(INPUTS / "monitoring_export.csv", "--method", name, "--format", "json")
    dioxide, ozone = json.loads(out)["series"]
    expected = {
        "name": "Nitrogen dioxide",
        "n": 240,
        "change_points": [120],
        "last_before": ["2021-04-30"],
        "first_after": ["2021-05-01"],
    }
    assert status == 0 and expected.items() <= dioxide.items() and ozone["change_points"] == []
    assert "dropped 3 missing" in err and "'Status'" in err


def test_standard_input_in_an_ascii_terminal():
    content = (INPUTS / "semicolon_cp1252.csv").read_bytes()
    done = subprocess.run(
        [sys.executable, "-m", "wcmgsa", "-"], input=content, capture_output=True, env={"PYTHONIOENCODING": "ascii"}
    )
    assert done.returncode == 0 and b"2021-04-30" in done.stdout and b"cp1252" in done.stderr


@pytest.mark.parametrize(("stream", "file"), [("stdout", INPUTS / "clean.csv"), ("stdin", "-")])
def test_a_closed_stream_is_an_error(run, monkeypatch, stream, file):
    with monkeypatch.context() as patch:
        patch.setattr(sys, stream, None)  # as Python leaves it
        status, _, err = run(file)
    assert status == 1 and re.fullmatch(r"wcmgsa: error: standard (in|out)put is closed\n", err)


def test_notes_are_dropped_if_standard_error_is_closed(run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", None)
        status, out, _ = run(INPUTS / "monitoring_export.csv", "--format", "json")
    assert status == 0 and len(json.loads(out)["series"]) == 2


def test_output_that_cannot_be_written():
    with open(INPUTS / "clean.csv", "rb") as read_only:
        command = [sys.executable, "-m", "wcmgsa", INPUTS / "clean.csv"]
        done = subprocess.run(command, stdout=read_only, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and done.stderr.splitlines()[-1].startswith("wcmgsa: error:")


@pytest.mark.parametrize("stage", ["wcmgsa.files.read.load_contents", "wcmgsa.wcm_gsa", "wcmgsa.toolkit.cli.render"])
def test_running_out_of_memory(run, monkeypatch, stage):
    monkeypatch.setattr(stage, Mock(side_effect=MemoryError))
    status, _, err = run(INPUTS / "clean.csv")
    assert status == 1 and err.endswith("not enough memory\n")


def test_one_bad_column_does_not_lose_the_others(run, tmp_path, step):
    frame = pd.DataFrame({"good": step + 10, "negative": step, "typo": [*(step[:-1] + 10), "1O"]})
    frame.to_csv(tmp_path / "data.csv", index=False)
    status, out, err = run(tmp_path / "data.csv", "--transform", "log", "--format", "json")
    assert status == 1 and [series["change_points"] for series in json.loads(out)["series"]] == [[150]]
    assert [error["name"] for error in json.loads(out)["errors"]] == ["negative", "typo"]
    assert "line 3, column 'negative'" in err and "line 301, column 'typo'" in err


def test_names_stay_text(run, tmp_path, step):
    names = ["=1+1", "$a^^b$ <b>", "red\x1b[31m"]
    pd.DataFrame(dict.fromkeys(names, step)).to_csv(tmp_path / "data.csv", index=False)
    status, out, _ = run(tmp_path / "data.csv", "--format", "csv", "--plot", tmp_path / "new" / "plot.png")
    assert status == 0 and next(csv.DictReader(io.StringIO(out)))["series"] == "'=1+1"
    assert (tmp_path / "new" / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert "red\\x1b[31m" in out
    for form in ("table", "csv", "json"):
        assert "\x1b" not in "".join(run(tmp_path / "data.csv", "--format", form)[1:])
    assert "&lt;b&gt;" in wcmgsa.wcm_gsa(pd.Series(step, name=names[1]))._repr_html_()


@pytest.fixture
def shop(step):
    rng, t = np.random.default_rng(1), np.arange(300)
    frame = pd.DataFrame({"price": rng.normal(size=300), "rain": rng.random(300), "visits": rng.integers(5, 50, 300)})
    frame["sales"] = step + 0.03 * t - 2 * frame["price"] + 3 * (t % 7 == 0) + 4 * (t >= 60)
    return frame.set_axis(pd.date_range("2021-01-01", periods=300, name="date"))


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("auto", {"trend": "auto", "seasonal": "auto"}),
        ("auto --trend none --season none", {}),
        ("gls --trend linear --season week --season 30.5", {"trend": "linear", "seasonal": ["week", 30.5]}),
        ("gls --season auto --min-jump 9", {"seasonal": "auto", "min_jump": 9}),
        ("gls --n-changes 6", {"n_changes": 6}),
        ("gls --penalty 500", {"penalty": 500}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_model_flags_are_the_arguments(run, tmp_path, shop, flags, options):
    shop.to_csv(tmp_path / "shop.csv")
    columns = "--regressor", "price", "--regressor", "RAIN", "--weights", "visits"
    status, out, _ = run(tmp_path / "shop.csv", "--method", *flags.split(), *columns, "--format", "json")
    result = wcmgsa.wcm_gls(shop["sales"], regressors=shop[["price", "rain"]], weights=shop["visits"], **options)
    (series,) = json.loads(out)["series"]
    assert status == 0 and series["change_points"] == result.change_points.tolist()
    assert (series["name"], series["trend"], series["seasons"]) == ("sales", result.trend, list(result.seasons))
    estimates = {each["name"]: each["estimate"] for each in series["coefficients"]}
    assert estimates == pytest.approx(result.coefficients["estimate"].to_dict())


def test_each_series_of_a_long_table_has_its_own_regressor(run, tmp_path, shop):
    other = shop.assign(price=shop["price"] / 2).iloc[::-1]
    pd.concat({"north": shop, "south": other}, names=["store"])[["price", "sales"]].to_csv(tmp_path / "long.csv")
    for chosen, expected in [((), [-2, -4]), (("--column", "south"), [-4])]:
        status, out, _ = run(tmp_path / "long.csv", *AUTO, "--regressor", "price", *chosen, "--format", "json")
        estimates = [series["coefficients"][0]["estimate"] for series in json.loads(out)["series"]]
        assert status == 0 and estimates == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("shape", ["wide", "long"])
def test_shared(run, tmp_path, shape):
    values = np.random.default_rng(0).normal(size=(200, 3)) + np.outer(np.arange(200) >= 120, [6, -6, 0])
    values[5, 0], days = np.nan, pd.date_range("2021-01-01", periods=200, name="date")
    table = pd.DataFrame(values, days, pd.Index(["=a", "b", "c"], name="sensor"))
    (table if shape == "wide" else table.stack().dropna().rename("level")).to_csv(file := tmp_path / "sensors.csv")
    status, out, err = run(file, "--shared", "--format", "json", "--plot", tmp_path / "plot.png")
    shared = json.loads(out)["shared"]
    assert status == 0 and (shared["last_before"], shared["moved"]) == (["2021-04-30"], [["=a", "b"]])
    assert "1 missing" in err and (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    rows = csv.DictReader(io.StringIO(run(file, "--shared", "--format", "csv")[1]))
    assert [(row["series"], row["first_after"], row["moved"]) for row in rows] == [
        (name, "2021-05-01", moved) for name, moved in [("'=a", "True"), ("b", "True"), ("c", "False")]
    ]
    out = run(file, "--shared", "--method", "gls", "--season", "week", "--column", "b", "--column", "c")[1]
    assert "1 shared change in 2 series" in out and "trend=none, seasonal=week" in out
    assert "no shared change" in run(file, "--shared", "--min-jump", "1000", "--holidays", "US")[1]
    assert "2 shared changes" in run(file, "--shared", "--n-changes", "2", "--scale", "linear")[1]


def test_csv_gains_its_fields_at_the_end(run):
    released = "series,position,last_before,first_after,mean_before,mean_after,jump,jump_se,evidence,ci_low,ci_high"
    for method in ("gsa", "auto"):
        head, row = run(INPUTS / "clean.csv", "--method", method, "--format", "csv")[1].splitlines()
        assert head.startswith(f"{released},earliest,latest,refined,kind,") and row.split(",")[14] == "step"


def test_period_and_findings(run, tmp_path, step):
    np.savetxt(tmp_path / "x.txt", step + 3 * np.sin(np.arange(300) * np.pi / 6))
    assert "Check (seasonality)" in run(tmp_path / "x.txt")[1]
    (series,) = json.loads(run(tmp_path / "x.txt", "--period", 12, "--format", "json")[1])["series"]
    assert series["change_points"] == [150] and series["findings"] == []


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--column", "depth"], 1, "the columns are 'date', 'level'"),
        (["--time", "when"], 1, "'when' is not a column"),
        (["--p-max", "-1"], 2, "p_max"), (["--method", "gls", "--n-models", "3"], 2, "--n-models is for"),
        (["--train", "1", "2"], 2, "--train needs"), (["--seasonal", "month"], 1, "two full cycles"),
        (["--period", "7", "--train", "soon", "later"], 1, "train must be"),
        (["--holidays", "absent.csv"], 1, "absent.csv"),
        (["--encoding", "klingon"], 1, "not a known encoding"), (["--plot", "plot.nope"], 1, "nope"),
        (["--column", "date"], 1, "not a number"), (["--sep", "ab"], 1, "sep must be"),
        (["--trend", "linear"], 2, "--trend is for --method gls or auto"), (["--season", "7"], 2, "--season is for"),
        (["--regressor", "a"], 2, "--regressor is for"), (["--weights", "a"], 2, "--weights is for"),
        (["--min-jump", "0"], 2, "--min-jump is for"), (["--n-changes", "0"], 2, "--n-changes is for"),
        ([*AUTO, "--no-gap"], 2, "--no-gap is for --method gsa"), ([*AUTO, "--season", "fortnight"], 2, "choose day"),
        ([*AUTO, "--season", "auto", "--season", "7"], 2, "cannot go with"), ([*AUTO, "--season", "nan"], 2, "choose"),
        ([*AUTO, "--min-jump", "-1"], 2, "--min-jump must"), ([*AUTO, "--n-changes", "-1"], 2, "--n-changes must"),
        ([*AUTO, "--min-jump", "1", "--n-changes", "1"], 2, "not both"), ([*AUTO, "--penalty", "0"], 2, "penalty"),
        ([*AUTO, "--weights", "a", "--repeats", "mean"], 2, "would ignore --weights"),
        ([*AUTO, "--season", "year"], 1, "too long"), ([*AUTO, "--regressor", "rain"], 1, "'rain' is not a column"),
        ([*AUTO, "--regressor", "level"], 1, "leave no column"), ([*AUTO, "--weights", "date"], 1, "not a number"),
        ([*AUTO, "--column", "level", "--weights", "level"], 1, "cannot be both"),
        (["--shared"], 1, "two or more series"), (["--shared", "--method", "gsa"], 2, "--shared is for"),
        (["--shared", "--penalty", "1"], 2, "--penalty cannot go with --shared"),
    ],
    ids=str,
)  # fmt: skip
def test_bad_input(run, arguments, status, message):
    code, _, err = run(INPUTS / "clean.csv", *arguments)
    assert code == status and message in err


def test_help_and_version(run):
    assert "examples:" in run("--help")[1] and run("--version")[:2] == (0, f"wcmgsa {wcmgsa.__version__}\n")


def test_london_in_one_command(run, paper_data):
    adjust = "--seasonal", "month,weekday", "--holidays", paper_data / "ukbankholidays.csv", "--train", 2004, 2010
    _, out, _ = run(
        paper_data / "AirQualityData.csv", "--transform", "sqrt", *adjust, "--n-models", 10, "--format", "json"
    )
    no2, nox = json.loads(out)["series"]
    assert len(no2["last_before"]) == 8 and nox["last_before"] == [
        "2001-03-15",
        "2018-05-13",
        "2019-03-22",
        "2020-03-18",
    ]
