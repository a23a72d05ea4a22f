"""The simulations behind the pages on shared steps and on the size of the noise. `experiments.py` runs them."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import wcmgsa
from wcmgsa.baselines import mad
from wcmgsa.core.compiled import Floats
from wcmgsa.core.parallel import run_jobs
from wcmgsa.study.labelled import load_skab

BURN_IN = 200
NEAR = 0.05  # a change is in the right place if it is within this share of the length


def ar(innovations: Floats, phi: float) -> Floats:
    """AR(1) noise down each column, without its burn-in."""
    return np.asarray(lfilter([1], [1, -phi], innovations, axis=0)[BURN_IN:])


def with_gaps(table: Floats, rng: np.random.Generator) -> Floats:
    """A tenth of the values go at random, the first series starts late, and the second has a long gap."""
    n = len(table)
    table[rng.random(table.shape) < 0.1] = table[: n // 3, 0] = table[n // 2 : 2 * n // 3, 1] = np.nan
    return table


def noise(kind: str, n: int, d: int, rng: np.random.Generator) -> Floats:
    """A table without steps. Unless `kind` says otherwise it is AR(0.5), and half of its variance is common."""
    own, factor = rng.normal(size=(n + BURN_IN, d)), rng.normal(size=(n + BURN_IN, 1))
    both, t = (own + factor) / 2**0.5, np.arange(n)[:, None]
    kinds: dict[str, Callable[[], Any]] = {
        "AR(0.5)": lambda: ar(both, 0.5),
        "AR(0.9)": lambda: ar(both, 0.9),
        "random walks": lambda: ar(both, 1),
        "AR(-0.3) to AR(0.95)": lambda: np.column_stack(list(map(ar, both.T, np.linspace(-0.3, 0.95, d)))),
        "white factor": lambda: ar(own, 0.5) + factor[BURN_IN:],
        "AR(0.9) factor": lambda: ar(own, 0.5) + 0.4 * ar(factor, 0.9),
        "t5, loud together": lambda: ar(both / np.sqrt(rng.chisquare(5, factor.shape) / 5), 0.5),
        "Poisson(0.3), independent": lambda: rng.poisson(0.3, (n, d)).astype(float),
        "drifting levels": lambda: own[BURN_IN:] + 0.1 * rng.normal(size=(n, d)).cumsum(axis=0),
        "faint drifts": lambda: own[BURN_IN:] + 0.03 * rng.normal(size=(n, d)).cumsum(axis=0),
        "missing values": lambda: with_gaps(ar(both, 0.5), rng),
        "slopes and seasons": lambda: (
            ar(both, 0.5) + rng.normal(0, 2, d) * t / n + rng.uniform(0, 2, d) * np.sin(t * np.pi / 6 + np.arange(d))
        ),
    }
    return np.asarray(kinds[kind]())


class Design(NamedTuple):
    """`d` series of `n` rows. At two fifths of the way, the series named by `step` move by `jump`."""

    d: int
    step: str = "none"
    jump: float = 0.0
    noise: str = "AR(0.5)"
    n: int = 300

    def draw(self, rng: np.random.Generator) -> tuple[Floats, int, Floats]:
        """A table, its change point, and each series' jump."""
        table, k, signs = noise(self.noise, self.n, self.d, rng), 2 * self.n // 5, np.resize([1.0, -1.0], self.d)
        jumps = self.jump * {"none": 0 * signs, "all ±": signs, "all +": signs**2, "one": np.eye(self.d)[0]}[self.step]
        table[k:] += jumps
        return table, k, jumps


def esac(table: Floats, long_run: bool = False) -> Any:
    """skchange's seeded binary segmentation with its ESAC score, which assumes independent noise of variance 1.

    So each series is divided by σ from its successive differences or, with `long_run`, the table is whitened by the
    covariance of the differences of means of n^(1/3) rows. That allowance for both kinds of correlation is ours.
    """
    from skchange.detectors import SeededBinarySegmentation
    from skchange.interval_scorers import ESACScore

    if long_run:
        block = round(len(table) ** (1 / 3))
        sums = np.cumsum(table, axis=0)
        moves = (sums[2 * block :] - 2 * sums[block:-block] + sums[: -2 * block]) / np.sqrt(2 * block)
        variances, directions = np.linalg.eigh(moves.T @ moves / len(moves))
        table = table @ (directions / np.sqrt(variances)) @ directions.T
    else:
        table = table / [mad(np.diff(x)) / 2**0.5 for x in table.T]
    return SeededBinarySegmentation(ESACScore()).fit_predict(table)


def _scores(points: Any, k: int, n: int) -> dict[str, float]:
    return {"any": len(points) > 0, "right": len(points) == 1 and abs(points[0] - k) <= NEAR * n}


def _one_table(design: Design, rng: np.random.Generator) -> dict[str, dict[str, float]]:
    table, k, jumps = design.draw(rng)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wcmgsa.DataWarning)
        shared = wcmgsa.detect_shared(table)
    found = {"detect_shared": _scores(shared.change_points, k, design.n)}
    if jumps.any() and len(shared.change_points) == 1:
        (low, high), named = shared.confint()[0], jumps[np.array(shared.moved[0], np.int64)] != 0
        found["detect_shared"] |= {
            "covered": low <= k <= high,
            "jump covered": float(np.mean(np.abs(shared.jumps - jumps) <= 1.96 * shared.jump_se)),
            "named": named.sum() / np.count_nonzero(jumps),
            "named wrongly": (~named).sum() / max(len(named), 1),
        }
    if design.noise == "AR(0.5)" and design.n >= 300:
        found["wcm_gls, one series"] = _scores(wcmgsa.wcm_gls(table[:, 0]).change_points, k, design.n)
        found["skchange"] = _scores(esac(table), k, design.n)
        found["skchange, long-run"] = _scores(esac(table, long_run=True), k, design.n)
    return found


