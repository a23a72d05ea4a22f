"""How honest are the errors of `effect`? In simulation, and at made-up dates in real series."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import statsmodels.api as sm

import wcmgsa
from studies.notes import note, noted
from studies.real import periods_of
from studies.study import Rows, Run, Sizes, Study, averaged, repeated
from wcmgsa.core.compiled import Floats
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


def segmented(x: Floats, column: Floats, periods: Sequence[float]) -> tuple[float, float]:
    """The usual segmented regression: a line, the seasons and the event, with Newey and West's errors."""
    n = len(x)
    seasons = [harmonics(n, period, min(3, int(period - 1) // 2)) for period in periods]
    design = np.column_stack([column, np.ones(n), np.arange(n) / n, *seasons])
    lags = {"maxlags": int(4 * (n / 100) ** (2 / 9))}
    fit = sm.OLS(x, design, missing="drop").fit(cov_type="HAC", cov_kwds=lags)
    low, high = fit.conf_int()[0]
    return float(low), float(high)


def _effect(x: Any, at: Any, shape: str) -> wcmgsa.Effect:
    effect = wcmgsa.effect(x, at, shape=shape)
    note(estimate=effect.estimate, se=effect.se, p_value=effect.p_value)
    return effect


def _simulated(name: str, seed: int, run: int) -> Rows:
    """Whether each method's 95% interval holds the truth, and whether it is above zero."""
    n, noise, size, shape, period = DESIGNS[name]
    t, at = np.arange(n), 3 * n // 5
    column = np.asarray(t >= at if shape == "step" else (t - at).clip(0), np.float64)
    truth, season = size / column.max(), 2 * np.sin(2 * np.pi * t / period) if period else 0
    x = 4 * t / n + season + truth * column + noise(np.random.default_rng([seed, run]), n)
    coefficient, se = noted(wcmgsa.detect(x, regressors=column)).coefficients.iloc[0]
    intervals = {
        "effect": _effect(x, at, shape).confint(),
        "a regressor in detect": (coefficient - 1.96 * se, coefficient + 1.96 * se),
        "segmented regression": segmented(x, column, [period] * bool(period)),
    }
    note(intervals=list(intervals.values()))
    return [
        {"design": name, "method": method, "coverage": low <= truth <= high, "power": low > 0}
        for method, (low, high) in intervals.items()
    ]


def _simulations(sizes: Sizes) -> list[Run]:
    return [run for name in DESIGNS for run in repeated(name, sizes["runs"], _simulated, name, sizes["seed"])]


DATES = np.linspace(0.17, 0.87, 8)  # as shares of the length


@cache
def _quiet() -> dict[str, "pd.Series[float]"]:
    return {name: x for name, (x, events) in labelled.load_dated().items() if not events}


@cache
def _periods(name: str) -> Sequence[float]:
    """The seasons that `detect` finds in a quiet series, in points. The segmented regression is given these."""
    x = _quiet()[name]
    return periods_of(wcmgsa.detect(x), x.index)


def _made_up(name: str, date: int) -> Rows:
    """Whether each method is significant at 5%, at one of the dates in a quiet series."""
    x = _quiet()[name]
    at = int(DATES[date] * len(x))
    low, high = segmented(x.to_numpy(), 1.0 * (np.arange(len(x)) >= at), _periods(name))
    note(interval=[low, high])
    verdicts = {
        "effect": _effect(x, x.index[at], "step").p_value < 0.05,
        "effect, a bend": _effect(x, x.index[at], "bend").p_value < 0.05,
        "segmented regression": low * high > 0,
    }
    return [{"series": name, "method": method, "significant": is_so} for method, is_so in verdicts.items()]


def _counted(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.groupby(["series", "method"], sort=False).significant.agg(significant="sum", dates="size").reset_index()


EFFECTS = Study(
    _simulations,
    partial(averaged, by=["design", "method"]),
    ["AR(0.5)", "slow drift", "AR(0.5), a season of 12", "a bend, AR(0.5)"],
    block=20,
)
MADE_UP_DATES = Study(
    lambda sizes: [run for name in _quiet() for run in repeated(name, len(DATES), _made_up, name)],
    _counted,
    ["air_passengers", "lynx", "enso"],
    block=2,
    data="real",
)
