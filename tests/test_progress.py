"""Slow work shows progress to somebody who is watching, and to nobody else."""

import io
from pathlib import Path

import numpy as np
import pytest

import wcmgsa
from wcmgsa.core import progress

X = np.repeat([0.0, 4], 60) + np.random.default_rng(0).normal(size=120)
CALLS = {
    "detect": (lambda: wcmgsa.detect(X), " models"),
    "effect": (lambda: wcmgsa.effect(X, 60), " models"),
    "printing": (lambda: str(wcmgsa.wcm_gsa(X)), " models"),
    "contrast": (lambda: wcmgsa.wcm_gsa(X, contrast=wcmgsa.cusum), " splits"),
    "change_test": (lambda: wcmgsa.change_test(X, n_boot=3), "0/3"),
    "detect_shared": (lambda: wcmgsa.detect_shared(np.column_stack((X, X[::-1]))), "0/2"),
    "reading": (lambda: wcmgsa.read_series(Path(__file__).parent.parent / "examples" / "nile.csv"), " steps"),
    "Monitor": (lambda: wcmgsa.Monitor(X[:60]).update(X[:50]), "50/50"),
}


class Terminal(io.StringIO):
    def isatty(self):
        return True


def shown(call, monkeypatch, stream, quiet_seconds):
    monkeypatch.setattr(progress, "QUIET_SECONDS", quiet_seconds)
    monkeypatch.setattr("sys.stderr", stream)
    call()
    return stream.getvalue()


@pytest.mark.parametrize("name", CALLS)
def test_slow_work_shows_on_a_terminal_and_is_cleared(name, monkeypatch):
    call, counted = CALLS[name]
    text = shown(call, monkeypatch, Terminal(), 0)
    assert counted in text and text.endswith(" \r")


@pytest.mark.parametrize(("stream", "quiet_seconds"), [(io.StringIO, 0), (Terminal, 1e6)], ids=["pipe", "quick"])
def test_a_pipe_and_quick_work_show_nothing(stream, quiet_seconds, monkeypatch):
    assert "wcmgsa:" not in shown(CALLS["detect"][0], monkeypatch, stream(), quiet_seconds)


def test_a_batch_without_progress_shows_none_for_its_series(monkeypatch):
    def batch():
        wcmgsa.detect_many([X, X], method=wcmgsa.detect, n_jobs=1, progress=False)

    assert "wcmgsa:" not in shown(batch, monkeypatch, Terminal(), 0)


def test_an_error_ends_the_task():
    with pytest.raises(ValueError, match="too many"):
        wcmgsa.detect(X, n_changes=100)
    assert progress._TASK.get() is None
