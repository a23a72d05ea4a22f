"""A user's own shape, noise and penalty give a full result, and bad ones a clear error."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.signal import lfilter

import wcmgsa
from wcmgsa.fast.filters import levinson
from wcmgsa.fast.scan import project, scan
from wcmgsa.gls.shapes import scan_shape
from wcmgsa.results.report import as_json
from wcmgsa.study import arma_noise

T, Z = np.arange(400), np.random.default_rng(0).normal(size=400)


class Made(wcmgsa.Shape):
    def __init__(self, function, name="made"):
        self.function, self.own_name = function, name

    @property
    def name(self):
        return self.own_name

    def columns(self, since):
        return self.function(since)


def decay(rate):
    return Made(lambda since: np.exp(-since / rate), "decay")


class MovingAverage(wcmgsa.Noise):
    n_parameters = 1

    def __init__(self, scale=1.0):
        self.scale = scale

    def fit(self, residuals, steps, weights):
        grid = np.linspace(-0.95, 0.95, 39)
        self.theta = min(grid, key=lambda theta: np.sum(lfilter([1], [1, theta], residuals) ** 2))
        self.log_det = -2 * len(residuals) * np.log(self.scale)
        return self

    def whiten(self, values):
        return self.scale * lfilter([1], [1, self.theta], values)


@pytest.mark.parametrize("function", [wcmgsa.wcm_gls, wcmgsa.detect])
@pytest.mark.parametrize("rate", [2, 15])
def test_a_pulse_that_decays(function, rate):
    signal = 12 * np.exp(-(T - 100) / rate, where=T >= 100, out=np.zeros(400)) + 4 * (T >= 300)
    result = function(Z + signal, shapes=[*wcmgsa.SHAPES, decay(rate)])
    assert (result.kinds, result.change_points[0]) == (["decay", "step"], 100) and not len(result.outliers)
    assert (np.abs(result.jumps - [12, 4]) < 3 * result.jump_se).all() and result.confint()[0].tolist() == [100, 100]
    assert np.abs(result.fitted - signal).max() < 2 and not result.diagnose()
    again = pickle.loads(pickle.dumps(result))  # though the shape holds a lambda
    assert "decay" in repr(again) and as_json(again)["kinds"] == result.kinds
    assert again.plot(Figure().subplots()).has_data()


def test_a_shape_with_two_columns_and_no_others():
    wave = Made(lambda since: [np.cos(since / 3) * 0.98**since, np.sin(since / 3) * 0.98**since])
    x = Z + np.pad(np.dot([8, -3], wave.columns(T[:250])), (150, 0))
    result = wcmgsa.wcm_gls(x, shapes=wave)
    assert result.change_points.tolist() == [150] and result.jumps == pytest.approx([8], abs=1)


@pytest.mark.parametrize("sloped", [False, True])
def test_the_scan_of_any_shape_agrees_with_the_kernel(sloped):
    filters, roots = levinson(np.array([0.6, -0.2])), np.random.default_rng(1).uniform(0.5, 2, 400)
    basis = project(Z, 1.0 * T, filters, roots, sloped)
    columns = [np.ones_like, lambda since: since, lambda since: [np.ones_like(since), since]]
    for kernel, own in zip(scan(basis, 1.0 * T, filters, roots, True), columns, strict=True):
        assert np.allclose(scan_shape(Made(own), basis, filters, roots)[20:-20], kernel[20:-20], rtol=0.01, atol=1e-3)


def test_names_choose_among_the_shapes_built_in(run, tmp_path):
    x = Z + 20 * np.clip((T - 185) / 30, 0, 1) + 30 * (T == 50)
    assert wcmgsa.wcm_gls(x).kinds == ["ramp"] and set(wcmgsa.wcm_gls(x, shapes=["step", "pulse"]).kinds) == {"step"}
    assert 50 in wcmgsa.wcm_gls(x).outliers and not len(wcmgsa.wcm_gls(x, shapes=["step", "ramp"]).outliers)
    assert wcmgsa.detect(x, shapes=["bend", "pulse"]).kinds == ["bend", "bend"]
    assert wcmgsa.ShiftDetector("auto", shapes=["bend", "pulse"]).fit(x).result_.kinds == ["bend", "bend"]
    np.savetxt(tmp_path / "x.csv", x)
    assert run(tmp_path / "x.csv", "--method", "auto", "--shape", "bend", "--shape", "pulse")[1].count(" bend ") == 2


@pytest.mark.parametrize("scale", [1, 50])
def test_moving_average_noise_pays_for_one_parameter(scale):
    x = arma_noise(ma=[-0.9])(np.random.default_rng(0), 400) + 0.3 * (T >= 200)
    noise = MovingAverage(scale)
    result = wcmgsa.wcm_gls(x, noise=noise)
    assert result.change_points == pytest.approx([200], abs=5) and result.sigma == pytest.approx(1, rel=0.1)
    assert result.confint()[0, 0] <= 200 <= result.confint()[0, 1] and not hasattr(noise, "theta")
    least = [min(visit.robust_score for visit in each.trace) for each in (result, wcmgsa.wcm_gls(x))]
    assert least[0] < least[1] - 10 and "noise=MovingAverage" in repr(pickle.loads(pickle.dumps(result)))


def test_all_three_at_once():
    class Schwarz(wcmgsa.Penalty):
        def __call__(self, found):
            return (found.n_columns + 1) * np.log(found.n)

    x = arma_noise(ma=[0.6])(np.random.default_rng(0), 400) + np.pad(10 * np.exp(-T[:250] / 10), (150, 0)) + T / 50
    result = wcmgsa.detect(x, shapes=["step", decay(10)], noise=MovingAverage(), penalty=Schwarz())
    assert (result.change_points.tolist(), result.kinds, result.trend) == ([150], ["decay"], "linear")


def broken(**parts):
    return type("Broken", (MovingAverage,), parts)()


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"shapes": "kink"}, ValueError, "those built in are"),
        ({"shapes": []}, ValueError, "at least one"),
        ({"shapes": "pulse"}, ValueError, "at least one"),
        ({"shapes": "bend"}, ValueError, "rules out"),
        ({"shapes": Made}, TypeError, "instances"),
        ({"shapes": Made(np.ones_like, "step")}, ValueError, "choose another"),
        ({"shapes": Made(lambda since: since[1:])}, ValueError, "'made' must give columns"),
        ({"shapes": Made(lambda since: since * np.nan)}, ValueError, "finite"),
        ({"noise": MovingAverage}, TypeError, "noise must be"),
        ({"noise": broken(fit=lambda *_: None)}, TypeError, "must return the fitted"),
        ({"noise": broken(whiten=lambda _, values: values[1:])}, ValueError, "400 finite"),
        ({"noise": broken(whiten=lambda _, values: values - values.mean())}, ValueError, "those before it"),
        ({"noise": broken(n_parameters=None)}, ValueError, "n_parameters must be"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_parts(options, error, message):
    with pytest.raises(error, match=message):
        wcmgsa.wcm_gls(Z, **options)
