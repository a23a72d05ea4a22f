"""Ctrl-C comes out as a KeyboardInterrupt, wherever in a fit it lands."""

import signal
import time

import numpy as np
import pytest

import wcmgsa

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
