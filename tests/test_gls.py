"""What wcm_gls promises beyond WCM.gSa. Its error rates are checked in the exam notebooks."""

import numpy as np
import pytest

import wcmgsa
from wcmgsa.study import arma_noise


@pytest.mark.parametrize("phi", [0, 0.5, 0.9])
@pytest.mark.parametrize("n", [100, 1000, 50_000])
def test_changes_ten_points_from_the_ends(n, phi):
    noise = arma_noise(ar=[phi])(np.random.default_rng(n), n)
    assert wcmgsa.wcm_gls(noise + 10 * np.repeat([1, 0, 1], [10, n - 20, 10])).change_points.tolist() == [10, n - 10]


@pytest.mark.parametrize(("count", "spacing"), [(500, 200), (800, 30), (400, 20)])
def test_hundreds_of_changes(count, spacing):
    x = np.repeat(np.arange(count + 1) % 2 * 6.0, spacing)
    points = wcmgsa.wcm_gls(x + arma_noise(ar=[0.4])(np.random.default_rng(0), len(x))).change_points
    assert len(points) == count and np.abs(points - spacing * np.arange(1, count + 1)).max() <= 3


def test_one_wild_value_neither_hides_nor_makes_a_change(step):
    step[40] = 1e7
    assert wcmgsa.wcm_gls(step).change_points.tolist() == [150]


def test_trace_marks_the_answer(step):
    result = wcmgsa.wcm_gls(step)
    assert [visit.n_changes for visit in result.trace if visit.chosen] == [1]
    assert [visit.n_changes for visit in result.trace] == [len(model) for model in result.models]


def test_noise_and_jump_error_allow_for_correlation(method):
    x = arma_noise(ar=[0.7], sigma=2)(np.random.default_rng(0), 20_000) + np.repeat([0, 50], 10_000)
    result = method(x)
    assert result.ar == pytest.approx([0.7], abs=0.02) and result.sigma == pytest.approx(2, rel=0.03)
    assert result.jump_se[0] == pytest.approx(2 / 0.3 * np.sqrt(2 / 10_000), rel=0.1)


def test_change_test_is_seeded(step):
    assert wcmgsa.change_test(step, n_boot=99).p_value == 0.01
    first, again, other = (wcmgsa.change_test(step[:150], n_boot=30, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first.null, again.null) and not np.array_equal(first.null, other.null)


@pytest.mark.parametrize("stuck", [100, 500, 900])
def test_a_stuck_stretch_invites_no_changes_in_the_rest(stuck):
    batch = [np.append(np.zeros(stuck), 5 + np.random.default_rng(seed).normal(size=100)) for seed in range(40)]
    assert sum(wcmgsa.wcm_gls(x).change_points.tolist() == [stuck] for x in batch) >= 34
