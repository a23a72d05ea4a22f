"""Fast equals plain, and the answer does not depend on units, origin, sign or threads."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

import wcmgsa
from wcmgsa.core.checks import standardise
from wcmgsa.method.gsa import fast_wcm_gsa, plain_wcm_gsa
from wcmgsa.method.path import plain_path
from wcmgsa.method.rules import settings_for

NOISE = {
    "ar": lambda rng, n: lfilter([1], [1, -rng.uniform(-0.8, 0.95)], rng.normal(size=n)),
    "counts": lambda rng, n: rng.poisson(0.5, n),
    "cauchy": lambda rng, n: rng.standard_cauchy(n),
    "walk": lambda rng, n: rng.normal(size=n).cumsum(),
}
DEGENERATE = {
    "none": lambda rng, n: np.zeros(n),
    "faint": lambda rng, n: 1e-9 * rng.normal(size=n),
    "alternating": lambda rng, n: np.arange(n) % 2,
    "periodic": lambda rng, n: np.sin(np.arange(n) / 3),
    "trend": lambda rng, n: np.arange(n) / n,
}


@st.composite
def series(draw, kinds, shortest=100, longest=700):
    rng, n = np.random.default_rng(draw(st.integers(0, 2**32))), draw(st.integers(shortest, longest))
    edges = np.unique([0, n, *rng.integers(1, n, draw(st.integers(0, 5)))])
    return np.repeat(rng.integers(-3, 4, len(edges) - 1), np.diff(edges)) + 1.0 * kinds[
        draw(st.sampled_from(list(kinds)))
    ](rng, n)


@given(series(NOISE | DEGENERATE, 12, 5000), st.integers(1, 40), st.sampled_from([1, 10, 100, 300]), st.booleans())
def test_pruned_path_equals_plain(x, spacing, n_intervals, random):
    settings = {
        "min_spacing": min(max(spacing, len(x) // 200), len(x) // 3),
        "n_intervals": n_intervals,
        "max_changes": 10**4,
    }
    kind = "random" if random else "grid"
    plain = plain_path(standardise(x), settings_for(len(x), **settings), kind, 3)
    assert np.array_equal(wcmgsa.solution_path(x, intervals=kind, seed=3, **settings), plain)


@given(series(NOISE | DEGENERATE, 200, 3000), st.integers(2, 30), st.integers(1, 12))
def test_skipping_stretches_keeps_the_head_of_the_path(x, spacing, most):
    settings = {"min_spacing": max(spacing, len(x) // 200), "max_changes": most}
    plain = plain_path(standardise(x), settings_for(len(x), **settings))
    assert np.array_equal(wcmgsa.solution_path(x, **settings), plain)


@pytest.mark.parametrize("kind", NOISE | DEGENERATE)
def test_pruned_path_equals_plain_when_long(kind):
    x = (NOISE | DEGENERATE)[kind](np.random.default_rng(1), 40_000) + np.repeat([0.0, 1], 20_000)
    plain = plain_path(standardise(x), settings_for(40_000, min_spacing=400, max_changes=1000))
    assert np.array_equal(wcmgsa.solution_path(x, min_spacing=400, max_changes=1000), plain)


@given(
    series(NOISE | {"none": DEGENERATE["none"]}), st.sampled_from(list(wcmgsa.RULES)), st.booleans(), st.integers(0, 10)
)
def test_fast_pipeline_equals_plain(x, rules, gappy, p_max):
    data, settings = standardise(x), settings_for(len(x), rules=rules, gappy=gappy, p_max=p_max)
    for fast, plain in zip(fast_wcm_gsa(data, settings), plain_wcm_gsa(data, settings), strict=True):
        assert np.array_equal(fast, plain)


@pytest.mark.parametrize("kind", NOISE)
def test_fast_pipeline_equals_plain_when_long(kind):
    data = standardise(NOISE[kind](np.random.default_rng(2), 18_000) + np.repeat([0.0, 2, 0], 6000))
    settings = settings_for(18_000)
    for fast, plain in zip(fast_wcm_gsa(data, settings), plain_wcm_gsa(data, settings), strict=True):
        assert np.array_equal(fast, plain)


@given(series(NOISE, 300))
def test_stages_compose_to_the_method(x):
    result = wcmgsa.wcm_gsa(x, rules="authors")
    models = wcmgsa.gappy_models(wcmgsa.solution_path(x, rules="authors"), whole_path=False)
    selection = wcmgsa.gsa(x, models=models, rules="authors")
    assert np.array_equal(selection.change_points, result.change_points)
    assert np.array_equal(wcmgsa.refine(x, change_points=result.change_points), result.refined)
    assert [test.passed for test in selection.trace] == [test.passed for test in result.trace]


@given(series(NOISE, 30), st.floats(-100, 100), st.floats(-1000, 1000), st.sampled_from([-1, 1]))
def test_units_origin_and_sign(x, power, origin, sign):
    for method in (wcmgsa.wcm_gsa, wcmgsa.wcm_gls):
        assert np.array_equal(method(sign * 10**power * (x + origin)).change_points, method(x).change_points)


@given(series(NOISE | DEGENERATE, 12))
def test_every_result_is_whole(x):
    for method in (wcmgsa.wcm_gsa, wcmgsa.wcm_gls):
        result = method(x)
        points, (low, high), (narrow_low, narrow_high) = result.change_points, result.confint().T, result.confint(0.5).T
        assert np.diff([0, *points, len(x)]).min() >= result.settings.min_spacing
        assert ((low >= 1) & (low <= points) & (points <= high) & (high < len(x))).all()
        assert (narrow_high - narrow_low <= high - low).all()
        assert np.allclose(result.fitted + result.residuals, x) and np.isfinite(result.jump_se).all()
        assert result.method in repr(result)


def test_threads_change_nothing(method):
    x = NOISE["counts"](np.random.default_rng(0), 250_000) + np.repeat([0, 1, 0, 2, 0], 50_000)
    one, two = method(x), method(x, threads=2)
    assert np.array_equal(one.path, two.path) and np.array_equal(one.change_points, two.change_points)
    assert len(one.change_points) == 4


def test_random_intervals_follow_their_seed(step):
    first, again, other = (wcmgsa.wcm_gsa(step, intervals="random", seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first.path, again.path) and not np.array_equal(first.path, other.path)
    assert first.change_points.tolist() == [150]
