"""The stored tables of the evidence pages still describe the code, and `make study` can be stopped and resumed."""

import json
import pickle
import shutil
import sys
from functools import partial
from pathlib import Path

import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from joblib.externals.loky.backend.reduction import dumps

from wcmgsa.gls.constants import DEFAULT
from wcmgsa.study import run_study
from wcmgsa.study.calibration import NAMES

pytest.importorskip("ruptures", reason="the studies need the peers in the dev extra")
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "nbs" / "evidence"))

import pages
from studies import blocks, rates, record
from studies.study import Study, averaged, repeated, sizes_of

from experiments import RESULTS, STUDIES, main

QUOTED = {"paper_table", "measured_rates"}  # other people's figures


def available(name):
    try:
        STUDIES[name].data_files()
    except FileNotFoundError as absent:
        pytest.skip(f"{name} cannot be replayed: {absent}")
    return STUDIES[name]


def replayed(name):
    return record.replay(RESULTS, name, available(name))


def test_every_table_has_a_study_and_a_record():
    assert {file.stem for file in RESULTS.glob("*.csv")} - QUOTED == set(STUDIES) == set(pages.cpu_seconds().index)


@pytest.mark.parametrize("name", STUDIES)
def test_a_table_is_the_one_that_was_recorded_at_the_sizes_now_set(name):
    assert record.mismatches(RESULTS, name, sizes_of(name)) == [], f"run: make study ONLY={name}"
    runs = json.loads((RESULTS / "records" / f"{name}.json").read_bytes())["runs"]
    assert set(runs) == set(STUDIES[name].replayed) and all(run["notes"] for run in runs.values())


@pytest.mark.parametrize("name", STUDIES)
def test_recorded_runs_give_the_same_numbers(name):
    assert replayed(name) == [], f"the table is stale; run: make study ONLY={name}"


@pytest.mark.parametrize("name", ["main", "main_detect", "faint", "coverage", "calibration", "effects", "events"])
def test_a_penalty_lowered_by_one_fails_the_replay(name, monkeypatch):
    monkeypatch.setitem(vars(DEFAULT), "base", DEFAULT.base - 1)
    assert [move for move in replayed(name) if "/criteria/" in move or "/statistic/" in move]


@pytest.mark.parametrize("name", STUDIES)
def test_the_runs_can_be_sent_to_a_worker(name):
    study = available(name)
    last = study.runs(sizes_of(name))[-1]
    assert pickle.loads(dumps(last))[:2] == last[:2]


def test_the_calibration_gives_the_shipped_penalty():
    """The calibration rounds to 0.1 at the finest, and may differ from the shipped value by that one step."""
    calibrated = pages.stored("terms").set_index("variant").loc["calibrated"]
    assert calibrated[list(NAMES)].tolist() == pytest.approx([getattr(DEFAULT, name) for name in NAMES], abs=0.101)


@pytest.mark.parametrize("name", [name for name, study in STUDIES.items() if not study.data])
def test_simulated_tables_have_standard_errors(name):
    table = pages.stored(name)
    errors = table[table.runs > 1].mc_error if "runs" in table else table.filter(like="mc_error")
    assert errors.size and errors.notna().all(axis=None)


@pytest.mark.parametrize("file", ["faint.csv", "records/faint.json"])
def test_a_table_or_a_record_changed_alone_is_noticed(file, tmp_path):
    copy = shutil.copytree(RESULTS, tmp_path / "results")
    (copy / file).write_text((copy / file).read_text().replace("0.0", "0.1", 1))
    assert record.mismatches(copy, "faint", sizes_of("faint")) == ["faint.csv and its record were not written together"]


def test_a_change_of_size_is_noticed():
    (message,) = record.mismatches(RESULTS, "faint", sizes_of("faint") | {"runs": 1})
    assert message.startswith("settings.ini/runs was")


def test_blocks_in_two_workers_give_the_table_of_run_study(tmp_path):
    study, sizes = rates.FAINT_STEPS._replace(block=2), {"runs": 3, "seed": 5}
    list(blocks.run_studies({"faint": (study, sizes)}, tmp_path / "saved", tmp_path, workers=2))
    expected = run_study(rates.GLS | rates.GSA, scenarios=rates.FAINT, n_jobs=1, **sizes).query("runs > 0")
    ours, expected = (
        table.set_index(["scenario", "method", "metric"]).sort_index()
        for table in (pd.read_csv(tmp_path / "faint.csv"), expected)
    )
    pd.testing.assert_frame_equal(ours, expected, rtol=1e-4)
    assert record.mismatches(tmp_path, "faint", sizes) == record.replay(tmp_path, "faint", study) == []


