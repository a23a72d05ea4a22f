"""How honest are the errors of `effect`? In simulation, and at made-up dates in real series."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import statsmodels.api as sm

import wcmgsa
from wcmgsa.core.compiled import Floats
from wcmgsa.core.parallel import run_jobs
from wcmgsa.study import arma_noise, labelled
from wcmgsa.study.backgrounds import harmonics

Noise = Callable[[np.random.Generator, int], Floats]


class Design(NamedTuple):
    """A series with an event at 60% of its length. The event is a step of `size`, or a bend that rises by as much."""

    n: int
    noise: Noise
    size: float
    shape: str = "step"
    period: int = 0


def _drifting(sd: float) -> Noise:
    return lambda rng, n: rng.normal(size=n) + sd * rng.normal(size=n).cumsum()


def _ar(phi: float) -> Noise:
    """With a variance of 1."""
    return lambda rng, n: np.asarray(np.sqrt(1 - phi**2) * arma_noise(ar=[phi])(rng, n))


DESIGNS = {
    "white": Design(200, _ar(0), 2),
    "AR(0.5)": Design(200, _ar(0.5), 2),
    "AR(0.9)": Design(200, _ar(0.9), 2),
    "AR(0.5), n = 60": Design(60, _ar(0.5), 2),
    "t3": Design(200, lambda rng, n: rng.standard_t(3, n) / np.sqrt(3), 2),
    "slow drift": Design(300, _drifting(0.1), 2),
    "fast drift": Design(300, _drifting(0.3), 2),
    "random walk": Design(200, lambda rng, n: rng.normal(size=n).cumsum(), 4),
    "AR(0.5), a season of 12": Design(200, _ar(0.5), 2, period=12),
    "a bend, AR(0.5)": Design(200, _ar(0.5), 6, "bend"),
    "a bend, slow drift": Design(300, _drifting(0.1), 10, "bend"),
}


def segmented(x: Floats, column: Floats, periods: list[float]) -> tuple[float, float]:
    """The usual segmented regression: a line, the seasons and the event, with Newey and West's errors."""
    n = len(x)
    seasons = [harmonics(n, period, min(3, int(period - 1) // 2)) for period in periods]
    design = np.column_stack([column, np.ones(n), np.arange(n) / n, *seasons])
    lags = {"maxlags": int(4 * (n / 100) ** (2 / 9))}
    fit = sm.OLS(x, design, missing="drop").fit(cov_type="HAC", cov_kwds=lags)
    low, high = fit.conf_int()[0]
    return float(low), float(high)


def _simulated(name: str, runs: int, seed: int) -> list[dict[str, Any]]:
    n, noise, size, shape, period = DESIGNS[name]
    t, at, rows = np.arange(n), 3 * n // 5, []
    column = np.asarray(t >= at if shape == "step" else (t - at).clip(0), np.float64)
    truth = size / column.max()
    for run in range(runs):
        season = 2 * np.sin(2 * np.pi * t / period) if period else 0
        x = 4 * t / n + season + truth * column + noise(np.random.default_rng([seed, run]), n)
        coefficient, se = wcmgsa.detect(x, regressors=column).coefficients.iloc[0]
        intervals = {
            "effect": wcmgsa.effect(x, at, shape=shape).confint(),
            "a regressor in detect": (coefficient - 1.96 * se, coefficient + 1.96 * se),
            "segmented regression": segmented(x, column, [period] * bool(period)),
        }
        for method, (low, high) in intervals.items():
            rows.append({"design": name, "method": method, "coverage": low <= truth <= high, "power": low > 0})
    return rows


def effects(runs: int, seed: int, n_jobs: int = 1, progress: bool = False) -> pd.DataFrame:
    """For each design and method: how often the 95% interval holds the truth, and how often it is above zero."""
    calls = [partial(_simulated, name, runs, seed) for name in DESIGNS]
    table = pd.DataFrame([row for rows in run_jobs(calls, [1] * len(calls), "case", n_jobs, progress) for row in rows])
    return table.groupby(["design", "method"], sort=False).mean().assign(runs=runs).reset_index()


def _made_up(name: str, x: Any, shares: Floats) -> list[dict[str, Any]]:
    rows, t = [], np.arange(len(x))
    with warnings.catch_warnings(action="ignore", category=wcmgsa.DataWarning):  # of the missing values
        seasons = wcmgsa.detect(x).seasons
        periods = [s if not isinstance(s, str) else _DAYS[s] / _step_in_days(x.index) for s in seasons]
        for at in (shares * len(x)).astype(int):
            column = 1.0 * (t >= at)
            coefficient, se = wcmgsa.detect(x, regressors=column).coefficients.iloc[0]
            low, high = segmented(x.to_numpy(), column, periods)
            verdicts = {
                "effect": wcmgsa.effect(x, x.index[at]).p_value < 0.05,
                "effect, a bend": wcmgsa.effect(x, x.index[at], shape="bend").p_value < 0.05,
                "a regressor in detect": abs(coefficient) > 1.96 * se,
                "segmented regression": low * high > 0,
            }
            rows += [{"series": name, "method": method, "significant": is_so} for method, is_so in verdicts.items()]
    return rows


_DAYS = {"day": 1, "week": 7, "month": 30.44, "year": 365.25}


def _step_in_days(index: Any) -> float:
    if index.dtype.kind != "M":
        return float(np.median(np.diff(index)) * _DAYS["year"])
    return float((index[-1] - index[0]) / pd.Timedelta(days=1) / (len(index) - 1))


def made_up_dates(n_jobs: int = 1, progress: bool = False, **how: Any) -> pd.DataFrame:
    """How often each method is significant at 5%, at eight dates in each of the quiet real series."""
    quiet = {name: x for name, (x, events) in labelled.load_dated().items() if not events}
    calls = [partial(_made_up, name, x, np.linspace(0.17, 0.87, 8)) for name, x in quiet.items()]
    table = pd.DataFrame([row for rows in run_jobs(calls, [1] * len(calls), "case", n_jobs, progress) for row in rows])
    return (
        table.groupby(["series", "method"], sort=False).significant.agg(significant="sum", dates="size").reset_index()
    )
