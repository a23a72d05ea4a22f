"""Ctrl-C comes out as a KeyboardInterrupt, wherever in a fit it lands."""

import contextvars
import itertools
import signal
import sys
import time
from functools import partial

import numpy as np
import pytest

import wcmgsa
from wcmgsa.core import compiled, progress, series

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")


def assert_interruptible(call):
    call()  # compile
    previous, stopped = signal.signal(signal.SIGALRM, signal.default_int_handler), 0
    try:
        for delay in np.linspace(0.001, 0.02, 30):
            try:
                signal.setitimer(signal.ITIMER_REAL, delay)
                for _ in range(200):
                    call()
                time.sleep(0.05)
            except KeyboardInterrupt:
                stopped += 1
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert stopped >= 28  # Python itself drops an interrupt that lands in a finaliser


@pytest.mark.parametrize("n", [3000, 100_000])
def test_one_series(method, n):
    x = np.random.default_rng(0).normal(size=n)
    assert_interruptible(lambda: method(x))


def test_detect_many_does_not_file_it_as_a_failed_series():
    many = np.random.default_rng(0).normal(size=(3000, 20))
    assert_interruptible(lambda: wcmgsa.detect_many(many, n_jobs=1, progress=False))


def state():
    return compiled._STAGE.get(), progress._TASK.get(), series.collected_warnings.get()


def is_stopped_at_setting(number, call):
    """Make the call with a Ctrl-C just after it sets a context variable for the given time, if it gets so far."""
    settings = itertools.count()

    def interrupt(frame, event, function):
        is_ours = frame.f_globals.get("__name__", "").startswith("wcmgsa")
        is_setting = event == "c_return" and getattr(function, "__qualname__", "") == "ContextVar.set"
        if is_ours and is_setting and next(settings) == number:
            raise KeyboardInterrupt

    try:
        sys.setprofile(interrupt)
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.setprofile(None)
    return False


@pytest.mark.parametrize("number", range(6))
@pytest.mark.parametrize("method", [partial(wcmgsa.detect_many, n_jobs=1), wcmgsa.detect_shared])
def test_it_leaves_no_state_behind_to_spoil_later_calls(method, number):
    table, context = np.random.default_rng(0).normal(size=(50, 2)), contextvars.copy_context()
    assert context.run(is_stopped_at_setting, number, lambda: method(table))
    assert context.run(state) == state() == ("compile", None, None)
