"""How often does `Monitor` ring, and how soon? In simulation, and on real series in which nothing happened."""

from collections.abc import Callable
from functools import partial
from zlib import crc32

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import wcmgsa
from studies.notes import note
from studies.study import Rows, Run, Sizes, Study, averaged, once_each, repeated
from wcmgsa.core.compiled import Floats
from wcmgsa.study.labelled import load_dated

HISTORY, BURN_IN = 500, 100
STEP_AT, WAIT = 100, 200  # the step comes this long after the history, and is then watched for so long
PERIOD = 20_000
FOCUS_THRESHOLD = 10.5  # gives about one false alarm in 20,000 independent values


def ar(innovations: Floats, phi: float) -> Floats:
    """AR(1) noise with the variance of its innovations, without its burn-in."""
    return np.asarray(lfilter([(1 - phi**2) ** 0.5], [1, -phi], innovations)[BURN_IN:])


def draw(design: str, n: int, rng: np.random.Generator) -> "pd.Series[float]":
    """Daily values whose noise has variance 1, apart from any season or drift."""
    size = n + BURN_IN
    designs: dict[str, Callable[[], Floats]] = {
        "white": lambda: rng.normal(size=n),
        "AR(0.5)": lambda: ar(rng.normal(size=size), 0.5),
        "AR(0.8)": lambda: ar(rng.normal(size=size), 0.8),
        "weekly season, AR(0.5)": lambda: ar(rng.normal(size=size), 0.5) + np.resize([0, 1, 2, 1, 0, -3, -4], n),
        "t5, AR(0.5)": lambda: ar(rng.standard_t(5, size) * 0.6**0.5, 0.5),
        "drifting level": lambda: rng.normal(size=n) + 0.1 * rng.normal(size=n).cumsum(),
        "faint drift": lambda: rng.normal(size=n) + 0.01 * rng.normal(size=n).cumsum(),
        "MA(0.8)": lambda: np.asarray(lfilter([1, 0.8], [1.64**0.5], rng.normal(size=size))[BURN_IN:]),
        "Poisson(0.5)": lambda: rng.poisson(0.5, n) / 0.5**0.5,
    }
    return pd.Series(designs[design](), pd.date_range("1970", periods=n))


DESIGNS = ["white", "AR(0.5)", "AR(0.8)", "weekly season, AR(0.5)", "t5, AR(0.5)", "drifting level"]
DESIGNS += ["faint drift", "MA(0.8)", "Poisson(0.5)"]


def ours(x: "pd.Series[float]", history: int, period: float = PERIOD) -> list[int]:
    """The positions at which `Monitor` rings."""
    monitor = wcmgsa.Monitor(x.iloc[:history], false_alarm_every=period)
    alarms = monitor.update(x.iloc[history:])
    positions = [alarm.position for alarm in alarms]
    note(threshold=monitor._wanted.threshold, positions=positions, jumps=[alarm.jump for alarm in alarms])
    return positions


def peer(name: str, x: "pd.Series[float]", history: int) -> list[int]:
    """The same for a peer, at its defaults. It reads the history too, standardised, and restarts after an alarm."""
    from changepoint_online import Focus, Gaussian
    from river.drift import ADWIN, PageHinkley

    new = {"FOCuS": lambda: Focus(Gaussian()), "ADWIN": ADWIN, "Page-Hinkley": PageHinkley}[name]
    detector, rang, past = new(), [], x.iloc[:history]
    for position, z in enumerate(((x - past.mean()) / past.std()).tolist()):
        if not np.isnan(z):
            detector.update(z)
            if detector.statistic() > FOCUS_THRESHOLD if name == "FOCuS" else detector.drift_detected:
                detector = new()
                rang.append(position)
    return [position for position in rang if position >= history]


PEERS = {name: partial(peer, name) for name in ("FOCuS", "ADWIN", "Page-Hinkley")}


def _series(design: str, n: int, seed: int, run: int) -> "pd.Series[float]":
    return draw(design, n, np.random.default_rng([seed, crc32(design.encode()), n, run]))


def _rate(design: str, method: str, alarms: list[int], period: int, length: int) -> dict[str, str | float]:
    return {"design": design, "method": method, f"false alarms in {period:,}": len(alarms) * period / length}


def _long_watch(design: str, seed: int, run: int) -> Rows:
    """False alarms over as many values as should give one."""
    return [_rate(design, "Monitor", ours(_series(design, HISTORY + PERIOD, seed, run), HISTORY), PERIOD, PERIOD)]


def _short_watch(design: str, seed: int, run: int) -> Rows:
    """False alarms in the first 2000 values, where `Monitor` is asked for one in 1000."""
    x = _series(design, HISTORY + 2000, seed, run)
    rows = [_rate(design, name, method(x, HISTORY), PERIOD, 2000) for name, method in PEERS.items()]
    return [_rate(design, "Monitor", ours(x, HISTORY, period=1000), 1000, 2000), *rows]


def _step(design: str, seed: int, run: int) -> Rows:
    """The delay for a step of 2 sds, which is infinite if there is no alarm."""
    k = HISTORY + STEP_AT
    x = _series(design, k + WAIT, seed, run) + 2 * (np.arange(k + WAIT) >= k)
    methods: dict[str, Callable[..., list[int]]] = {"Monitor": ours, **PEERS}
    delays = {name: min((at - k for at in f(x, HISTORY) if at >= k), default=np.inf) for name, f in methods.items()}
    return [{"design": design, "method": name, "delay": d, "found": d < np.inf} for name, d in delays.items()]


def _simulations(sizes: Sizes) -> list[Run]:
    return [
        run
        for design in DESIGNS
        for kind, work in {"long": _long_watch, "short": _short_watch, "step": _step}.items()
        for run in repeated(f"{design}: {kind}", sizes[kind], work, design, sizes["seed"])
    ]


def _median(delays: Floats) -> dict[str, float]:
    """The median, and as its standard error half the distance between the quantiles at 1/2 ± 1/(2√n)."""
    shares = 0.5 + np.array([-0.5, 0, 0.5]) / np.sqrt(len(delays))
    low, median, high = np.quantile(delays, shares, method="inverted_cdf").tolist()
    return {"value": median, "mc_error": (high - low) / 2 if high < np.inf else np.inf, "runs": len(delays)}


def _table(rows: pd.DataFrame) -> pd.DataFrame:
    medians = [
        {"design": design, "method": method, "metric": "median delay", **_median(group.delay.to_numpy())}
        for (design, method), group in rows.dropna(subset="delay").groupby(["design", "method"], sort=False)
    ]
    return pd.concat([averaged(rows.drop(columns="delay"), ["design", "method"]), pd.DataFrame(medians)])


def _quiet_series(name: str) -> Rows:
    """The alarms in a quiet real series, after a history of 500 values or of half of them."""
    x, _ = load_dated()[name]
    methods = {f"Monitor, {period:,}": partial(ours, period=period) for period in (1000, 10_000)} | PEERS
    history = min(HISTORY, len(x) // 2)
    counts = {method: len(alarms(x, history)) for method, alarms in methods.items()}
    return [{"series": name, "values watched": int(x.iloc[history:].count()), **counts}]


MONITOR = Study(
    _simulations,
    _table,
    ["AR(0.8): long", "AR(0.8): short", "weekly season, AR(0.5): short", "AR(0.5): step", "drifting level: step"],
    block=20,
)
QUIET_ALARMS = Study(
    lambda sizes: once_each((name for name, (_, events) in load_dated().items() if not events), _quiet_series),
    pd.DataFrame,
    ["la_cardio_mortality", "us_retail_sales"],
    block=1,
    data="real",
)
