"""Scores on real series with known changes. A row has one method's change points in one series, but no data."""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

import wcmgsa
from studies import peers
from studies.notes import noted
from studies.study import Rows, Run, Sizes, Study, once_each
from wcmgsa.study import labelled
from wcmgsa.study.runner import matched

_dated, _events, _tcpd, _traces = map(
    cache, (labelled.load_dated, labelled.load_events, labelled.load_tcpd, labelled.load_rtt)
)
DAYS = {"day": 1, "week": 7, "month": 30.44, "year": 365.25}
FLAT_METHODS: dict[str, Callable[..., Any]] = {
    "wcm_gls": wcmgsa.wcm_gls,
    "wcm_gsa": wcmgsa.wcm_gsa,
    "PELT": peers.pelt,
}
TRACE_METHODS: dict[str, Callable[..., Any]] = {
    "detect": wcmgsa.detect,
    "wcm_gls": wcmgsa.wcm_gls,
    "wcm_gls, min_jump=1": partial(wcmgsa.wcm_gls, min_jump=1),
    "wcm_gsa": wcmgsa.wcm_gsa,
}


def periods_of(result: wcmgsa.Result, index: Any) -> tuple[float, ...]:
    """The seasons of a result in points, shortest first, for the methods that have to be told them."""
    if index.dtype.kind == "M":
        step = (index[-1] - index[0]) / pd.Timedelta(days=1) / (len(index) - 1)
    else:
        step = np.median(np.diff(index)) * DAYS["year"]
    return tuple(sorted(float(DAYS[s] / step if isinstance(s, str) else s) for s in result.seasons))


def _row(series: str, method: str, answer: Any) -> tuple[Any, dict[str, Any]]:
    points = np.asarray(getattr(noted(answer), "change_points", answer), np.int64)
    return points, {"series": series, "method": method, "changes": len(points), "points": " ".join(map(str, points))}


def _phase_starts(result: wcmgsa.Result) -> Any:
    return result.phases["start"].to_numpy()[1:]


def _dated_row(name: str, method: str, answer: Any) -> dict[str, Any]:
    (points, row), events = _row(name, method, answer), _dated()[name][1]
    found = sum(bool((np.abs(points - k) <= tolerance).any()) for k, tolerance in events)
    return row | {"events": len(events), "found": found}


@lru_cache(maxsize=1)  # the two runs of a series are in one block
def _detected(name: str) -> wcmgsa.Result:
    return wcmgsa.detect(_dated()[name][0])


def _for_peers(name: str) -> tuple[Any, tuple[float, ...]]:
    """A series, standardised and with its gaps filled by lines, and the periods that `detect` finds in it."""
    x, _ = _dated()[name]
    values = x.interpolate(limit_direction="both").to_numpy()
    return (values - values.mean()) / values.std(), periods_of(_detected(name), x.index)


def _dated_rows(name: str) -> Rows:
    """`detect` gets the series as it is. The methods that assume a flat level get it without its seasons."""
    result, adjusted = _detected(name), peers.adjusted(*_for_peers(name), None)
    answers = {"detect": result, "detect and its phases": np.union1d(result.change_points, _phase_starts(result))}
    answers |= {method: fit(adjusted) for method, fit in FLAT_METHODS.items()}
    return [_dated_row(name, method, answer) for method, answer in answers.items()]


def _dated_by_rbeast(name: str) -> Rows:
    """A run of its own, which is not replayed: its sampler's path depends on the processor's rounding."""
    values, periods = _for_peers(name)
    return [_dated_row(name, "Rbeast", peers.beast(values, periods=periods))]


def _dated_runs(sizes: Sizes) -> list[Run]:
    works = _dated_rows, _dated_by_rbeast
    return [Run(name, number, partial(work, name)) for name in _dated() for number, work in enumerate(works)]


def _event_rows(name: str) -> Rows:
    """Whether `detect` has the event within 5 points, or as a near miss within 12."""
    x, (truth,), arguments = _events()[name]
    points, row = _row(name, "detect", result := wcmgsa.detect(x, **arguments))
    found, near = matched(points, truth, 5), matched(result.near_misses["position"], truth, 12)
    state = "found" if found.all() else "a near miss" if near.all() else "missed"
    return [row | {"event": state, "other changes": len(points) - found.sum(), "trend": result.trend}]


def _tcpd_rows(name: str) -> Rows:
    """The covering and F1 of each method."""
    (x, marks, _), rows = _tcpd()[name], []
    result = wcmgsa.detect(x)
    answers = {"phases": _phase_starts(result), "detect": result, "wcm_gls": wcmgsa.wcm_gls(x), "no change": []}
    for method, answer in answers.items():
        points, row = _row(name, method, answer)
        scores = {"covering": labelled.covering(points, marks, n=len(x)), "F1": labelled.annotated_f1(points, marks)}
        rows.append(row | scores)
    return rows


def _trace_rows(name: str) -> Rows:
    """For each method, within 2 points: the plain steps found, and the F1."""
    (x, (truth,), _), rows = _traces()[name], []
    plain = labelled.plain_steps(x, truth)
    for method, fit in TRACE_METHODS.items():
        points, row = _row(name, method, fit(x))
        counts = {"labels": len(truth), "plain steps": len(plain), "plain steps found": matched(points, plain, 2).sum()}
        rows.append(row | counts | {"F1": labelled.f1_score(points, truth, margin=2)})
    return rows


DATED = Study(
    _dated_runs, pd.DataFrame, ["ny_childcare_jobs", "semmelweis_deaths", "la_cardio_mortality"], block=2, data="real"
)
EVENTS = Study(
    lambda sizes: once_each(_events(), _event_rows), pd.DataFrame, ["seatbelts", "la_ozone"], block=1, data="events"
)
TCPD = Study(
    lambda sizes: once_each(_tcpd(), _tcpd_rows),
    pd.DataFrame,
    ["bank", "businv", "children_per_woman"],
    block=1,
    data="tcpd",
)
TRACES = Study(lambda sizes: once_each(_traces(), _trace_rows), pd.DataFrame, ["17783"], block=1, data="rtt")
