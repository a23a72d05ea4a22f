"""Labels, numbers, axes and processes that users bring."""

import subprocess
import sys
from decimal import Decimal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import wcmgsa

Y = np.random.default_rng(0).normal(size=72) + np.repeat([0, 8], 36)
METHODS = [wcmgsa.wcm_gsa, wcmgsa.wcm_gls, wcmgsa.detect]
LABELS = {
    "financial years": pd.Index([f"{year}-{(year + 1) % 100:02}" for year in range(1950, 2022)]),
    "financial years that start as months": pd.Index([f"{year}-{(year + 1) % 100:02}" for year in range(2000, 2072)]),
    "int16": pd.Index(np.linspace(-17750, 17750, 72).astype(np.int16)),
    "int8": pd.Index(np.arange(-108, 108, 3).astype(np.int8)),
    "Int16": pd.Index(np.linspace(-17750, 17750, 72).astype(int), dtype="Int16"),
}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("kind", LABELS)
@pytest.mark.parametrize("method", METHODS)
def test_labels(method, kind):
    result = method(pd.Series(Y, LABELS[kind]))
    assert list(result.first_after) == [LABELS[kind][36]] and "1 change" in str(result)
    assert (np.diff(result.plot().lines[0].get_xdata().astype(float)) > 0).all()


def test_decimal_regressors_and_weights():
    extra = np.random.default_rng(1).uniform(1, 2, 72).round(2)
    decimals = pd.Series([Decimal(str(value)) for value in extra])
    own, usual = (wcmgsa.wcm_gls(Y, regressors=given, weights=given) for given in (decimals, extra))
    assert own.jumps.tolist() == usual.jumps.tolist() and len(own.jumps) == 1
    with pytest.raises(TypeError, match="categories"):
        wcmgsa.wcm_gls(Y, regressors=pd.Series(["1.5"] * 72))


def monitored(series):
    (monitor := wcmgsa.Monitor(series[:30])).update(series[30:])
    return monitor


DRAWN = {
    "detect": wcmgsa.wcm_gls,
    "effect": lambda series: wcmgsa.effect(series, series.index[36]),
    "shared": lambda series: wcmgsa.detect_shared(pd.DataFrame({"a": series, "b": series + Y[::-1] % 1})),
    "monitor": monitored,
}


def cut_of(ax):
    """Where the first upright line stands, in the axis' own numbers."""
    return next(lines for lines in ax.collections if hasattr(lines, "get_segments")).get_segments()[0][0, 0]


@pytest.mark.parametrize("kind", DRAWN)
@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2015", periods=72, freq="MS"),
        pd.date_range("2015", periods=72, freq="ME"),
        pd.period_range("2015", periods=72, freq="Q"),
        pd.date_range("2015", periods=72, freq="h", tz="Asia/Tokyo"),
    ],
    ids=["month starts", "month ends", "quarters", "zoned hours"],
)
def test_drawing_on_axes_that_pandas_made(kind, index):
    series = pd.Series(Y, index)
    formatter = (ax := series.plot()).xaxis.get_major_formatter()
    drawn = ax.lines[0].get_xydata()[:, 0]
    DRAWN[kind](series).plot(ax).figure.canvas.draw()
    assert drawn[35] < cut_of(ax) < drawn[36] and ax.xaxis.get_major_formatter() is formatter
    assert np.ptp(ax.get_xlim()) < 1.2 * np.ptp(drawn)


@pytest.mark.parametrize("kind", DRAWN)
def test_a_zoned_plot_shows_local_times_at_their_instants(kind):
    index = pd.date_range("2021-11-06 12:00", periods=72, freq="30min", tz="America/New_York")  # the clock goes back
    ax = DRAWN[kind](pd.Series(Y, index)).plot()
    before, after = (ax.axvline(index[at]).get_xydata()[0, 0] for at in (35, 36))
    assert before < cut_of(ax) < after and (np.diff(ax.lines[0].get_xydata()[:, 0]) > 0).all()
    assert f"{index[36]:%H:%M}" in ax.format_xdata(after)


def test_times_as_text_across_a_clock_change():
    times = pd.date_range("2021-10-30", periods=72, freq="h", tz="Europe/Berlin")
    table = pd.DataFrame({"t": [time.isoformat() for time in times], "y": Y})
    with pytest.warns(wcmgsa.DataWarning, match="UTC"):
        assert wcmgsa.detect_many(table, time="t")["y"].first_after[0] == times[36]
    with pytest.raises(ValueError, match="no ISO date, as '30/10/2021'"):
        wcmgsa.detect_many(table.assign(t=times.strftime("%d/%m/%Y")), time="t")


def test_a_batch_without_an_error_stream(monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    assert wcmgsa.detect_many([Y, -Y], progress=True).to_frame().position.tolist() == [36, 36]


def test_a_batch_inside_a_pool(tmp_path):
    (tmp_path / "pool.py").write_text("""
import multiprocessing, numpy as np, wcmgsa
def work(n_jobs):
    x = np.repeat([0.0, 8], 36)
    batch = wcmgsa.detect_many([x, -x], method=wcmgsa.wcm_gls, n_jobs=n_jobs, progress=False)
    return batch.to_frame().position.tolist()
if __name__ == "__main__":
    with multiprocessing.Pool(1) as pool:
        print(pool.map(work, [None, 2]))
""")
    done = subprocess.run([sys.executable, tmp_path / "pool.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[[36, 36], [36, 36]]\n", "")


def test_the_detector_counts_its_samples_and_names_sparse_input():
    assert wcmgsa.ShiftDetector().fit(Y).n_samples_in_ == 72
    with pytest.raises(TypeError, match="sparse"):
        wcmgsa.ShiftDetector().fit(sparse.csr_array(Y[:, None]))
