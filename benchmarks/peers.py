"""`make bench`: the methods against their peers, on one thread, and the first call against a later one."""

import copy
import re
import resource
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import fastcpd
import numpy as np
import pandas as pd
import Rbeast
import ruptures
from changepoint_online import Focus, Gaussian
from skchange.detectors import SeededBinarySegmentation

import wcmgsa
from benchmarks.common import by_the_minute, drifting, python, run, seconds, series
from wcmgsa.core.checks import standardise
from wcmgsa.method.gsa import plain_wcm_gsa
from wcmgsa.method.rules import settings_for

Rows = list[dict[str, Any]]


def _rbeast(x: Any) -> Any:
    trend = Rbeast.beast(x, season="none", mcmc_seed=1, quiet=True, print_param=False, print_warning=False).trend
    return trend.cp[trend.cpPr > 0.5]


METHODS: dict[str, Callable[[Any], Any]] = {
    "wcm_gsa": wcmgsa.wcm_gsa,
    "wcm_gls": wcmgsa.wcm_gls,
    "detect": wcmgsa.detect,
    "fastcpd": lambda x: fastcpd.detect_mean(np.asarray(x)).cp_set,
    "Rbeast": _rbeast,
    "skchange": lambda x: SeededBinarySegmentation().fit_predict(x[:, None]),
    "ruptures": lambda x: ruptures.KernelCPD("linear").fit(x).predict(pen=2 * np.log(len(x)))[:-1],
    "plain wcm_gsa": lambda x: plain_wcm_gsa(standardise(x), settings_for(len(x))).points,
    "numpy.cumsum": lambda x: np.cumsum(x)[:0],
}


def _race(names: list[str], batch: list[Any], against: str, budget: float) -> Rows:
    """Each method's time for one series, alone and with its result printed, and both over the time of `against`."""
    printing: dict[str, list[float]] = {name: [] for name in names}
    counts: dict[str, float] = {}

    def fit(name: str) -> None:
        found = [METHODS[name](x) for x in batch]
        counts[name] = np.median([len(getattr(each, "change_points", each)) for each in found])
        if isinstance(found[0], wcmgsa.Result) and sum(printing[name]) < budget:
            began = time.process_time()
            for result in found:
                str(result)
            printing[name].append(time.process_time() - began)

    def without_printing() -> float:
        return time.process_time() - sum(map(sum, printing.values()))

    for name in names:
        str(METHODS[name](series(400)))  # imports, and the peers' own compiling
    times = seconds({name: partial(fit, name) for name in names}, 15, budget, without_printing)
    rows = []
    for name, taken in times.items():
        both = np.array([taken, taken + np.median(printing[name] or np.nan)])
        figures = *(1e3 * both / len(batch)), *(both / times[against]), round(counts[name])
        columns = "ms", "ms, printed", "ratio", "ratio, printed", "changes"
        rows.append({"n": len(batch[0]), "method": name, **dict(zip(columns, figures, strict=True))})
    return rows


def peers() -> Rows:
    """Steps on a flat level. The ratio is to fastcpd. The slowest methods stop at 100,000 points."""
    quick = ["wcm_gsa", "wcm_gls", "detect", "fastcpd", "numpy.cumsum"]
    every = [*quick, "skchange", "ruptures", "plain wcm_gsa"]
    return [
        *_race(every, [series(10**3, seed) for seed in range(10)], "fastcpd", 1),
        *_race(every, [series(10**5)], "fastcpd", 1.5),
        *_race(quick, [series(10**6)], "fastcpd", 5),
    ]


def short() -> Rows:
    """detect against Rbeast, which also weighs steps against trends. The ratio is to detect."""
    batches = ([series(n, seed) for seed in range(5)] for n in (400, 1000))
    return [row for batch in batches for row in _race(["detect", "Rbeast"], batch, "detect", 2)]


def long() -> Rows:
    """Steps on a trend and a daily cycle, with a drifting level and without. The ratio is to fastcpd."""
    return [
        {"level": level, **row}
        for level, make in (("steady", series), ("drifting", drifting))
        for n in (10**5, 10**6)
        for row in _race(["detect", "fastcpd"], [by_the_minute(make(n))], "fastcpd", 6)
    ]


