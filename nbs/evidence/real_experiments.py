"""The scores on real series with known changes. They need the collections, in the folder that WCMGSA_DATA names."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import wcmgsa
from wcmgsa.study import labelled
from wcmgsa.study.runner import matched

TRACE_METHODS: dict[str, Callable[..., Any]] = {
    "wcm_gls": wcmgsa.wcm_gls,
    "detect": wcmgsa.detect,
    "wcm_gls, min_jump=1": partial(wcmgsa.wcm_gls, min_jump=1),
    "wcm_gsa": wcmgsa.wcm_gsa,
}


def event_outcomes() -> pd.DataFrame:
    """For each series, whether `detect` has its event within 5 points, or as a near miss within 12."""
    rows = {}
    for name, (x, (truth,), arguments) in labelled.load_events().items():
        found = matched((result := wcmgsa.detect(x, **arguments)).change_points, truth, 5)
        near = matched(result.near_misses["position"], truth, 12)
        state = "found" if found.all() else "a near miss" if near.all() else "missed"
        rows[name] = {"event": state, "other changes": len(result.change_points) - found.sum(), "trend": result.trend}
    return pd.DataFrame(rows).T


def _found(points: Any, events: list[tuple[int, int]]) -> int:
    return sum(bool(np.abs(points - k).min(initial=tolerance + 1) <= tolerance) for k, tolerance in events)


def phase_starts(result: wcmgsa.Result) -> Any:
    """Where one phase gives way to the next."""
    return result.phases["start"].to_numpy()[1:]


def dated_outcomes(results: dict[str, Any]) -> pd.DataFrame:
    """For each of the dated series, its events, how many of them a result has, and all its changes."""
    rows = {}
    for name, (_, events) in labelled.load_dated().items():
        points = results[name].change_points
        counts = {"found": _found(points, events), "changes": len(points)}
        with_phases = _found(np.union1d(points, phase_starts(results[name])), events)
        rows[name] = {"events": len(events), **counts, "found with phases": with_phases}
    return pd.DataFrame(rows).T


def dated_results() -> dict[str, Any]:
    """`detect` on each of the dated series."""
    with warnings.catch_warnings(action="ignore", category=wcmgsa.DataWarning):  # of the missing values
        return {name: wcmgsa.detect(x) for name, (x, _) in labelled.load_dated().items()}


def dated_scores(outcomes: pd.DataFrame) -> pd.DataFrame:
    """The totals over the series with events, and the number of quiet ones that are left alone."""
    quiet = outcomes[outcomes.events == 0]
    totals = outcomes[outcomes.events > 0].sum().to_dict()
    return pd.DataFrame({**totals, "quiet": len(quiet), "clean": (quiet.changes == 0).sum()}, ["detect"])


def tcpd_scores() -> pd.DataFrame:
    """The mean covering and F1 of each method."""
    rows = []
    for x, marks, _ in labelled.load_tcpd().values():
        result = wcmgsa.detect(x)
        answers = {
            "phases": phase_starts(result),
            "detect": result.change_points,
            "wcm_gls": wcmgsa.wcm_gls(x).change_points,
        }
        for name, points in (answers | {"no change": np.array([], np.int64)}).items():
            rows.append((name, labelled.covering(points, marks, n=len(x)), labelled.annotated_f1(points, marks)))
    return pd.DataFrame(rows, columns=["method", "covering", "F1"]).groupby("method", sort=False).mean()


def trace_scores(methods: dict[str, Callable[..., Any]] = TRACE_METHODS) -> pd.DataFrame:
    """For each method, within 2 points: the share of plain steps found and the mean F1; and its number of changes."""
    rows, traces = {}, labelled.load_rtt().values()
    for name, method in methods.items():
        with warnings.catch_warnings(action="ignore", category=wcmgsa.DataWarning):  # of the missing values
            found = [(method(x).change_points, x, marks[0]) for x, marks, _ in traces]
        plain = np.concatenate([matched(points, labelled.plain_steps(x, truth), 2) for points, x, truth in found])
        f1 = np.mean([labelled.f1_score(points, truth, margin=2) for points, _, truth in found])
        rows[name] = {"plain steps found": plain.mean(), "F1": f1, "changes": sum(len(each[0]) for each in found)}
    return pd.DataFrame(rows).T.astype({"changes": int})


def tidy(dated: pd.DataFrame, events: pd.DataFrame, tcpd: pd.DataFrame, traces: pd.DataFrame) -> pd.DataFrame:
    """The four tables as one, with a row for each collection, method and metric."""
    counts = pd.DataFrame({"found": (events["event"] == "found").sum(), "series": len(events)}, ["detect"])
    values = pd.concat({"dated": dated.stack(), "events": counts.stack(), "tcpd": tcpd.stack(), "rtt": traces.stack()})
    return pd.DataFrame({"value": values}).rename_axis(["collection", "method", "metric"]).reset_index()


def real(**how: Any) -> pd.DataFrame:
    """Every score. Nothing here is random, so the size of a study does not apply."""
    return tidy(dated_scores(dated_outcomes(dated_results())), event_outcomes(), tcpd_scores(), trace_scores())
