"""How often are changes in the size of the noise found, and how often are they taken for changes in the mean?"""

from functools import partial
from typing import NamedTuple

import numpy as np

import wcmgsa
from studies.notes import note, noted
from studies.shared import BURN_IN, NEAR, ar, generator
from studies.study import Rows, Run, Sizes, Study, averaged, repeated
from wcmgsa.core.compiled import Floats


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


NOISE_SIZES = [NoiseDesign(law, ratio) for ratio in (1.0, 2.0) for law in ("normal", "t5", "t3")]
NOISE_SIZES += [NoiseDesign("normal", *change) for change in ((0.5,), (1.5,), (2.0, 540), (3.0, 300, 350))]


def _one_series(design: NoiseDesign, seed: int, run: int) -> Rows:
    x, rows = design.draw(generator(design, seed, run)), []
    truth = [k for k in (design.start, design.end) if k < 600 and design.ratio != 1]
    for method in (wcmgsa.wcm_gls, wcmgsa.detect):
        points = (result := noted(method(x))).variance_changes
        note(variance_changes=points)
        right = len(points) == len(truth) and bool((np.abs(points - truth) <= NEAR * 600).all())
        scores = {"any": len(points) > 0, "right": right, "mean change": len(result.change_points) > 0}
        rows.append({**design._asdict(), "method": method.__name__, **scores})
    return rows


def _runs(sizes: Sizes) -> list[Run]:
    return [
        run for each in NOISE_SIZES for run in repeated(repr(each), sizes["runs"], _one_series, each, sizes["seed"])
    ]


VARIANCE = Study(
    _runs,
    partial(averaged, by=[*NoiseDesign._fields, "method"]),
    [repr(NoiseDesign(*design)) for design in (("t3", 1.0), ("t5", 2.0), ("normal", 3.0, 300, 350))],
    block=40,
)
