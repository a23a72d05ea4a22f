"""False alarms and right answers of detectors on simulated scenarios, as `run_study` measures them."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import wcmgsa
from studies import peers
from studies.notes import noting
from studies.study import Rows, Run, Sizes, Study, averaged, repeated
from wcmgsa import baselines
from wcmgsa.study import (
    BACKGROUND_SCENARIOS,
    CALENDAR_SCENARIOS,
    DRIFT_SCENARIOS,
    SCENARIOS,
    STRESS_SCENARIOS,
    Scenario,
    arma_noise,
    random_scenario,
    step_signal,
    strong_correlation,
)
from wcmgsa.study.calibration import with_constants
from wcmgsa.study.runner import METRICS, _run_block

Methods = dict[str, Callable[..., Any]]

GLS: Methods = {"WCM.GLS": wcmgsa.wcm_gls}
GSA: Methods = {"WCM.gSa": wcmgsa.wcm_gsa}
DETECT: Methods = {"detect": wcmgsa.detect}
VARIANTS: Methods = {
    **{rules: partial(wcmgsa.wcm_gsa, rules=rules) for rules in ("authors", "breakfast", "paper")},
    "no gap": partial(wcmgsa.wcm_gsa, rules="authors", gappy=False),
}
RIVALS: Methods = {
    "DeCAFS": baselines.decafs,
    **{f"DepSMUCE({alpha})": partial(baselines.depsmuce, alpha=alpha) for alpha in (0.05, 0.2)},
    **{f"SNCP({alpha})": partial(baselines.sncp, alpha=alpha) for alpha in (0.01, 0.05, 0.1)},
    "IDetect": baselines.idetect,
    "PELT": peers.pelt,
}
PARTS: Methods = {
    "nothing": wcmgsa.wcm_gls,
    "lags beyond the first": partial(wcmgsa.wcm_gls, p_max=1),
    "outliers": partial(wcmgsa.wcm_gls, shapes=["step", "ramp"]),
    "ramps": partial(wcmgsa.wcm_gls, shapes=["step", "pulse"]),
    "outliers and variance changes": with_constants(nuisance=1e6),
}
STRONG = [strong_correlation(phi, level=level) for level in (1, 0.5) for phi in (0.9, 0.95, 0.99)]
FAINT = [
    Scenario("one faint step, n = 60", step_signal(60, change_points=[30], jumps=[1]), arma_noise()),
    Scenario("one step, AR(0.5), n = 100", step_signal(100, change_points=[50], jumps=[1.5]), arma_noise(ar=[0.5])),
    Scenario("one step, AR(0.99)", step_signal(1000, change_points=[500], jumps=[4]), arma_noise(ar=[0.99])),
    Scenario("even staircase", np.repeat(np.arange(10) * 0.6, 100), arma_noise()),
]


def _scores(methods: Methods, scenario: Scenario, seed: int, run: int) -> Rows:
    watched = {name: noting(method) for name, method in methods.items()}
    (scores,) = _run_block(watched, scenario, seed, range(run, run + 1))
    return [
        {"scenario": scenario.name, "method": name, **dict(zip(METRICS, values.tolist(), strict=True))}
        for name, values in zip(methods, scores, strict=True)
    ]


def _study(scenarios: Iterable[Scenario], groups: Mapping[str, Methods], replayed: list[str], block: int) -> Study:
    """Each group of methods gets the number of runs that settings.ini gives it. All start with the same series."""

    def runs(sizes: Sizes) -> list[Run]:
        return [
            run
            for scenario in chosen
            for group, methods in groups.items()
            for run in repeated(f"{scenario.name}: {group}", sizes[group], _scores, methods, scenario, sizes["seed"])
        ]

    chosen = list(scenarios)
    return Study(runs, partial(averaged, by=["scenario", "method"]), replayed, block)


def _random_design(seed: int, number: int) -> Rows:
    """One run of a design that the calibration did not use, with a row for each of its traits."""
    design = random_scenario(10**6 + seed + number)
    longest = next(n for n in (100, 1000, 10**4, 10**5) if np.size(design.signal) <= n)  # type: ignore[arg-type]
    traits = ["all", *design.name.split(": ")[1].split(", "), f"n up to {longest}"]
    scores = _scores(GLS | GSA, design, seed, 0)
    return [{name: row[name] for name in _BRIEF[:-1]} | {"scenario": trait} for row in scores for trait in traits]


def _family(sizes: Sizes) -> list[Run]:
    return [Run(f"design {i}", 0, partial(_random_design, sizes["seed"], i)) for i in range(sizes["designs"])]


def _briefly(rows: pd.DataFrame) -> pd.DataFrame:
    return averaged(rows.filter(_BRIEF), ["scenario", "method"])


_BRIEF = ["scenario", "method", "size", "exact", "found"]

MAIN = _study(
    SCENARIOS.values(),
    {"gls": GLS, "gsa": GSA | VARIANTS, "rivals": RIVALS},
    [f"{name}: gls" for name in SCENARIOS] + ["M3: gsa", "M5: gsa", "M12: gsa", "M5: rivals", "M6: rivals"],
    block=100,
)
MAIN_DETECT = _study(SCENARIOS.values(), {"runs": DETECT}, ["M2: runs", "M5: runs", "M12: runs"], block=20)
DRIFT = _study(
    DRIFT_SCENARIOS.values(),
    {"runs": GLS | GSA | DETECT},
    [f"{level} under noise, n = 300: runs" for level in ("walk of 0.1", "walk of 0.3", "AR(0.98)")],
    block=20,
)
CALENDAR = _study(
    CALENDAR_SCENARIOS.values(),
    {"runs": DETECT},
    [f"{name}: runs" for name in ("billing cycle", "a season that shrinks", "a shop that closes", "an S of growth")],
    block=10,
)
STRESS = _study(
    STRESS_SCENARIOS.values(),
    {"runs": GLS | GSA | DETECT},
    [f"{name}: runs" for name in ("t3, AR(0.9)", "sparse counts", "held values", "gradual step", "rounded readings")],
    block=30,
)
BACKGROUND = _study(
    BACKGROUND_SCENARIOS.values(),
    {"runs": DETECT},
    [f"{name}: runs" for name in ("one bend", "both at once", "monthly, step on a trend", "regressor, step")],
    block=10,
)
BACKGROUND_PEERS = _study(
    BACKGROUND_SCENARIOS.values(),
    {
        "rbeast": {"Rbeast": peers.beast},  # not replayed, as its sampler's path depends on the processor's rounding
        "skchange": {"skchange": peers.linear_pelt},
        "long_run": {"skchange, long-run sd": partial(peers.linear_pelt, long_run=True)},
    },
    [f"{name}: {group}" for name in ("one bend", "monthly, step on a trend") for group in ("skchange", "long_run")],
    block=5,
)
FAINT_STEPS = _study(FAINT, {"runs": GLS | GSA}, [f"{scenario.name}: runs" for scenario in FAINT], block=100)
STRONG_CORRELATION = _study(
    STRONG,
    {
        "ours": GLS | GSA | {"authors": VARIANTS["authors"]},
        "rivals": {name: RIVALS[name] for name in ("DeCAFS", "DepSMUCE(0.2)", "SNCP(0.05)")},
    },
    [f"{scenario.name}: ours" for scenario in STRONG[:3]] + [f"{STRONG[0].name}: rivals"],
    block=50,
)
FAMILY = Study(_family, _briefly, [f"design {i}" for i in range(4)], block=20)
# `wcm_gls` with each part of the model switched off in turn, and the penalty left as it is
WITHOUT_PARTS = _study(
    [*SCENARIOS.values(), *STRESS_SCENARIOS.values()],
    {"runs": PARTS},
    ["M6: runs", "gradual step: runs", "step before a loud burst: runs"],
    block=20,
)._replace(table=_briefly)