def _x13(program: str, x: "pd.Series[float]") -> list[str]:
    """The level shifts that X-13ARIMA-SEATS finds, with its automatic choice of transform, model and outliers."""
    data = "\n".join(f"{value:.5f}" for value in x)
    spec = f"series{{start=2000.01 period=12 data=(\n{data})}}\ntransform{{function=auto}}\nautomdl{{}}\noutlier{{}}\n"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "x.spc").write_text(spec)
        subprocess.run([program, "x", "-s"], cwd=folder, check=True, capture_output=True)
        return re.findall(r"(?m)^AutoOutlier\$LS(\S+):", Path(folder, "x.udg").read_text())


def _with_children() -> float:
    return time.process_time() + _in_children()


def monthly() -> Rows:
    """Four steps of 6 on a trend and a yearly season, against X-13ARIMA-SEATS if x13as_ascii is on the PATH."""
    if (program := shutil.which("x13as_ascii")) is None:
        return []
    methods: dict[str, Callable[[Any], Any]] = {
        "detect": lambda x: wcmgsa.detect(x).change_points,
        "X-13": partial(_x13, program),
    }
    rows = []
    for n in (120, 480):
        t, months = np.arange(n), pd.date_range("2000", periods=n, freq="MS")
        background = 100 + t / 20 + 5 * np.sin(t * np.pi / 6) + 4 * (5 * t // n % 2)
        batch = [pd.Series(background + series(n, seed), months) for seed in range(5)]
        counts = {name: [len(method(x)) for x in batch] for name, method in methods.items()}
        calls = {name: partial(_on_each, method, batch) for name, method in methods.items()}
        times = seconds(calls, 7, 3, _with_children)
        for name, taken in times.items():
            figures = {"ms": 1e3 * taken / len(batch), "ratio": taken / times["detect"]}
            rows.append({"n": n, "method": name, **figures, "changes": round(np.median(counts[name]))})
    return rows


def _on_each(call: Callable[[Any], Any], inputs: Any) -> None:
    for each in inputs:
        call(each)


def monitor() -> Rows:
    """Values a second, over 20,000 without a change. The ratio is to FOCuS, whose statistic is read after each."""
    x = series(200_000)[:20_500]
    fitted, values = wcmgsa.Monitor(x[:500]), x[500:].tolist()

    def focus() -> None:
        detector = Focus(Gaussian())
        for value in values:
            detector.update(value)
            detector.statistic()

    calls = {
        "FOCuS": focus,
        "Monitor, one at a time": lambda: _on_each(copy.deepcopy(fitted).update, values),
        "Monitor, in a batch": lambda: copy.deepcopy(fitted).update(x[500:]),
    }
    times = seconds(calls, 9, 4)
    return [
        {"method": name, "values a second": len(values) / taken, "ratio": times["FOCuS"] / taken}
        for name, taken in times.items()
    ]


def effect() -> Rows:
    """effect at the first step, printed and so with its placebo check. The ratio is to detect."""
    rows = []
    for n in (200, 1000, 10_000):
        batch = [series(n, seed) for seed in range(5)]
        measured = partial(_on_each, lambda x: str(wcmgsa.effect(x, len(x) // 5)), batch)
        measured()
        times = seconds({"effect": measured, "detect": partial(_on_each, wcmgsa.detect, batch)}, 7, 3)
        rows.append({"n": n, "ms": 1e3 * times["effect"] / len(batch), "ratio": times["effect"] / times["detect"]})
    return rows


def _in_children() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def first_call() -> Rows:
    """A new process that fits, prints and plots, with numba's cache empty and with it full."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        np.save(f"{folder}/x.npy", series(3000))
        script = f"import numpy, wcmgsa; r = wcmgsa.{{}}(numpy.load('{folder}/x.npy')); print(r); r.plot()"
        tasks = {
            "the command, 100 points": ("-m", "wcmgsa", "examples/nile.csv", "--plot", f"{folder}/nile.png"),
            **{f"{name}, 3000 points": ("-c", script.format(name)) for name in ("wcm_gsa", "detect")},
        }
        for task, arguments in tasks.items():
            warm = partial(python, *arguments, MPLBACKEND="Agg")
            taken = seconds({"cold": partial(warm, NUMBA_CACHE_DIR=folder), "warm": warm}, 3, 4, _in_children)
            figures = {"seconds, empty cache": taken["cold"], "seconds, full cache": taken["warm"]}
            rows.append({"task": task, **figures, "ratio": taken["cold"] / taken["warm"]})
    return rows


if __name__ == "__main__":
    run(peers, short, long, monthly, monitor, effect, first_call)
