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


def rows_of(study, method, metric):
    table = stored("evidence", study)
    return table[(table.method == method) & (table.metric == metric)]


def rate(study, method, metric, scenarios):
    """The mean over the scenarios, and its standard error."""
    rows = rows_of(study, method, metric)
    rows = rows[rows.scenario.isin(scenarios)] if scenarios else rows
    return rows.value.mean(), (rows.mc_error**2).sum() ** 0.5 / len(rows)


ACCURACY = [
    ("13 scenarios |", "exact", None, ("main", "WCM.GLS"), [("main", "WCM.gSa"), ("main", "PELT")]),
    ("The same |", "exact", None, ("main_detect", "detect"), []),
    ("random designs |", "exact", ["all"], ("family", "WCM.GLS"), [("family", "WCM.gSa")]),
    ("drifting level |", "found", None, ("drift", "detect"), [("drift", "WCM.gSa")]),
    ("or regressors |", "found", None, ("background", "detect"), [("background_peers", "Rbeast")]),
    ("or growth |", "found", None, ("calendar", "detect"), []),
    ("or repeats |", "found", PLAIN_KINDS, ("stress", "detect"), [("stress", "WCM.gSa")]),
]


def accuracy_figures(metric, scenarios, ours, others):
    """The share right and the false alarms of each method, to the README's precision."""
    for source in (ours, *others):
        (right, _), (alarms, _) = (rate(*source, measure, scenarios) for measure in (metric, "size"))
        yield from (f"{right:.0%}", f"{alarms:.{1 if alarms < 0.1 else 0}%}")


def error_phrases():
    ours = [rate(*source, each, chosen)[1] for _, metric, chosen, source, _ in ACCURACY for each in (metric, "size")]
    peer = [rate("background_peers", "Rbeast", each, None)[1] for each in ("found", "size")]
    return [f"standard errors of up to {100 * max(ours):.1f} points, and Rbeast's of up to {100 * max(peer):.1f}"]


def limit_phrases():
    def with_error(row, value=None):
        return f"{100 * (row.value if value is None else value):.0f} ± {row.mc_error:.0%}"

    def worst(study, scenario):
        rows = rows_of(study, "detect", "size").set_index("scenario")
        assert rows.value.idxmax() == scenario
        return with_error(rows.loc[scenario])

    drifting = rows_of("drift", "WCM.GLS", "size").value
    found = rows_of("monitor", "Monitor", "found").set_index("design").loc["drifting level"]
    shared = rows_of("shared", "detect_shared", "any").set_index("noise")
    return [
        f"in {worst('drift', 'walk of 0.1 under noise, n = 300')} of short series that drift slowly",
        f"in {worst('background', 'random walk with drift, step')} of random walks with a trend",
        f"in {worst('stress', 'stretches with bursts')} of series with bursts",
        f"in {drifting.min():.0%} to {drifting.max():.0%} of series that do drift",
        f"misses {with_error(found, 1 - found.value)} of those",
        f"in {with_error(shared.loc['drifting levels'])} of tables, or {with_error(shared.loc['faint drifts'])} if",
    ]


def real_series_phrases():
    def dated(method):
        rows = stored("evidence", "dated", "method").loc[method]
        events, quiet = rows[rows.events > 0], rows[rows.events == 0]
        return events.found.sum(), events.events.sum(), events.changes.sum(), (quiet.changes == 0).sum(), len(quiet)

    events = stored("evidence", "events").event
    tcpd = stored("evidence", "tcpd").groupby("method")[["covering", "F1"]].mean()
    traces = stored("evidence", "traces", "method").loc["detect"]
    plain = traces["plain steps found"].sum() / traces["plain steps"].sum()
    faults = stored("evidence", "circuit", "method").loc["detect_shared", "faults found"]
    dates = stored("evidence", "made_up_dates").groupby("method")[["significant", "dates"]].sum()
    share = dates.significant / dates.dates
    return [
        "finds {} of {} model-labelled events among {} changes, and leaves {} of {} quiet".format(*dated("detect")),
        "Rbeast finds {0} among {2}, and leaves {3} alone".format(*dated("Rbeast")),
        f"event in {(events == 'found').sum()} of {len(events)}",
        "{:.2f} for covering and {:.2f} for F1".format(*tcpd.loc["detect"]),
        '"no change" scores {:.2f} and {:.2f}'.format(*tcpd.loc["no change"]),
        f"In {len(traces)} latency traces it finds {plain:.1%}",
        f"an F1 of {traces.F1.mean():.2f}",
        f"in {share['effect']:.0%} of cases, and the usual segmented regression in {share['segmented regression']:.0%}",
        f"finds {faults.sum()} of {len(faults)} faults",
    ]


def monitor_phrases():
    alarms = stored("evidence", "monitor", "metric", "design", "method").sort_index()
    alarms = alarms.loc["false alarms in 20,000", "AR(0.8)"][["value", "mc_error"]]
    return [
        "{:.1f} ± {:.1f} times in 20,000 values".format(*alarms.loc["Monitor"]),
        "and FOCuS {:.0f} ± {:.0f} times".format(*alarms.loc["FOCuS"]),
    ]


@pytest.mark.parametrize("row", ACCURACY, ids=lambda row: row[0])
def test_simulated_accuracy_is_that_of_the_stored_tables(row):
    (line,) = (line for line in README.splitlines() if row[0] in line)
    assert re.findall(r"[\d.]+%", line) == list(accuracy_figures(*row[1:]))


@pytest.mark.parametrize("phrases", [error_phrases, limit_phrases, real_series_phrases, monitor_phrases])
def test_figures_in_the_prose_are_those_of_the_stored_tables(phrases):
    assert [phrase for phrase in phrases() if phrase not in " ".join(README.split())] == []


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
