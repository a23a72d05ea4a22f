"""The simulation studies behind the notebooks in this folder.

`make study` runs this file, which runs each study at full size and stores it in results/. The notebooks show the
stored tables, and rerun a small version on other seeds to check that they still hold. settings.ini has both sizes.
"""

import configparser
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import effect_experiments
import monitor_experiments
import numpy as np
import pandas as pd
import real_experiments
import ruptures
import shared_experiments

import wcmgsa
from wcmgsa import baselines
from wcmgsa.baselines import mad
from wcmgsa.core.compiled import Floats
from wcmgsa.core.parallel import run_jobs
from wcmgsa.study import (
    BACKGROUND_SCENARIOS,
    CALENDAR_SCENARIOS,
    DRIFT_SCENARIOS,
    SCENARIOS,
    STRESS_SCENARIOS,
    Scenario,
    arma_noise,
    random_scenario,
    run_study,
    step_signal,
)
from wcmgsa.study import calibration as constants
from wcmgsa.study import strong_correlation as strong
from wcmgsa.study.backgrounds import harmonics
from wcmgsa.study.runner import call, draw

HERE = Path(__file__).resolve().parent
SETTINGS = configparser.ConfigParser()
SETTINGS.read(HERE.parents[1] / "settings.ini")


def size(name: str) -> dict[str, Any]:
    """The arguments of `run_study` for the "quick" or the "full" size. Quick runs stay in one process."""
    workers = int(SETTINGS[name]["workers"]) if name == "full" else 1
    runs, seed = int(SETTINGS[name]["runs"]), int(SETTINGS[name]["seed"])
    return {"runs": runs, "seed": seed, "n_jobs": workers, "progress": name == "full"}


def stored(name: str) -> pd.DataFrame:
    """A table from results/."""
    return pd.read_csv(HERE / "results" / f"{name}.csv")


def wide(table: pd.DataFrame, metric: str) -> pd.DataFrame:
    """One metric of a tidy table, by scenario and method."""
    rows = table[table.metric == metric]
    return rows.pivot_table("value", "scenario", "method", sort=False)


def require_agreement(quick: pd.DataFrame, full: pd.DataFrame) -> None:
    """Fail if a size, a right count or a share found differs between two studies by more than chance allows."""
    both = quick[quick.metric.isin(["size", "exact", "found"])].merge(full, on=["scenario", "method", "metric"])
    rate = both.value_y.clip(0.03, 0.97)
    errors = (both.value_x - both.value_y) / np.sqrt(rate * (1 - rate) * (1 / both.runs_x + 1 / both.runs_y))
    assert len(both) and errors.abs().max() < 4.5 and (errors**2).mean() < 2, both[errors.abs() > 3]


def skip_the_rest(reason: Exception) -> None:
    """Say why a notebook stops here, and turn its remaining cells into empty ones."""
    from IPython.core.getipython import get_ipython

    print(f"{reason}\nThe rest of this notebook is skipped. Restart the kernel once the file is in place.")
    shell: Any = get_ipython()
    shell.input_transformers_post.append(lambda lines: [])


def pelt(x: Floats) -> list[int]:
    """ruptures' compiled PELT, at the usual penalty 2 σ² log n with σ from the successive differences."""
    penalty = mad(np.diff(x)) ** 2 * np.log(len(x))
    return list(ruptures.KernelCPD(kernel="linear", min_size=2).fit(x).predict(pen=penalty))


def _adjusted(x: Any, periods: tuple[float, ...], regressors: Floats | None) -> Floats:
    """`x` less its seasons and regressors. They are fitted to the differences, where changes hardly bias them."""
    values = np.asarray(x, dtype=np.float64)
    terms = [harmonics(len(values), period, 3) for period in periods] + ([] if regressors is None else [regressors])
    if not terms:
        return values
    columns = np.hstack(terms)
    moves = np.diff(columns, axis=0)
    return np.asarray(values - columns @ np.linalg.lstsq(moves - moves.mean(axis=0), np.diff(values))[0])


