"""The README's code runs, and prints what the README says it does."""

import re
import runpy
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from wcmgsa.study.plain import PLAIN_KINDS
from wcmgsa.toolkit.cli import main

ROOT = Path(__file__).resolve().parent.parent
README = (ROOT / "README.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"(?s)```python\n(.*?)```\s+```text\n(.*?)```", README)


def test_every_python_block_shows_its_output():
    assert len(EXAMPLES) == README.count("```python") > 0


@pytest.mark.parametrize(("code", "printed"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_python_blocks(code, printed, capsys):
    exec(code, {})
    assert capsys.readouterr().out == printed


@pytest.mark.usefixtures("paper_data")
def test_the_example_finds_the_papers_changes(capsys):
    runpy.run_path(str(ROOT / "examples" / "paper.py"))
    assert capsys.readouterr().out.splitlines() == [
        "NO2 2003-01-31 2007-03-17 2007-11-15 2008-10-26 2010-07-25 2018-10-13 2019-03-30 2020-03-18",
        "NOX 2001-03-15 2018-05-13 2019-03-22 2020-03-18",
        "mean 1892 1988",
        "max 1892 1988",
        "min 1892 1987",
    ]


def test_the_picture_shows_todays_result(tmp_path):
    """If this fails, run `python examples/picture.py`. Pixels are compared only within one release of matplotlib."""
    script = runpy.run_path(str(ROOT / "examples" / "picture.py"))
    script["draw"](tmp_path / "fresh.png")
    with Image.open(script["PICTURE"]) as committed, Image.open(tmp_path / "fresh.png") as fresh:
        assert committed.info["Description"] == fresh.info["Description"]
        if committed.info["Software"] == fresh.info["Software"]:
            difference = np.abs(np.asarray(committed, float) - np.asarray(fresh, float))
            assert (difference > 64).mean() < 0.0005
        for claim in ("1 change", "(25%) between 2008-11-01 and 2009-02-01", "a level that drifts; a yearly season"):
            assert claim in fresh.info["Description"]
    assert "](examples/turnover.png)" in README and "a fall of 25% in the winter of 2008" in README


def test_commands(capsys, monkeypatch, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    makefile = (ROOT / "Makefile").read_text()
    commands = re.findall(r"(?m)^wcmgsa (.*)", README) + re.findall(r"\$\(BIN\)/wcmgsa (.*)", makefile)
    assert len(commands) >= 2
    for command in commands:
        assert main(shlex.split(command)) == 0 and "1899" in capsys.readouterr().out
    assert set(re.findall(r"(?m)(?:^|`)make (\w+)", README)) <= set(re.findall(r"(?m)^(\w+):", makefile))


def test_links():
    links = [link for link in re.findall(r"\]\(([^)#]+)", README) if "://" not in link]
    assert links and [link for link in links if not (ROOT / link).exists()] == []


def stored(folder, name, *index):
    table = pd.read_csv(ROOT / "nbs" / folder / "results" / f"{name}.csv")
    return table.set_index(list(index)) if index else table


def rates(study, method, metric, scenarios=None):
    """The share right and the false alarms, to the README's precision."""
    table = stored("evidence", study)
    table = table[(table.method == method) & table.scenario.isin(scenarios or table.scenario)]
    means = table.groupby("metric").value.mean()
    return f"{means[metric]:.0%}", f"{means['size']:.{1 if means['size'] < 0.1 else 0}%}"


@pytest.mark.parametrize(
    ("row", "metric", "scenarios", "ours", "others"),
    [
        ("13 scenarios |", "exact", None, ("main", "WCM.GLS"), [("main", "WCM.gSa"), ("main", "PELT")]),
        ("The same |", "exact", None, ("main_detect", "detect"), []),
        ("random designs |", "exact", ["all"], ("family", "WCM.GLS"), [("family", "WCM.gSa")]),
        ("drifting level |", "found", None, ("drift", "detect"), [("drift", "WCM.gSa")]),
        ("or regressors |", "found", None, ("background", "detect"), [("background_peers", "Rbeast")]),
        ("or growth |", "found", None, ("calendar", "detect"), []),
        ("or repeats |", "found", PLAIN_KINDS, ("stress", "detect"), [("stress", "WCM.gSa")]),
    ],
)
def test_simulated_accuracy_is_that_of_the_stored_tables(row, metric, scenarios, ours, others):
    (line,) = (line for line in README.splitlines() if row in line)
    expected = [figure for source in (ours, *others) for figure in rates(*source, metric, scenarios)]
    assert re.findall(r"[\d.]+%", line) == expected


def test_the_limits_are_those_of_the_stored_tables():
    def false_alarms(study, method):
        table = stored("evidence", study)
        return table[(table.method == method) & (table.metric == "size")].set_index("scenario").value

    drifting = false_alarms("drift", "WCM.GLS")
    monitor = stored("evidence", "monitor", "design", "method", "metric").value
    shared = stored("evidence", "shared").query("step == 'none' and method == 'detect_shared' and metric == 'any'")
    shared = shared[shared.noise.str.contains("drift")].value
    for phrase in (
        f"in {false_alarms('drift', 'detect').max():.0%} of short series that drift slowly",
        f"in {false_alarms('background', 'detect').max():.0%} of random walks with a trend",
        f"in {false_alarms('stress', 'detect').max():.0%} of series with bursts",
        f"in {drifting.min():.0%} to {drifting.max():.0%} of series that do drift",
        f"misses {1 - monitor['drifting level', 'Monitor', 'found']:.0%} of those",
        f"in {shared.min():.0%} to {shared.max():.0%} of tables",
    ):
        assert phrase in " ".join(README.split())


def test_real_series_scores_are_those_of_the_stored_table():
    score = stored("evidence", "real", "collection", "method", "metric").value.to_dict()
    dated = {metric: value for (collection, _, metric), value in score.items() if collection == "dated"}
    for phrase in (
        "finds {found:.0f} of {events:.0f} model-labelled events among {changes:.0f} changes".format(**dated),
        "leaves {clean:.0f} of {quiet:.0f} quiet series alone".format(**dated),
        f"event in {score['events', 'detect', 'found']:.0f} of {score['events', 'detect', 'series']:.0f}",
        f"{score['tcpd', 'detect', 'covering']:.2f} for covering and {score['tcpd', 'detect', 'F1']:.2f} for F1",
        f"scores {score['tcpd', 'no change', 'covering']:.2f} and {score['tcpd', 'no change', 'F1']:.2f}",
        f"{score['rtt', 'detect', 'plain steps found']:.1%} of the plain steps",
        f"an F1 of {score['rtt', 'detect', 'F1']:.2f}",
    ):
        assert phrase in " ".join(README.split())


def test_made_up_dates_are_those_of_the_stored_table():
    counts = stored("evidence", "made_up_dates").groupby("method")[["significant", "dates"]].sum()
    share = counts.significant / counts.dates
    phrase = (
        f"in {share['effect']:.0%} of cases, and the usual segmented regression in {share['segmented regression']:.0%}"
    )
    assert phrase in " ".join(README.split())


def test_timings_are_those_of_the_stored_tables():
    peers, short = (stored("guides", name, "method", "n").sort_index() for name in ("peers", "short"))
    long = stored("guides", "long", "level", "method", "n")
    rows = {
        "`wcm_gsa`": peers.ms["wcm_gsa"],
        "`wcm_gsa`, printed": peers["ms, printed"]["wcm_gsa"],
        "`wcm_gls`": peers.ms["wcm_gls"],
        "`detect`": peers.ms["detect"],
        "fastcpd, the fastest Python peer": peers.ms["fastcpd"],
    }
    for name, times in rows.items():
        figures = [format(float(f"{ms:.2g}"), ",g") for ms in times]
        assert f"| {name} | {' | '.join(figures)} |" in README
    assert f"{short.ratio['Rbeast', 1000]:.0f} times as fast as Rbeast" in " ".join(README.split())
    assert f"takes {long['ms, printed']['steady', 'detect', 10**6] / 1000:.1f} s" in " ".join(README.split())
