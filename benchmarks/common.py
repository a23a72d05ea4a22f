"""The benchmark series, the stopwatch and the report."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from wcmgsa.core.compiled import Floats
from wcmgsa.toolkit.batch import compile_ahead

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "nbs" / "guides" / "results"


def series(n: int, seed: int = 0) -> Floats:
    """Four shifts of 2 in AR(0.5) noise."""
    x = np.asarray(lfilter([1.0], [1.0, -0.5], np.random.default_rng(seed).standard_normal(n)), dtype=np.float64)
    x[n // 5 : 2 * n // 5] += 2
    x[3 * n // 5 : 4 * n // 5] += 2
    return x


def drifting(n: int, seed: int = 0) -> Floats:
    """The same on a level that is a random walk, with steps of sd 0.02."""
    return np.asarray(series(n, seed) + 0.02 * np.random.default_rng([seed, 1]).standard_normal(n).cumsum())


def teeth(n: int) -> Floats:
    """A shift of 5 every 100 points, in white noise."""
    return np.asarray(np.arange(n) // 100 % 2 * 5 + np.random.default_rng(0).standard_normal(n))


def by_the_minute(values: Floats) -> "pd.Series[float]":
    """The values a minute apart, with a trend and a daily cycle added."""
    t = np.arange(len(values))
    background = 3 * t / len(t) + 2 * np.sin(2 * np.pi * t / 1440)
    return pd.Series(values + background, pd.date_range("2020", periods=len(t), freq="min"))


def seconds(
    calls: Mapping[str, Callable[[], Any]], rounds: int, budget: float, clock: Callable[[], float] = time.process_time
) -> dict[str, float]:
    """The median time of each call, which is repeated until it has had its `rounds` or its `budget` of seconds.

    The calls take turns, so that a busy spell on the machine slows them all. The time is the processor's by default.
    """
    times: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(rounds):
        for name, call in calls.items():
            if sum(times[name]) < budget:
                began = clock()
                call()
                times[name].append(clock() - began)
    return {name: float(np.median(taken)) for name, taken in times.items()}


def python(*arguments: str, **environment: str) -> str:
    """The output of a new Python process."""
    options: dict[str, Any] = {"env": os.environ | environment, "cwd": ROOT, "check": True, "text": True}
    return str(subprocess.run([sys.executable, *arguments], stdout=subprocess.PIPE, **options).stdout)


def hardware() -> str:
    """The processor, its cores and the Python version."""
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if line.startswith("model name")] if info.exists() else []
    processor = names[0].split(": ")[1] if names else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"


def report(name: str, rows: list[dict[str, Any]]) -> None:
    """Print a table; with --save, also store it for the performance page."""
    if not rows:
        print(f"\n{name}: skipped, since its peer is not installed", flush=True)
        return
    table = pd.DataFrame(rows)
    print(f"\n{name} ({hardware()})\n{table.to_string(index=False, float_format='{:.3g}'.format)}", flush=True)
    if "--save" in sys.argv:
        RESULTS.mkdir(exist_ok=True)
        table.to_csv(RESULTS / f"{name}.csv", index=False, float_format="%.3g")
        (RESULTS / "hardware.txt").write_text(hardware() + "\n")


def run(*measures: Callable[[], list[dict[str, Any]]]) -> None:
    """Report each measure, or those named on the command line."""
    chosen = [word for word in sys.argv[1:] if word != "--save"]
    if unknown := set(chosen) - {measure.__name__ for measure in measures}:
        raise SystemExit(f"no measure {min(unknown)!r}; there are {', '.join(each.__name__ for each in measures)}")
    os.environ["TQDM_DISABLE"] = "1"
    compile_ahead()
    for measure in measures:
        if measure.__name__ in chosen or not chosen:
            report(measure.__name__, measure())
