"""Other people's detectors, each as a function from a series to its change points."""

from typing import Any

import numpy as np
import ruptures

from wcmgsa.baselines import mad
from wcmgsa.core.compiled import Floats
from wcmgsa.study.backgrounds import harmonics


def pelt(x: Floats) -> list[int]:
    """ruptures' compiled PELT, at the usual penalty 2 σ² log n with σ from the successive differences."""
    penalty = mad(np.diff(x)) ** 2 * np.log(len(x))
    return list(ruptures.KernelCPD(kernel="linear", min_size=2).fit(x).predict(pen=penalty))


def adjusted(x: Any, periods: tuple[float, ...], regressors: Floats | None) -> Floats:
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
    trend = Rbeast.beast(adjusted(x, periods[:-1], regressors), start=0, mcmc_seed=1, **season, **silent).trend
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

    values = adjusted(x, periods, regressors)
    block = round(len(values) ** (1 / 3)) if long_run else 1
    means = np.convolve(values, np.ones(block) / block, "valid")
    scale = mad(means[block:] - means[:-block]) * np.sqrt(block / 2)
    return list(PELT(LinearTrendCost()).fit_predict(values[:, None] / scale))
