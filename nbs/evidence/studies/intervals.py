"""How well are changes located, and do their intervals and p-values hold?"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import wcmgsa
from studies.notes import note, noted
from studies.rates import GLS, GSA
from studies.study import Rows, Run, Sizes, Study, averaged, repeated
from wcmgsa import baselines
from wcmgsa.study import BACKGROUND_SCENARIOS, SCENARIOS, STRESS_SCENARIOS, Scenario, strong_correlation
from wcmgsa.study.runner import call, draw

WITHOUT_CHANGES = [SCENARIOS[name] for name in ("M5", "M6", "M7")] + [
    STRESS_SCENARIOS[name]
    for name in (
        *("AR(0.9), n = 100", "AR(0.5), n = 50", "t3, AR(0.9)", "sparse counts", "pass/fail", "slow mode"),
        *("held values", "replicates", "rolling mean", "rounded readings", "rounded AR(0.9)"),
        "step before a loud burst",
    )
]
SLOPED = [
    BACKGROUND_SCENARIOS[name]
    for name in (
        *("step on a trend", "step on a short trend", "monthly, step on a trend", "both at once"),
        *("one bend", "two bends", "three bends", "a step and a bend"),
    )
]
LEVELS = [0.05, *(tenths / 10 for tenths in range(1, 10))]


def _each(work: Callable[[Scenario, int, int], Rows], scenarios: list[Scenario], sizes: Sizes) -> list[Run]:
    return [run for each in scenarios for run in repeated(each.name, sizes["runs"], work, each, sizes["seed"])]


def _localisation(scenario: Scenario, seed: int, run: int) -> Rows:
    """Errors in place when the count is known."""
    x, _, truth = draw(scenario, seed, run)
    path, rows = wcmgsa.solution_path(x, rules="authors")[: len(truth)], []
    note(path=path)
    for method, points in (("WBS2", np.sort(path[:, 1])), ("SegNeigh", baselines.segneigh(x, n_changes=len(truth)))):
        errors = np.abs(points - truth)
        rows.append({"scenario": scenario.name, "method": method, "average": errors.mean(), "maximum": errors.max()})
    return rows


def _coverage(scenario: Scenario, seed: int, run: int) -> Rows:
    """Coverage and width of the 95% intervals, if the count is right."""
    (x, signal, truth), rows = draw(scenario, seed, run), []
    for method, fit in (GLS | GSA).items():
        if len((result := noted(fit(x))).change_points) == len(truth):
            (low, high), errors = result.confint().T, result.jumps - np.diff(signal)[truth - 1]
            note(low=low, high=high, jump_se=result.jump_se)
            covered, jump_covered = (low <= truth) & (truth <= high), np.abs(errors) <= 1.96 * result.jump_se
            means = {"coverage": covered.mean(), "width": np.mean(high - low + 1), "jump": jump_covered.mean()}
            each = {f"change {number}": is_covered for number, is_covered in enumerate(covered)}
            rows.append({"scenario": scenario.name, "method": method, **means, **each})
    return rows


def _with_worst_change(rows: pd.DataFrame) -> pd.DataFrame:
    table = averaged(rows, ["scenario", "method"])
    each = table[table.metric.str.startswith("change")]
    worst = each.loc[each.groupby(["scenario", "method"], sort=False)["value"].idxmin()]
    return pd.concat([table.drop(each.index), worst.assign(metric="worst change")]).sort_index()


def _sloped_coverage(scenario: Scenario, seed: int, run: int) -> Rows:
    """Coverage and width of `detect`'s intervals on a slope, by the true kind, if the count is right."""
    x, _, truth = draw(scenario, seed, run)
    if len((result := noted(call(wcmgsa.detect, scenario, x))).change_points) != len(truth):
        return []
    (low, high), kinds = result.confint().T, [change.kind for change in scenario.changes or ()]
    note(low=low, high=high)
    each = pd.DataFrame({"coverage": (low <= truth) & (truth <= high), "width": high - low + 1})
    return [{"scenario": scenario.name, "kind": kind, **means} for kind, means in each.groupby(kinds).mean().iterrows()]


def _rejections(scenario: Scenario, seed: int, run: int) -> Rows:
    """Whether the bootstrap test rejects at each level when there is no change."""
    test = wcmgsa.change_test(draw(scenario, seed, run, null=True).x, n_boot=19, seed=run)
    note(statistic=test.statistic, null=test.null)
    return [{"scenario": scenario.name, "level": level, "rejected": test.p_value <= level} for level in LEVELS]


TEETH = [strong_correlation(phi, teeth=True) for phi in (0.9, 0.95, 0.99)]
LOCALISATION = Study(
    partial(_each, _localisation, TEETH),
    partial(averaged, by=["scenario", "method"]),
    [scenario.name for scenario in TEETH],
    block=100,
)
COVERAGE = Study(
    partial(_each, _coverage, list(SCENARIOS.values())), _with_worst_change, ["M2", "M6", "M12"], block=100
)
SLOPED_COVERAGE = Study(
    partial(_each, _sloped_coverage, SLOPED),
    partial(averaged, by=["scenario", "kind"]),
    ["step on a trend", "one bend", "a step and a bend"],
    block=40,
)
CALIBRATION = Study(
    partial(_each, _rejections, WITHOUT_CHANGES),
    partial(averaged, by=["scenario", "level"]),
    ["M6", "AR(0.5), n = 50", "sparse counts"],
    block=10,
)