class NoiseDesign(NamedTuple):
    """600 points of AR(0.6) noise, whose innovations are `ratio` times larger from `start` to `end`."""

    innovations: str
    ratio: float = 1.0
    start: int = 300
    end: int = 600

    def draw(self, rng: np.random.Generator) -> Floats:
        """One series."""
        size = 600 + BURN_IN
        draws = (
            rng.normal(size=size) if self.innovations == "normal" else rng.standard_t(int(self.innovations[1:]), size)
        )
        draws[BURN_IN + self.start : BURN_IN + self.end] *= self.ratio
        return ar(draws, 0.6)


def _one_series(design: NoiseDesign, rng: np.random.Generator) -> dict[str, dict[str, float]]:
    x, truth, found = design.draw(rng), [k for k in (design.start, design.end) if k < 600 and design.ratio != 1], {}
    for method in (wcmgsa.wcm_gls, wcmgsa.detect):
        points = (result := method(x)).variance_changes
        right = len(points) == len(truth) and bool((np.abs(points - truth) <= NEAR * 600).all())
        found[method.__name__] = {"any": len(points) > 0, "right": right, "mean change": len(result.change_points) > 0}
    return found  # type: ignore[return-value]


def _rates(one_run: Callable[..., Any], design: Any, runs: int, seed: int) -> pd.DataFrame:
    rows = [
        {"method": method, "metric": metric, "value": float(value)}
        for run in range(runs)
        for method, scores in one_run(design, np.random.default_rng([seed, crc32(repr(design).encode()), run])).items()
        for metric, value in scores.items()
    ]
    table = pd.DataFrame(rows).groupby(["method", "metric"], sort=False)["value"].agg(value="mean", runs="size")
    return table.reset_index().assign(**design._asdict())[[*design._fields, "method", "metric", "value", "runs"]]


def _study(one_run: Callable[..., Any], runs: dict[Any, int], seed: int, n_jobs: int, progress: bool) -> pd.DataFrame:
    calls = [partial(_rates, one_run, design, max(count, 1), seed) for design, count in runs.items()]
    return pd.concat(run_jobs(calls, [1] * len(calls), "design", n_jobs, progress), ignore_index=True)


STEPS = [
    Design(d, step, jump)
    for d, small in ((3, 0.75), (10, 0.55), (50, 0.35))
    for step, jump in (("none", 0.0), ("all ±", small), ("one", 1.5), ("all +", 1.2))
]
KINDS = ["AR(0.9)", "random walks", "AR(-0.3) to AR(0.95)", "white factor", "AR(0.9) factor", "t5, loud together"]
KINDS += ["Poisson(0.3), independent", "missing values", "slopes and seasons", "drifting levels", "faint drifts"]
STRESS = [Design(10, noise=kind) for kind in KINDS] + [
    Design(d, n=n) for n, d in ((30, 3), (60, 10), (100, 10), (60, 50))
]
NOISE_SIZES = [NoiseDesign(law, ratio) for ratio in (1.0, 2.0) for law in ("normal", "t5", "t3")]
NOISE_SIZES += [NoiseDesign("normal", *change) for change in ((0.5,), (1.5,), (2.0, 540), (3.0, 300, 350))]


def shared(runs: int, designs: list[Design] = STEPS + STRESS, **how: Any) -> pd.DataFrame:
    """Shared steps. A table costs many series, so each design gets only a part of the runs."""

    def part(design: Design) -> int:
        return {"none": 5, "all ±": 10}.get(design.step, 20) * (2 if design.d == 50 else 1) if design in STEPS else 12

    return _study(_one_table, {design: runs // part(design) for design in designs}, **how)


def kernel_segmentation(table: pd.DataFrame) -> Any:
    """ruptures' least squares segmentation of the z-scores, with a penalty of 250."""
    from ruptures import KernelCPD

    return np.array(KernelCPD("linear").fit_predict(((table - table.mean()) / table.std()).to_numpy(), pen=250)[:-1])


def circuit(**how: Any) -> pd.DataFrame:
    """For each run of the water circuit: whether a change lies from 10 rows before its fault to 90 after, and so on."""
    rows = []
    for name, (table, fault) in load_skab().items():
        found = {"detect_shared": wcmgsa.detect_shared(table).change_points, "ruptures": kernel_segmentation(table)}
        each = [wcmgsa.detect(sensor).change_points for _, sensor in table.items()]
        found["detect, on each sensor"] = np.unique(np.concatenate(each))
        for method, points in found.items():
            early, near = points < fault - 10, (points >= fault - 10) & (points <= fault + 90)
            rows.append((name, method, int(near.any()), int(early.sum()), len(points)))
    return pd.DataFrame(rows, columns=["run", "method", "faults found", "earlier alarms", "changes"])


def variance(runs: int, designs: list[NoiseDesign] = NOISE_SIZES, **how: Any) -> pd.DataFrame:
    """Changes in the size of the noise, with a quarter of the runs."""
    return _study(_one_series, dict.fromkeys(designs, runs // 4), **how)
