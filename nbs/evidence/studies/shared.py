"""How well does `detect_shared` find the steps that several series take together? In simulation, and in a machine."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import wcmgsa
from studies.notes import note, noted
from studies.study import Rows, Run, Sizes, Study, averaged, once_each, repeated
from wcmgsa.baselines import mad
from wcmgsa.core.compiled import Floats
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


def generator(design: tuple[Any, ...], seed: int, run: int) -> np.random.Generator:
    """The random stream of one run of a design."""
    return np.random.default_rng([seed, crc32(repr(design).encode()), run])


def _shared(table: Any) -> wcmgsa.SharedResult:
    shared = wcmgsa.detect_shared(table)
    note(change_points=shared.change_points, evidence=shared.evidence, jumps=shared.jumps, jump_se=shared.jump_se)
    return shared


def _one_table(design: Design, seed: int, run: int) -> Rows:
    table, k, jumps = design.draw(generator(design, seed, run))
    shared = _shared(table)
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
        found["wcm_gls, one series"] = _scores(noted(wcmgsa.wcm_gls(table[:, 0])).change_points, k, design.n)
        found["skchange"] = _scores(noted(esac(table)), k, design.n)
        found["skchange, long-run"] = _scores(noted(esac(table, long_run=True)), k, design.n)
    return [{**design._asdict(), "method": method, **scores} for method, scores in found.items()]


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


def _count(design: Design, sizes: Sizes) -> int:
    """A table costs as much as all its series, so a wider one gets fewer runs."""
    if design.d == 50:
        return sizes["widest"]
    if "drift" in design.noise:
        return sizes["drifting"]
    return sizes[f"{design.d}_series"] if design in STEPS else sizes["other_noise"]


def _simulations(sizes: Sizes) -> list[Run]:
    counts = {design: _count(design, sizes) for design in STEPS + STRESS}
    return [
        run for each, count in counts.items() for run in repeated(repr(each), count, _one_table, each, sizes["seed"])
    ]


def kernel_segmentation(table: pd.DataFrame) -> Any:
    """ruptures' least squares segmentation of the z-scores, with a penalty of 250."""
    from ruptures import KernelCPD

    return np.array(KernelCPD("linear").fit_predict(((table - table.mean()) / table.std()).to_numpy(), pen=250)[:-1])


def _one_fault(name: str) -> Rows:
    """In a run of the water circuit: whether a change lies from 10 rows before its fault to 90 after, and so on."""
    (table, fault), rows = load_skab()[name], []
    found = {"detect_shared": _shared(table).change_points, "ruptures": noted(kernel_segmentation(table))}
    each = [noted(wcmgsa.detect(sensor)).change_points for _, sensor in table.items()]
    found["detect, on each sensor"] = np.unique(np.concatenate(each))
    for method, points in found.items():
        early, near = points < fault - 10, (points >= fault - 10) & (points <= fault + 90)
        counts = {"faults found": int(near.any()), "earlier alarms": int(early.sum()), "changes": len(points)}
        rows.append({"run": name, "method": method, **counts})
    return rows


SHARED = Study(
    _simulations,
    partial(averaged, by=[*Design._fields, "method"]),
    [repr(design) for design in (Design(3), Design(3, "all ±", 0.75), Design(10, "one", 1.5))],
    block=5,
)
CIRCUIT = Study(lambda sizes: once_each(load_skab(), _one_fault), pd.DataFrame, ["valve1_12"], block=1, data="skab")