class Squares:
    """A study of ten runs in blocks of three, with its own source file and data. It can be made to stop at one run."""

    def __init__(self, folder):
        self.folder, self.done, self.stop_at, self.sizes = folder, [], None, {"runs": 10}
        self.source, self.data = folder / "code" / "source.py", folder / "data" / "values.csv"
        for file in (self.source, self.data):
            file.parent.mkdir()
            file.write_text("1")

    def square(self, number):
        if number == self.stop_at:
            raise KeyboardInterrupt
        self.done.append(number)
        return [{"case": "all", "square": number**2}]

    def run(self):
        """The numbers of the runs that had to be done."""
        self.done = []
        runs, table = lambda sizes: repeated("all", sizes["runs"], self.square), partial(averaged, by=["case"])
        chosen = {"squares": (Study(runs, table, ["all"], block=3, data="data"), self.sizes)}
        list(blocks.run_studies(chosen, self.folder / "saved", self.folder, workers=1))
        return self.done


@pytest.fixture
def stopped(tmp_path, monkeypatch):
    """A study that was interrupted in its third block."""
    squares = Squares(tmp_path)
    monkeypatch.setattr(blocks, "SOURCES", [squares.source.parent])
    monkeypatch.setenv("WCMGSA_DATA", str(tmp_path))
    squares.stop_at = 7
    with pytest.raises(KeyboardInterrupt):
        squares.run()
    squares.stop_at = None
    return squares


def test_a_stopped_study_loses_one_block(stopped):
    assert not (stopped.folder / "squares.csv").exists()
    assert stopped.run() == [6, 7, 8, 9]
    assert pd.read_csv(stopped.folder / "squares.csv")[["value", "runs"]].to_numpy().tolist() == [[28.5, 10]]
    assert stopped.run() == []


@pytest.mark.parametrize("changed", ["source", "data", "sizes"])
def test_blocks_from_other_code_data_or_sizes_are_not_used(stopped, changed):
    if changed == "sizes":
        stopped.sizes = {"runs": 11}
    else:
        getattr(stopped, changed).write_text("2")
    assert stopped.run() == list(range(stopped.sizes["runs"]))
    assert len(list((stopped.folder / "saved" / "squares").iterdir())) == 1


def test_code_that_changes_during_a_study_spoils_its_blocks(stopped, monkeypatch):
    square = stopped.square
    monkeypatch.setattr(stopped, "square", lambda number: stopped.source.write_text("2") and square(number))
    with pytest.raises(RuntimeError, match="the code changed"):
        stopped.run()
    assert not (stopped.folder / "squares.csv").exists()
    monkeypatch.setattr(stopped, "square", square)
    stopped.source.write_text("1")
    assert stopped.run() == [6, 7, 8, 9]


def test_a_write_that_is_cut_short_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError("no space left")

    record.write_atomically(tmp_path / "table.csv", b"old")
    monkeypatch.setattr(record.os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        record.write_atomically(tmp_path / "table.csv", b"new")
    assert (tmp_path / "table.csv").read_bytes() == b"old"


@pytest.mark.parametrize(("name", "message"), [("mian", "there is no study mian"), ("dated", "needs WCMGSA_DATA")])
def test_make_study_says_why_it_cannot_make_a_table(name, message, monkeypatch):
    monkeypatch.delenv("WCMGSA_DATA", raising=False)
    with pytest.raises(SystemExit, match=message):
        main([name])


def test_a_figure_in_the_prose_must_be_the_rounded_value():
    pages.quoted("8% 0.25 1,200", 0.0803, 0.251, 1200.2)
    with pytest.raises(AssertionError, match="says 8%, but the table gives 9%"):
        pages.quoted("8%", 0.086)


def test_only_cells_that_need_absent_data_are_skipped_and_only_until_it_is_loaded(monkeypatch):
    shell = InteractiveShell(user_ns={})
    monkeypatch.setattr("IPython.core.getipython.get_ipython", lambda: shell)
    pages.skip_cells_that_use("air", reason=FileNotFoundError("no file"))
    cells = ["total = sum(air)", "twice = 2 * total", "own = 1"]
    assert all(shell.run_cell(cell).success for cell in cells)
    assert {"total", "twice", "own"} & set(shell.user_ns) == {"own"}
    assert all(shell.run_cell(cell).success for cell in ["air = [1, 2]", *cells])
    assert shell.user_ns["twice"] == 6