def beast(x: Any, *, periods: tuple[float, ...] = (), regressors: Floats | None = None) -> list[int]:
    """Rbeast's changes of trend with a posterior probability above a half.

    It fits one season, so it is given the longest period and told that the season does not change.
    """
    import Rbeast

    season = {"period": periods[-1], "scp_minmax": [0, 0]} if periods else {"season": "none"}
    silent = {"quiet": True, "print_param": False, "print_progress": False, "print_warning": False}
    trend = Rbeast.beast(_adjusted(x, periods[:-1], regressors), start=0, mcmc_seed=1, **season, **silent).trend
    return sorted({int(point) for point in trend.cp[trend.cpPr > 0.5]})


def linear_pelt(
    x: Any, *, periods: tuple[float, ...] = (), regressors: Floats | None = None, long_run: bool = False
) -> list[int]:
    """skchange's PELT with its linear-trend cost and default penalty, which assume noise of variance 1.

    So the series is divided by σ from its successive differences or, with `long_run`, by a long-run standard
    deviation from the differences of means of n^(1/3) points. That allowance for autocorrelation is ours.
    """
    from skchange.detectors import PELT
    from skchange.interval_scorers import LinearTrendCost

    values = _adjusted(x, periods, regressors)
    block = round(len(values) ** (1 / 3)) if long_run else 1
    means = np.convolve(values, np.ones(block) / block, "valid")
    scale = mad(means[block:] - means[:-block]) * np.sqrt(block / 2)
    return list(PELT(LinearTrendCost()).fit_predict(values[:, None] / scale))


OURS: dict[str, Callable[..., Any]] = {"WCM.GLS": wcmgsa.wcm_gls, "WCM.gSa": wcmgsa.wcm_gsa}
DETECT: dict[str, Callable[..., Any]] = {"detect": wcmgsa.detect}
VARIANTS: dict[str, Callable[..., Any]] = {
    **{rules: partial(wcmgsa.wcm_gsa, rules=rules) for rules in ("authors", "breakfast", "paper")},
    "no gap": partial(wcmgsa.wcm_gsa, rules="authors", gappy=False),
}
RIVALS: dict[str, Callable[..., Any]] = {
    "DeCAFS": baselines.decafs,
    **{f"DepSMUCE({alpha})": partial(baselines.depsmuce, alpha=alpha) for alpha in (0.05, 0.2)},
    **{f"SNCP({alpha})": partial(baselines.sncp, alpha=alpha) for alpha in (0.01, 0.05, 0.1)},
    "IDetect": baselines.idetect,
    "PELT": pelt,
}
BACKGROUND_PEERS: dict[str, Callable[..., Any]] = {
    "Rbeast": beast,
    "skchange": linear_pelt,
    "skchange, long-run sd": partial(linear_pelt, long_run=True),
}
STRONG_METHODS = OURS | {
    name: (VARIANTS | RIVALS)[name] for name in ("authors", "DeCAFS", "DepSMUCE(0.2)", "SNCP(0.05)")
}
STRONG = [strong(phi, level=level) for level in (1, 0.5) for phi in (0.9, 0.95, 0.99)]
FAINT = [
    Scenario("one faint step, n = 60", step_signal(60, change_points=[30], jumps=[1]), arma_noise()),
    Scenario("one step, AR(0.5), n = 100", step_signal(100, change_points=[50], jumps=[1.5]), arma_noise(ar=[0.5])),
    Scenario("one step, AR(0.99)", step_signal(1000, change_points=[500], jumps=[4]), arma_noise(ar=[0.99])),
    Scenario("even staircase", np.repeat(np.arange(10) * 0.6, 100), arma_noise()),
]
CALIBRATION = [SCENARIOS[name] for name in ("M5", "M6", "M7")] + [
    STRESS_SCENARIOS[name]
    for name in (
        *("AR(0.9), n = 100", "AR(0.5), n = 50", "t3, AR(0.9)", "sparse counts", "pass/fail", "slow mode"),
        *("held values", "replicates", "rolling mean", "rounded AR(0.9)", "step before a loud burst"),
    )
]
SLOPED = [
    BACKGROUND_SCENARIOS[name]
    for name in (
        *("step on a trend", "step on a short trend", "monthly, step on a trend", "both at once"),
        *("one bend", "two bends", "three bends", "a step and a bend"),
    )
]
PARTS: dict[str, Callable[..., Any]] = {
    "nothing": wcmgsa.wcm_gls,
    "lags beyond the first": partial(wcmgsa.wcm_gls, p_max=1),
    "outliers": partial(wcmgsa.wcm_gls, shapes=["step", "ramp"]),
    "ramps": partial(wcmgsa.wcm_gls, shapes=["step", "pulse"]),
    "outliers and variance changes": constants.with_constants(nuisance=1e6),
}


