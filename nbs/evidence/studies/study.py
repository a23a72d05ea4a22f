"""What a study is: many small runs, each of which stands alone, and a way to sum them up in one table."""

import configparser
import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import wcmgsa

ROOT = Path(__file__).resolve().parents[3]
Rows = list[dict[str, Any]]
Sizes = dict[str, int]  # a study's section of settings.ini: its seed, and its numbers of runs


class Run(NamedTuple):
    """One seed of one case. Its rows do not depend on any other run."""

    case: str
    number: int
    call: Callable[[], Rows]

    def rows(self) -> Rows:
        """Do the run. Some series have missing values on purpose, so the warnings about them are dropped."""
        with warnings.catch_warnings(action="ignore", category=wcmgsa.DataWarning):
            return self.call()


class Study(NamedTuple):
    """The recipe for one table."""

    runs: Callable[[Sizes], list[Run]]
    table: Callable[[pd.DataFrame], pd.DataFrame]  # from the rows of all the runs
    replayed: Sequence[str]  # the cases whose first run is recorded, for the tests to repeat
    block: int  # this many runs are saved together: a few seconds' work
    data: str = ""  # the folder of WCMGSA_DATA that it reads, if any

    def data_files(self) -> list[Path]:
        """The files that it reads. Raises FileNotFoundError, with the reason, if they are absent."""
        if not self.data:
            return []
        if not (root := os.environ.get("WCMGSA_DATA")) or not (folder := Path(root).expanduser() / self.data).is_dir():
            raise FileNotFoundError(f"it needs WCMGSA_DATA to name a folder that holds {self.data}/")
        return sorted(path for path in folder.rglob("*") if path.is_file())


def settings() -> configparser.ConfigParser:
    """The contents of settings.ini."""
    parser = configparser.ConfigParser()
    parser.read(ROOT / "settings.ini", encoding="utf-8")
    return parser


def sizes_of(name: str) -> Sizes:
    """The seed and the numbers of runs of one table. A study of real series has none."""
    parser = settings()
    return {key: int(value) for key, value in parser[name].items()} if name in parser else {}


def repeated(case: str, count: int, work: Callable[..., Rows], *arguments: Any) -> list[Run]:
    """`count` runs of `work(*arguments, number)`."""
    return [Run(case, number, partial(work, *arguments, number)) for number in range(count)]


def once_each(cases: Iterable[str], work: Callable[[str], Rows]) -> list[Run]:
    """One run of `work(case)` for each case, where nothing is random."""
    return [Run(case, 0, partial(work, case)) for case in cases]


def averaged(rows: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """The mean `value` of each other column in each group, its standard error `mc_error`, and the `runs` behind it."""
    values = rows.set_index(list(by)).astype(float).rename_axis(columns="metric").stack().dropna()
    groups = values.groupby([*by, "metric"], sort=False)
    return groups.agg(value="mean", mc_error="sem", runs="size").reset_index()
