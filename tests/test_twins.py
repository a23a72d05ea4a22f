"""The NumPy twins give the kernels' answers, so a result does not depend on what has been compiled."""

import zlib

import numpy as np
import pytest
from scipy.signal import lfilter

import wcmgsa
from wcmgsa.core.compiled import twins_only
from wcmgsa.fast.filters import levinson
from wcmgsa.fast.regression import regress
from wcmgsa.fast.scan import best_changes
from wcmgsa.gls.shapes import trend_columns


def ar(rng, t, *coefficients):
    return lfilter([1], [1, *-np.array(coefficients)], rng.normal(size=len(t)))


def steps(rng, t, count=3):
    return rng.choice([-4, -2, 2, 4], count) @ (t >= rng.integers(1, len(t), (count, 1)))


KINDS = {
    "white": lambda rng, t: rng.normal(size=len(t)),
    "steps": lambda rng, t: steps(rng, t) + ar(rng, t, 0.6),
    "many steps": lambda rng, t: 4 * (t // 15 % 2) + ar(rng, t, 0.3),
    "moving average": lambda rng, t: steps(rng, t) + lfilter([1, -0.9], [1], rng.normal(size=len(t))),
    "seasonal lag": lambda rng, t: steps(rng, t) + ar(rng, t, 0.3, *[0] * 10, 0.6),
    "random walk": lambda rng, t: ar(rng, t, 1),
    "bend": lambda rng, t: 30 * np.abs(t / len(t) - rng.random()) + ar(rng, t, 0.4),
    "ramp": lambda rng, t: 8 * np.clip((t - len(t) / 2) / 12, 0, 1) + ar(rng, t, 0.4),
    "season": lambda rng, t: steps(rng, t) + 3 * np.sin(t * np.pi / 6) + t / 50 + ar(rng, t, 0.4),
    "Cauchy": lambda rng, t: steps(rng, t) + rng.standard_cauchy(len(t)),
    "louder": lambda rng, t: steps(rng, t) + rng.normal(size=len(t)) * np.where(t > len(t) / 3, 3, 0.5),
    "huge step": lambda rng, t: 1e8 * steps(rng, t, 1) + steps(rng, t, 1) + rng.normal(size=len(t)),
    "counts": lambda rng, t: rng.poisson(np.where(t > len(t) / 2, 2, 0.2)),
    "pass or fail": lambda rng, t: 1.0 * (rng.random(len(t)) < np.where(t > len(t) / 2, 0.6, 0.05)),
    "rounded": lambda rng, t: np.round(steps(rng, t) / 3 + 0.3 * ar(rng, t, 0.5)),
    "held": lambda rng, t: (steps(rng, t) + rng.normal(size=len(t)))[t // 4 * 4],
    "constant": lambda rng, t: np.full(len(t), rng.normal()),
    "staircase": lambda rng, t: 0.1 * steps(rng, t),
    "symmetric bump": lambda rng, t: 1.0 * (np.abs(t - (len(t) - 1) / 2) < len(t) / 5),
    "one odd value": lambda rng, t: 1.0 * (t == rng.integers(len(t))),
    "alternating": lambda rng, t: t % 2 + steps(rng, t, 1),
    "line": lambda rng, t: rng.normal() * t,
    "line with a step": lambda rng, t: 0.1 * t + 5 * steps(rng, t, 1),
    "corner": lambda rng, t: np.abs(t - rng.integers(len(t) // 4, len(t) // 2)),
    "sine": lambda rng, t: np.sin(t * np.pi / 6) + steps(rng, t, 1),
}


def draw(kind, n, seed=0):
    return KINDS[kind](np.random.default_rng([seed, zlib.crc32(kind.encode()), n]), np.arange(n))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", [wcmgsa.wcm_gsa, wcmgsa.wcm_gls, wcmgsa.detect], ids=["gsa", "gls", "detect"])
def test_a_fit_is_the_same(method, kind):
    for n in (30, 240):
        fast = method(x := draw(kind, n))
        with twins_only():
            plain = method(x)
            jumps, intervals = plain.jumps, plain.confint()
        assert (plain.change_points.tolist(), plain.kinds) == (fast.change_points.tolist(), fast.kinds)
        assert np.allclose(jumps, fast.jumps, rtol=1e-5, atol=1e-9 * np.ptp(x))
        assert np.array_equal(intervals, fast.confint())


@pytest.mark.parametrize("order", [0, 1, 4, 7, 8, 30])
@pytest.mark.parametrize("sloped", [False, True])
@pytest.mark.parametrize("gain", [0, 0.02, 1])
def test_regressions_and_scans_across_chunks(order, sloped, gain):
    n, rng = 5000, np.random.default_rng(order)
    times, roots = np.cumsum(rng.uniform(0.5, 2, n)), rng.uniform(0.5, 2, n) * (rng.random(n) > 0.02)
    y, filters = ar(rng, times, 0.9), levinson(rng.uniform(-0.4, 0.6, order) / np.sqrt(1 + np.arange(order)))
    gains = rng.uniform(gain / 2, gain, n if gain else 0)
    changes = np.array([(4, 4, 0, 1), (900, 1100, 3, 1), (2048, 2048, 2, 1), (2051, 2051, 1, 1), (4000, 4050, 3, 3)])
    regression = y, times, trend_columns(changes, n, sloped).local, rng.normal(size=(9, n)), filters, roots, gains
    windows = np.array([(0, 9, 3, 3), (9, 12, 3, 3), (12, 60, 1, 5), (60, n, 3, 3)])
    bend = 0 if sloped else np.inf
    search = y, times, filters, roots, sloped, windows, windows[:0], np.array([0.0, bend, 2, 0]), 1.0, 0.0

    def answers():
        coefficients, residuals, inverse, offsets = regress(*regression)
        variances = inverse[offsets[: len(coefficients)] + np.arange(len(coefficients))]
        return coefficients, residuals, variances, *best_changes(*search)

    fast = answers()
    with twins_only():
        for one, other in zip(fast, answers(), strict=True):
            assert np.allclose(one, other, rtol=1e-6)


def test_a_column_that_others_determine_gets_no_coefficient():
    t = np.arange(50.0)
    arguments = 2 * t + 1, t, trend_columns(np.empty((0, 4), np.int64), 50, False).local, np.array([t, t, t**2])
    fast = regress(*arguments, np.ones((1, 1)), np.ones(50), np.empty(0))[0]
    with twins_only():
        assert np.allclose([fast, regress(*arguments, np.ones((1, 1)), np.ones(50), np.empty(0))[0]], [1, 2, 0, 0])