def _rows(work: Callable[..., list[dict[str, Any]]], cases: list[Any], **how: Any) -> pd.DataFrame:
    calls = [partial(work, case, how["runs"], how["seed"]) for case in cases]
    done = run_jobs(calls, [1] * len(calls), "case", how["n_jobs"], how["progress"])
    return pd.DataFrame([row for rows in done for row in rows])


def family(runs: int, seed: int, **how: Any) -> pd.DataFrame:
    """One run each of three times `runs` random designs, none used in calibration, summarised by their traits."""
    designs = [random_scenario(10**6 + seed + i) for i in range(3 * runs)]
    table = run_study(OURS, scenarios=designs, runs=1, seed=seed, **how).query("metric in ['size', 'exact']")
    lengths = pd.cut([np.size(design.signal) for design in designs], [0, 100, 1000, 10**4, 10**5])  # type: ignore[arg-type]
    traits = {
        design.name: ["all", *design.name.split(": ")[1].split(", "), f"n up to {length.right}"]
        for design, length in zip(designs, lengths, strict=True)
    }
    groups = (
        table.assign(scenario=table.scenario.map(traits)).explode("scenario").groupby(["scenario", "method", "metric"])
    )
    return groups["value"].agg(value="mean", mc_error="sem", runs="size").reset_index()


def _localisation(phi: float, runs: int, seed: int) -> list[dict[str, Any]]:
    rows = []
    for run in range(runs):
        x, _, truth = draw(strong(phi, teeth=True), seed, run)
        path = np.sort(wcmgsa.solution_path(x, rules="authors")[:15, 1])
        for method, points in (("WBS2", path), ("SegNeigh", baselines.segneigh(x, n_changes=15))):
            errors = np.abs(points - truth)
            rows.append({"phi": phi, "method": method, "average": errors.mean(), "maximum": errors.max()})
    return rows


def localisation(**how: Any) -> pd.DataFrame:
    """Errors in place when the count is known, under strong correlation."""
    groups = _rows(_localisation, [0.9, 0.95, 0.99], **how).groupby(["phi", "method"], sort=False)
    return groups.mean().join(groups.sem().add_suffix("_error")).reset_index()


def _coverage(name: str, runs: int, seed: int) -> list[dict[str, Any]]:
    rows = []
    for method, fit in OURS.items():
        scores = []
        for x, signal, truth in (draw(SCENARIOS[name], seed, run) for run in range(runs)):
            if len((result := fit(x)).change_points) == len(truth):
                (low, high), errors = result.confint().T, result.jumps - np.diff(signal)[truth - 1]
                scores.append(
                    [(low <= truth) & (truth <= high), high - low + 1, np.abs(errors) <= 1.96 * result.jump_se]
                )
        covered, width, jump_covered = np.mean(scores, axis=0)
        summary = {"coverage": covered.mean(), "worst change": covered.min(), "width": width.mean()}
        rows.append({"scenario": name, "method": method, **summary, "jump": jump_covered.mean(), "runs": len(scores)})
    return rows


def coverage(**how: Any) -> pd.DataFrame:
    """Coverage and width of the 95% intervals, among the runs with the right count."""
    return _rows(_coverage, list(SCENARIOS), **how)


def _sloped_coverage(scenario: Scenario, runs: int, seed: int) -> list[dict[str, Any]]:
    rows = []
    for x, _, truth in (draw(scenario, seed, run) for run in range(runs)):
        if len((result := call(wcmgsa.detect, scenario, x)).change_points) == len(truth):
            for change, (low, high) in zip(scenario.changes or (), result.confint(), strict=True):
                k, kind, _ = change
                rows.append(
                    {"scenario": scenario.name, "kind": kind, "coverage": low <= k <= high, "width": high - low + 1}
                )
    return rows


def sloped_coverage(**how: Any) -> pd.DataFrame:
    """Coverage and width of `detect`'s intervals on a slope, by the true kind, among the runs with the right count."""
    groups = _rows(_sloped_coverage, SLOPED, **how).groupby(["scenario", "kind"], sort=False)
    return groups.mean().assign(changes=groups.size()).reset_index()


