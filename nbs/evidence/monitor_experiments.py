"""The studies behind the page on `Monitor`. `experiments.py` runs them."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any
from zlib import crc32

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import wcmgsa
from wcmgsa.core.compiled import Floats
from wcmgsa.core.parallel import run_jobs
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
    with warnings.catch_warnings(action="ignore", category=wcmgsa.DataWarning):
        monitor = wcmgsa.Monitor(x.iloc[:history], false_alarm_every=period)
    return [alarm.position for alarm in monitor.update(x.iloc[history:])]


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


def _one_design(design: str, runs: int, seed: int) -> list[tuple[Any, ...]]:
    def series(n: int, count: int) -> list["pd.Series[float]"]:
        return [draw(design, n, np.random.default_rng([seed, crc32(design.encode()), n, run])) for run in range(count)]

    rows: list[tuple[Any, ...]] = []
    quiet: list[tuple[str, Callable[..., list[int]], int, int]] = [("Monitor", ours, PERIOD, PERIOD)]
    quiet += [
        ("Monitor", partial(ours, period=1000), 1000, 2000),
        *((name, f, PERIOD, 2000) for name, f in PEERS.items()),
    ]
    for name, method, period, length in quiet:
        count = max(runs // 10, 1)
        alarms = sum(len(method(x, HISTORY)) for x in series(HISTORY + length, count))
        rows.append((design, name, f"false alarms in {period:,}", alarms * period / (count * length), count))
    k = HISTORY + STEP_AT
    stepped = [x + 2 * (np.arange(len(x)) >= k) for x in series(k + WAIT, max(runs // 2, 1))]
    methods: dict[str, Callable[..., list[int]]] = {"Monitor": ours, **PEERS}
    for name, method in methods.items():
        delays = [min((at - k for at in method(x, HISTORY) if at >= k), default=np.inf) for x in stepped]
        rows.append((design, name, "median delay", np.median(delays), len(delays)))
        rows.append((design, name, "found", np.isfinite(delays).mean(), len(delays)))
    return rows


def monitor(runs: int, seed: int, n_jobs: int, progress: bool, designs: list[str] = DESIGNS) -> pd.DataFrame:
    """False alarms, on a tenth of the runs; and the delay for a step of 2 sds, on half of them."""
    calls = [partial(_one_design, design, runs, seed) for design in designs]
    rows = [row for part in run_jobs(calls, [1] * len(calls), "design", n_jobs, progress) for row in part]
    return pd.DataFrame(rows, columns=["design", "method", "metric", "value", "runs"])


def replays(**how: Any) -> pd.DataFrame:
    """The alarms in each quiet real series, after a history of 500 values or of half of them."""
    methods = {f"Monitor, {period:,}": partial(ours, period=period) for period in (1000, 10_000)} | PEERS
    rows = []
    for name, (x, events) in load_dated().items():
        if not events:
            history = min(HISTORY, len(x) // 2)
            counts = {method: len(alarms(x, history)) for method, alarms in methods.items()}
            rows.append({"series": name, "values watched": int(x.iloc[history:].count()), **counts})
    return pd.DataFrame(rows)
