"""What wcm_gls promises beyond WCM.gSa. Its error rates are checked in the study notebooks."""

import numpy as np
import pytest
from scipy.signal import lfilter

import wcmgsa
from wcmgsa.proposals.outliers import block_starts
from wcmgsa.study import STRESS_SCENARIOS, arma_noise
from wcmgsa.study.plain import PLAIN_KINDS
from wcmgsa.study.runner import matched


@pytest.mark.parametrize("phi", [0, 0.5, 0.9])
@pytest.mark.parametrize("n", [100, 1000, 50_000])
def test_changes_ten_points_from_the_ends(n, phi):
    noise = arma_noise(ar=[phi])(np.random.default_rng(n), n)
    assert wcmgsa.wcm_gls(noise + 10 * np.repeat([1, 0, 1], [10, n - 20, 10])).change_points.tolist() == [10, n - 10]


@pytest.mark.parametrize(("count", "spacing"), [(500, 200), (800, 30)])
def test_hundreds_of_changes(count, spacing):
    x = np.repeat(np.arange(count + 1) % 2 * 6.0, spacing)
    points = wcmgsa.wcm_gls(x + arma_noise(ar=[0.4])(np.random.default_rng(0), len(x))).change_points
    assert matched(points, spacing * np.arange(1, count + 1), 3).all() and len(points) == count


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


ORDINARY = {
    "white": arma_noise(),
    "AR(0.5)": arma_noise(ar=[0.5]),
    "AR(0.99)": arma_noise(ar=[0.99]),
    "MA(-0.9)": arma_noise(ma=[-0.9]),
    "random walk": lambda rng, n: rng.normal(size=n).cumsum(),
    "t3": lambda rng, n: rng.standard_t(3, n),
    "lognormal": lambda rng, n: rng.lognormal(size=n),
    "counts": lambda rng, n: rng.poisson(0.5, n).astype(float),
    "rounded": lambda rng, n: arma_noise(ar=[0.8], sigma=0.5)(rng, n).round(),
    "held": lambda rng, n: np.repeat(rng.normal(size=n), 3)[:n],
    "rolling mean": arma_noise(ma=[1] * 6),
    "growing": lambda rng, n: rng.normal(size=n) * np.geomspace(1, 10, n),
    "outliers": lambda rng, n: rng.normal(size=n) + 20 * (rng.random(n) < 0.03),
}


@pytest.mark.parametrize("function", [wcmgsa.wcm_gls, wcmgsa.detect])
@pytest.mark.parametrize("name", ORDINARY)
def test_a_step_of_15_local_sds_is_found(name, function):
    rng = np.random.default_rng(0)
    for n in (40, 60, 100, 250, 600, 1500):
        x, k = ORDINARY[name](rng, n), int(rng.integers(20, n - 19))
        x[k:] += rng.choice([-15, 15]) * x[k - 20 : k + 20].std()
        assert np.abs(function(x).change_points - k).min(initial=n) <= 2, (n, k)


SLOW_MODE = pytest.mark.xfail(reason="a change in the rate of outliers has little evidence once the variance is fitted")


@pytest.mark.parametrize("name", [pytest.param(k, marks=[SLOW_MODE] * (k == "slow mode")) for k in PLAIN_KINDS])
def test_change_test_agrees_on_the_plain_kinds(name):
    scenario = STRESS_SCENARIOS[name]
    x = scenario.simulate(seed=0).x
    assert len(wcmgsa.wcm_gls(x, **scenario.arguments).change_points)
    assert wcmgsa.change_test(x, n_boot=19, **scenario.arguments).p_value <= 0.1


@pytest.mark.parametrize("name", ["pass/fail", "rounded readings"])
def test_p_values_are_spread_evenly_on_data_that_lie_on_a_grid(name):
    """Their mean should be 0.55, give or take 0.06. If the bootstrap series leave the grid, it is under 0.25."""
    batch = [STRESS_SCENARIOS[name].simulate(seed=seed, null=True).x for seed in range(20)]
    p_values = [wcmgsa.change_test(x, n_boot=9, seed=seed).p_value for seed, x in enumerate(batch)]
    assert 0.37 < np.mean(p_values) < 0.73


@pytest.mark.parametrize("function", [wcmgsa.wcm_gls, wcmgsa.detect])
def test_a_rolling_mean_gives_one_change_of_the_right_size(function):
    result = function(STRESS_SCENARIOS["rolling mean"].simulate(seed=1).x)
    assert result.jumps == pytest.approx([50], abs=4)


def test_weights_that_differ_from_point_to_point():
    t, z = np.arange(400), np.random.default_rng(0).normal(size=400)
    weights = np.where(t % 2, 1e-4, 1)
    result = wcmgsa.detect(z / np.sqrt(weights) + 2 * (t >= 200), weights=weights)
    assert result.change_points == pytest.approx([200], abs=6) and result.jumps == pytest.approx([2], abs=0.5)


def test_a_growing_season_is_not_taken_for_replicates():
    t = np.arange(240)
    pattern = np.tile([0, 0, 5, 5, 1, 1, 7, 7, 2, 2, -3, -3], 20) * (1 + t / 240)
    x = pattern + 0.3 * np.random.default_rng(0).normal(size=240)
    assert wcmgsa.detect(x).seasons and block_starts(x) is None


def test_shifts_that_repeat_exactly_are_reported_as_a_cycle():
    x = np.repeat(np.arange(401) % 2 * 6.0, 20) + arma_noise(ar=[0.4])(np.random.default_rng(0), 8020)
    assert "cycle of 40 steps" in repr(wcmgsa.wcm_gls(x))
    assert len(wcmgsa.wcm_gls(x, p_max=10).change_points) == 400


@pytest.mark.parametrize("function", [wcmgsa.wcm_gls, wcmgsa.detect])
def test_events_that_start_after_200_quiet_days(function):
    x = np.random.default_rng(0).poisson(0.3 * (np.arange(400) >= 200))
    assert x.sum() == 83 and function(x).change_points == pytest.approx([200], abs=10)


def test_a_step_does_not_hide_a_quick_season():
    t = np.arange(5000)
    x = np.random.default_rng(0).normal(size=5000) + 3 * (t >= 2003) + np.sin(2 * np.pi * t / 7.31)
    assert wcmgsa.detect(x).seasons == pytest.approx((7.31,), abs=0.01)


def test_the_ringing_after_one_large_innovation_is_no_short_stay():
    for seed in range(10):
        innovations = np.random.default_rng(seed).normal(size=1000)
        innovations[500] = 14
        assert not len(wcmgsa.wcm_gls(lfilter([1], [1, 1, 0.7, 0.1], innovations)).change_points), seed