def _calibration(scenario: Scenario, runs: int, seed: int) -> list[dict[str, Any]]:
    tests = [wcmgsa.change_test(draw(scenario, seed, run, null=True).x, n_boot=19, seed=run) for run in range(runs)]
    p_values = np.array([test.p_value for test in tests])
    levels = [0.05, *(np.arange(1, 10) / 10)]
    return [{"scenario": scenario.name, "level": a, "rejected": np.mean(p_values <= a), "runs": runs} for a in levels]


def calibration(cases: list[Scenario] = CALIBRATION, **how: Any) -> pd.DataFrame:
    """How often the bootstrap test rejects at each level when there is no change."""
    return _rows(_calibration, cases, **how)


def _visits(cases: list[Any], runs: int, seed: int) -> list[dict[str, Any]]:
    return [{"row": row} for case in cases for row in constants.visits(case, seed)]


def terms(runs: int, seed: int, **how: Any) -> pd.DataFrame:
    """The calibration, and one without each term; with the errors of each on those series."""
    cases = list(constants.training_cases(runs, seed))
    found = _rows(_visits, [cases[i::40] for i in range(40)], runs=runs, seed=seed, **how)
    training = constants.gathered(list(found.row))
    variants = {"calibrated": constants.calibrate(training)}
    variants |= {f"without {name}": constants.calibrate(training, without=name) for name in constants.NAMES}
    rows = []
    for variant, values in variants.items():
        rates: Any = constants.errors(training, np.array(list(values.values())))
        named = {f"{method}, {group}, {'alarms' if null else 'wrong'}": v for (method, null, group), v in rates.items()}
        rows.append({"variant": variant, **values, **named})
    return pd.DataFrame(rows)


def parts(**how: Any) -> pd.DataFrame:
    """`wcm_gls` with each part of the model switched off in turn, and the penalty left as it is."""
    scenarios = [*SCENARIOS.values(), *STRESS_SCENARIOS.values()]
    return run_study(PARTS, scenarios=scenarios, **how).query("metric in ['size', 'exact', 'found']")


def share(fraction: float, study: Callable[..., pd.DataFrame], *arguments: Any, **keywords: Any) -> Callable[..., Any]:
    """A slow study, on only the first part of the runs."""
    return lambda runs, **how: study(*arguments, runs=max(int(fraction * runs), 1), **keywords, **how)


STUDIES: dict[str, Callable[..., pd.DataFrame]] = {
    "main": partial(run_study, OURS | VARIANTS | RIVALS),
    "main_detect": share(0.1, run_study, DETECT),
    "drift": share(0.15, run_study, OURS | DETECT, scenarios=DRIFT_SCENARIOS),
    "calendar": share(0.04, run_study, DETECT, scenarios=CALENDAR_SCENARIOS),
    "stress": share(0.06, run_study, OURS | DETECT, scenarios=STRESS_SCENARIOS),
    "background": share(0.06, run_study, DETECT, scenarios=BACKGROUND_SCENARIOS),
    "background_peers": share(0.05, run_study, BACKGROUND_PEERS, scenarios=BACKGROUND_SCENARIOS),
    "faint": partial(run_study, OURS, scenarios=FAINT),
    "family": share(1 / 3, family),
    "strong": partial(run_study, STRONG_METHODS, scenarios=STRONG),
    "localisation": localisation,
    "coverage": share(0.2, coverage),
    "sloped_coverage": share(0.15, sloped_coverage),
    "calibration": share(0.05, calibration),
    "terms": share(0.04, terms),
    "parts": share(0.02, parts),
    "effects": share(0.2, effect_experiments.effects),
    "made_up_dates": effect_experiments.made_up_dates,
    "shared": shared_experiments.shared,
    "circuit": shared_experiments.circuit,
    "monitor": monitor_experiments.monitor,
    "replays": monitor_experiments.replays,
    "variance": shared_experiments.variance,
    "real": real_experiments.real,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(STUDIES):
        sys.exit(f"{', '.join(unknown)}: the studies are {', '.join(STUDIES)}")
    for study in sys.argv[1:] or STUDIES:
        began = time.perf_counter()
        STUDIES[study](**size("full")).to_csv(HERE / "results" / f"{study}.csv", index=False, float_format="%.5g")
        print(f"{study}: {time.perf_counter() - began:.0f} s", flush=True)
