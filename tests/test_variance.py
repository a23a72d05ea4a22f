"""Changes in the size of the noise."""

import numpy as np
import pytest
from scipy.signal import lfilter

from wcmgsa import detect, wcm_gls
from wcmgsa.proposals.variance import stretch_sds, variance_edges, within_limits


def series(seed, sizes=1.0, df=None):
    rng = np.random.default_rng(seed)
    return lfilter([1], [1, -0.6], sizes * (rng.normal(size=600) if df is None else rng.standard_t(df, 600)))


@pytest.mark.parametrize("method", [wcm_gls, detect])
@pytest.mark.parametrize("ratio", [2, 0.5])
def test_a_change_of_size_is_found_and_kept_apart(method, ratio):
    results = [method(series(seed, np.repeat([1, ratio], 300))) for seed in range(20)]
    assert sum(len(r.variance_changes) == 1 and abs(r.variance_changes[0] - 300) <= 30 for r in results) >= 17
    assert sum(len(r.change_points) > 0 for r in results) <= 3


def test_heavy_tails_are_not_a_change_of_size():
    assert sum(len(wcm_gls(series(seed, df=5)).variance_changes) > 0 for seed in range(40)) <= 2


def test_a_step_in_the_mean_is_not_a_change_of_size():
    result = wcm_gls(series(0) + np.repeat([0, 30], 300))
    assert result.change_points.tolist() == [300] and not len(result.variance_changes)


def test_a_step_in_the_quiet_part_is_judged_by_its_own_noise():
    result = wcm_gls(series(0, np.repeat([1, 10], 300)) + 3 * (np.arange(600) >= 150))
    assert len(result.change_points) == 1 and abs(result.change_points[0] - 150) <= 5


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_edges_and_sds_follow_the_units(scale):
    innovations = scale * np.random.default_rng(0).normal(size=900) * np.repeat([1, 8, 1], 300)
    edges = variance_edges(innovations, 0)
    np.testing.assert_allclose(edges, [0, 300, 600, 900], atol=5)
    np.testing.assert_allclose(stretch_sds(innovations, edges, 0) / scale, [1, 8, 1], rtol=0.15)


def test_a_silent_stretch_gets_a_finite_weight():
    innovations = np.append(np.zeros(300), np.random.default_rng(0).normal(size=100))
    edges = variance_edges(innovations, 0)
    assert (
        edges.tolist() == [0, 300, 400]
        and within_limits(np.repeat(stretch_sds(innovations, edges, 0), [300, 100]), 0).min() > 0.01
    )
    assert variance_edges(np.zeros(100), 0).tolist() == [0, 100]
