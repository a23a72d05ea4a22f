"""One case of `make scale`, in a process of its own so that the peak of memory is the fit's. Needs Linux."""

import json
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import wcmgsa
from benchmarks.common import by_the_minute, drifting, seconds, series, teeth


def _slow_cycle(n: int) -> Any:
    return series(n) + 2 * np.sin(10 * np.pi * np.arange(n) / n)


# The method, the series, and the lengths that it grows to.
CASES: dict[str, tuple[Callable[[Any], Any], Callable[[int], Any], list[int]]] = {
    "wcm_gsa": (wcmgsa.wcm_gsa, series, [10**7]),
    "wcm_gls": (wcmgsa.wcm_gls, series, [10**6]),
    "detect, trend and daily cycle": (wcmgsa.detect, lambda n: by_the_minute(series(n)), [10**6]),
    "detect, the same with drift": (wcmgsa.detect, lambda n: by_the_minute(drifting(n)), [10**6]),
    "wcm_gls, a change every 100": (wcmgsa.wcm_gls, teeth, [200_000, 10**6]),
    "wcm_gls, a period of n/5": (lambda x: wcmgsa.wcm_gls(x, seasonal=len(x) / 5), _slow_cycle, [200_000, 10**6]),
}


def _resident(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[0])


def measure(case: str, n: int) -> dict[str, Any]:
    """The time at length `n`, over that at a tenth of it; and the extra memory, over that of the values."""
    method, make, _ = CASES[case]
    method(make(20_000))  # load the compiled code
    long, short = make(n), make(n // 10)
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before = _resident("VmRSS")
    taken = seconds({"long": partial(method, long), "short": partial(method, short)}, 7, 8)
    memory, growth = (_resident("VmHWM") - before) / (8 * n), taken["long"] / taken["short"]
    return {"case": case, "n": n, "seconds": taken["long"], "growth from n/10": growth, "extra memory / input": memory}


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1], int(sys.argv[2]))))
