"""Run studies in small blocks that are saved as they finish, so that a killed run can carry on where it stopped."""

import hashlib
import math
import pickle
import shutil
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from joblib import Parallel, delayed
from tqdm import tqdm

import wcmgsa
from studies import record
from studies.study import Rows, Run, Sizes, Study
from wcmgsa.core.compiled import expect_points

SOURCES = [Path(wcmgsa.__file__).parent, Path(__file__).parent]
LIBRARIES = ["numpy", "scipy", "pandas", "numba", "holidays", "statsmodels"]
LIBRARIES += ["ruptures", "skchange", "Rbeast", "river", "changepoint-online"]


class Block(NamedTuple):
    """What some consecutive runs gave: their rows, their entries in the record, and their CPU time."""

    rows: Rows
    entries: dict[str, Any]
    seconds: float


def _checksum(facts: Any, files: Iterable[Path]) -> str:
    digest = hashlib.sha256(repr(facts).encode())
    for file in files:
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _versions() -> list[str]:
    return [metadata.version(name) for name in LIBRARIES]


def code_checksum() -> str:
    """Changes with anything in the code or its libraries that could change an answer."""
    files = [file for folder in SOURCES for file in sorted(folder.rglob("*.py"))]
    return _checksum(_versions(), files)


def _do_block(name: str, replayed: Sequence[str], runs: list[Run], path: Path, code: str) -> str:
    expect_points(math.inf)  # compiling always pays here
    began, rows, entries = time.process_time(), Rows(), {}
    for run in runs:
        if record.is_replayed(replayed, run):
            found, entries[run.case] = record.witnessed(run)
        else:
            found = run.rows()
        rows += found
    block = Block(rows, entries, time.process_time() - began)
    if code_checksum() != code:  # a worker imports some modules late, and may have got the new ones
        raise RuntimeError("the code changed while the studies ran; start them again")
    record.write_atomically(path, pickle.dumps(block))
    return name


def _plan(study: Study, sizes: Sizes, code: str, saved: Path) -> dict[Path, list[Run]]:
    """The runs of each block, by its file. Blocks from other code, sizes or data are in other folders, which go."""
    folder = saved / _checksum((code, sizes, study.block, study.replayed), study.data_files())
    for other in set(saved.glob("*")) - {folder}:
        shutil.rmtree(other)
    runs = study.runs(sizes)
    return {folder / f"{first}.pickle": runs[first : first + study.block] for first in range(0, len(runs), study.block)}


def _finish(name: str, study: Study, sizes: Sizes, files: Iterable[Path], results: Path) -> float:
    began, blocks = time.process_time(), [pickle.loads(file.read_bytes()) for file in files]
    table = study.table(pd.DataFrame([row for block in blocks for row in block.rows]))
    entries = {case: entry for block in blocks for case, entry in block.entries.items()}
    seconds = float(sum(block.seconds for block in blocks)) + time.process_time() - began
    record.store(results, name, table, sizes, seconds, entries)
    return seconds


def run_studies(
    studies: Mapping[str, tuple[Study, Sizes]], saved: Path, results: Path, workers: int
) -> Iterator[tuple[str, float]]:
    """Do the blocks that are not yet in `saved`. As each table is stored in `results`, yield its name and CPU time."""
    code = code_checksum()
    plans = {name: _plan(study, sizes, code, saved / name) for name, (study, sizes) in studies.items()}
    to_do = [(name, runs, path) for name in plans for path, runs in plans[name].items() if not path.exists()]
    left = Counter(name for name, _, _ in to_do)
    for name in plans:
        if not left[name]:
            yield name, _finish(name, *studies[name], plans[name], results)
    # One queue for all the tables, so that no worker waits at the end of each.
    pool = Parallel(workers, return_as="generator_unordered", batch_size=1)
    done = pool(delayed(_do_block)(name, studies[name][0].replayed, runs, path, code) for name, runs, path in to_do)
    for name in tqdm(done, total=len(to_do), unit="block", disable=None):
        left[name] -= 1
        if not left[name]:
            yield name, _finish(name, *studies[name], plans[name], results)
