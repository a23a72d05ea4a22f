"""The calibration of WCM.GLS's penalty, and what each of its terms buys."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from studies.notes import note
from studies.study import Rows, Run, Sizes, Study
from wcmgsa.study import calibration
from wcmgsa.study.calibration import Training

COLUMNS = ["method", "group", "cell", "null", "models"]


def _visits(case: Any, seed: int) -> Rows:
    """The models that the search visits in one case's series, with the terms of their penalties."""
    found = calibration.visits(case, seed)
    for *_, models in found:
        note(best_without_constants=models[models[:, 1].argmin()])
    return [dict(zip(COLUMNS, series, strict=True)) for series in found]


def _runs(sizes: Sizes) -> list[Run]:
    cases = calibration.training_cases(sizes["runs"], sizes["seed"])
    return [Run(case[2].name, case[3], partial(_visits, case, sizes["seed"])) for case in cases]


def _error_rates(training: Training, constants: dict[str, float]) -> dict[str, float]:
    """Each group's rate of wrong answers, which is a mean over its cells, and the standard error of that."""
    values, rates = np.array(list(constants.values())), {}
    is_wrong = calibration.chances(training, values, 1e-6) * (1 - training.models[:, 0])
    series = training.series.assign(wrong=np.add.reduceat(is_wrong, training.firsts))
    for (method, null, group), members in series.groupby(["method", "null", "group"]):
        cells, name = members.groupby("cell")["wrong"], f"{method}, {group}, {'alarms' if null else 'wrong'}"
        rates[name] = float(cells.mean().mean())
        rates[f"{name}, mc_error"] = float(np.linalg.norm(cells.sem())) / cells.ngroups
    return rates


def _table(rows: pd.DataFrame) -> pd.DataFrame:
    """The calibration, and one without each term; with the errors of each on the series of the fit."""
    training = calibration.gathered(list(rows.itertuples(index=False, name=None)))
    variants = {"calibrated": calibration.calibrate(training)}
    variants |= {f"without {name}": calibration.calibrate(training, without=name) for name in calibration.NAMES}
    return pd.DataFrame(
        {"variant": variant, "series": len(rows), **constants, **_error_rates(training, constants)}
        for variant, constants in variants.items()
    )


TERMS = Study(_runs, _table, ["M6", "sparse counts", "walk of 0.3 under noise, n = 300", "gradual step"], block=40)
