"""WCM.gSa with a contrast of the user's."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.stats import rankdata

import wcmgsa
from wcmgsa.study import SCENARIOS

RNG = np.random.default_rng(0)
SERIES = {name: SCENARIOS[name].simulate(seed=2).x for name in ("M2", "M6", "M12")} | {
    "counts": RNG.poisson(np.repeat([0.3, 3, 0.3], 70)),
    "noise-free": np.repeat([0.1, 0.7, 0.3], 60),
    "cancelling": np.concatenate([[1.0, -1], np.zeros(98), np.ones(100)]),
    "constant": np.ones(100),
    "huge": 1e200 * (RNG.normal(size=120) + np.repeat([0, 5], 60)),
}


def rank_cusum(stretch):
    return wcmgsa.cusum(rankdata(stretch) / len(stretch))


@pytest.mark.parametrize("name", SERIES)
@pytest.mark.parametrize("options", [{}, {"rules": "paper"}, {"rules": "authors", "intervals": "random"}], ids=str)
def test_the_cusum_gives_the_usual_answers(name, options):
    x = SERIES[name]
    usual, own = wcmgsa.wcm_gsa(x, **options), wcmgsa.wcm_gsa(x, contrast=wcmgsa.cusum, **options)
    assert own.change_points.tolist() == usual.change_points.tolist()
    assert own.refined.tolist() == usual.refined.tolist()
    assert list(map(list, own.models)) == list(map(list, usual.models))
    np.testing.assert_allclose(own.path, usual.path, rtol=1e-8)
    np.testing.assert_array_equal(wcmgsa.solution_path(x, contrast=wcmgsa.cusum, **options), own.path)


def test_a_short_series():
    x = RNG.normal(size=14) + np.repeat([0, 9], 7)
    assert wcmgsa.wcm_gsa(x, contrast=wcmgsa.cusum).change_points.tolist() == [7]


def test_the_contrast_decides_the_path_and_the_refinement(step):
    step[220] = 2000
    assert abs(wcmgsa.solution_path(step)[0, 1] - 220) <= 21
    assert wcmgsa.solution_path(step, contrast=rank_cusum)[0, 1] == 150
    step[220] = 8

    def late(stretch):
        return np.roll(wcmgsa.cusum(stretch), 2)

    result = wcmgsa.wcm_gsa(step, contrast=late)
    assert result.change_points.tolist() == result.refined.tolist() == [152]


def test_the_result_is_whole(step):
    x = pd.Series(step, pd.date_range("2020", periods=300)).where(np.arange(300) != 7)
    with pytest.warns(wcmgsa.DataWarning):
        result = pickle.loads(pickle.dumps(wcmgsa.wcm_gsa(x, contrast=lambda stretch: rank_cusum(stretch))))
    assert result.first_after[0] == x.index[150] and result.confint().tolist() == [[150, 150]]
    assert "contrast=given" in str(result)
    assert result.trace and result.plot_path().get_ylabel() == "log |contrast|"


def test_a_contrast_may_be_undefined_at_the_ends(step):
    def inner(stretch):
        return np.pad(wcmgsa.cusum(stretch)[2:-2], 2, constant_values=np.nan)

    assert wcmgsa.wcm_gsa(step, contrast=inner).refined.tolist() == [150]


@pytest.mark.parametrize(
    ("contrast", "error", "message"),
    [
        ("rank", TypeError, "contrast must be a function"),
        (np.cumsum, ValueError, r"splits of x\[\d+:\d+\], but returned float64 of shape"),
        (lambda stretch: None, ValueError, "returned object"),
        (lambda stretch: np.diff(stretch) * np.nan, ValueError, "missing or infinite on x"),
        (lambda stretch: stretch.sort(), ValueError, "read-only"),
    ],
)
@pytest.mark.parametrize("function", [wcmgsa.wcm_gsa, wcmgsa.solution_path])
def test_a_bad_contrast_is_named(function, step, contrast, error, message):
    with pytest.raises(error, match=message):
        function(step, contrast=contrast)
    assert step.flags.writeable
