"""`make bench`: the methods against their peers, on one thread, and the first call against a later one."""

import resource
import tempfile
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import fastcpd
import numpy as np
import Rbeast
import ruptures
from skchange.detectors import SeededBinarySegmentation

import wcmgsa
from benchmarks.common import by_the_minute, python, run, seconds, series
from wcmgsa.core.checks import standardise
from wcmgsa.method.pipeline import plain_wcm_gsa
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
    """Steps on a trend and a daily cycle. The ratio is to fastcpd."""
    batches = ([by_the_minute(series(n))] for n in (10**5, 10**6))
    return [row for batch in batches for row in _race(["detect", "fastcpd"], batch, "fastcpd", 6)]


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
    run(peers, short, long, first_call)
