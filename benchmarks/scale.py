"""`make scale`: growth, memory, awkward inputs, workers, a cluster and big files. Needs Linux."""

import json
import os
import signal
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from distributed import Client
from joblib import parallel_config

import wcmgsa
from benchmarks.common import python, run, seconds, series, teeth
from benchmarks.growth import CASES, measure

Rows = list[dict[str, Any]]
METHODS: dict[str, Callable[..., Any]] = {"wcm_gsa": wcmgsa.wcm_gsa, "wcm_gls": wcmgsa.wcm_gls, "detect": wcmgsa.detect}
# The method, the length and the number of series: a second or two of work each.
WORKLOADS = (
    *(("wcm_gsa", 100, 20_000), ("wcm_gsa", 1000, 10_000), ("wcm_gsa", 20_000, 600), ("wcm_gsa", 10**5, 200)),
    *(("wcm_gls", 1000, 150), ("wcm_gls", 10**5, 30), ("detect", 1000, 50), ("detect", 10**5, 10)),
)


def growth() -> Rows:
    """Time and memory when the series grows tenfold."""
    runs = [(case, str(n)) for case, (_, _, lengths) in CASES.items() for n in lengths]
    return [json.loads(python("-m", measure.__module__, *arguments)) for arguments in runs]


def many_changes() -> Rows:
    """A step every 100 points, against four steps in as many points. The noise is white, so its order should be 1."""
    rows = []
    for name in ("wcm_gls", "detect"):
        for n in (200_000, 10**6):
            many, four = partial(METHODS[name], teeth(n)), partial(METHODS[name], series(n))
            result, taken = many(), seconds({"many": many, "four": four}, 5, 4)
            found = {"true changes": n // 100 - 1, "found": len(result.change_points), "AR order": len(result.ar)}
            rows.append(
                {"method": name, "n": n, **found, "seconds": taken["many"], "ratio": taken["many"] / taken["four"]}
            )
    return rows


def _shared(count: int) -> Any:
    return wcmgsa.detect_shared(np.column_stack([series(300, seed) for seed in range(count)]))


def _with_regressors(count: int) -> Any:
    regressors = np.random.default_rng(1).standard_normal((2000, count))
    return wcmgsa.detect(series(2000) + regressors.sum(axis=1), regressors=regressors)


def width() -> Rows:
    """Time for ten times the series of 300 rows, or the regressors of 2000 points."""
    rows = []
    for case, call, counts in (("series", _shared, (5, 50, 500)), ("regressors", _with_regressors, (1, 10, 100))):
        call(counts[0])
        taken = list(seconds({str(count): partial(call, count) for count in counts}, 5, 3).values())
        growths = np.nan, *(np.divide(taken[1:], taken[:-1]))
        columns = "count", "seconds", "growth from a tenth"
        rows += [
            {"of": case, **dict(zip(columns, row, strict=True))} for row in zip(counts, taken, growths, strict=True)
        ]
    return rows


def _seconds_to_stop(call: Callable[[], Any]) -> float:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job starts with Ctrl-C ignored
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    began = time.perf_counter()
    with suppress(KeyboardInterrupt):
        call()
        time.sleep(1)
    return time.perf_counter() - began - 0.2


def threads() -> Rows:
    """wcm_gsa on ten million points, by the wall clock: a second thread, and the wait after Ctrl-C."""
    fit = partial(wcmgsa.wcm_gsa, series(10**7))
    taken = seconds({"one": fit, "two": partial(fit, threads=2)}, 7, 5, time.perf_counter)
    return [{"speed-up on 2 threads": taken["one"] / taken["two"], "seconds to stop": _seconds_to_stop(fit)}]


def awkward() -> Rows:
    """Time on 50,000 awkward points, over the time on the usual series."""
    t, rng = np.arange(float(n := 50_000)), np.random.default_rng(0)
    inputs = {
        "usual": series(n), "constant": 0 * t, "noise-free steps": t // (n / 5), "alternating": t % 2,
        "periodic": np.sin(t * np.pi / 12), "trend": t, "noisy trend": t / 1000 + rng.normal(size=n),
        "random walk": rng.normal(size=n).cumsum(), "Cauchy": rng.standard_cauchy(n),
        "a change every 100": teeth(n),
    }  # fmt: skip
    taken = {
        name: seconds({kind: partial(method, x) for kind, x in inputs.items()}, 5, 0.3)
        for name, method in METHODS.items()
    }
    return [{"input": kind, **{name: times[kind] / times["usual"] for name, times in taken.items()}} for kind in inputs]


def _batch(name: str, n: int, count: int) -> Callable[..., Any]:
    return partial(wcmgsa.detect_many, [series(n, seed) for seed in range(count)], method=METHODS[name], progress=False)


def workers() -> Rows:
    """detect_many by the wall clock: on one worker, at its default, and on two that have started."""
    rows = []
    for name, n, count in WORKLOADS:
        (many := _batch(name, n, count))(n_jobs=2)
        calls = {way: partial(many, n_jobs=jobs) for way, jobs in (("one", 1), ("default", None), ("two", 2))}
        taken = seconds(calls, 9, 12, time.perf_counter)
        gains = {f"speed-up, {way}": taken["one"] / taken[way] for way in ("default", "two")}
        rows.append({"method": name, "length": n, "series": count, "a second on one": count / taken["one"], **gains})
    return rows


def cluster() -> Rows:
    """detect_many on a local Dask cluster: the processor time that a series costs the client and scheduler."""
    rows, options = [], {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with Client(n_workers=2, **options) as client, parallel_config(backend="dask"):  # type: ignore[no-untyped-call]
        for method in METHODS.values():
            client.run(method, series(1000))  # load the compiled code on every worker
        for name, n, count in WORKLOADS:
            taken = seconds({name: _batch(name, n, count)}, 1, 1)
            rows.append({"method": name, "length": n, "client ms": 1e3 * taken[name] / count})
    return rows


def files() -> Rows:
    """read_series on a CSV file of times and values, in a new process."""
    rows = []
    for n in (10**5, 10**6):
        with tempfile.TemporaryDirectory() as folder:
            times, path = np.datetime_as_string(np.datetime64("2000-01-01T00:00") + np.arange(n)), Path(folder, "x.csv")
            pd.DataFrame({"time": times, "level": series(n).round(3)}).to_csv(path, index=False)
            code = f"import time, wcmgsa; wcmgsa.read_series({str(path)!r}); print(time.process_time())"
            taken, status = python("-c", f"{code}; print(open('/proc/self/status').read())").split("\n", 1)
            peak = int(status.split("VmHWM:")[1].split()[0]) // 1024
            rows.append({"rows": n, "seconds": float(taken), "peak MiB": peak})
    return rows


if __name__ == "__main__":
    run(growth, many_changes, width, threads, awkward, workers, cluster, files)
