"""The record that is stored with each table, and the replay that finds out whether the table is stale.

A record holds the table's sizes, its cost, and the rows and notes of a few of its runs. Its seal is a checksum of all
that and of the table, so neither file can be changed without the other.
"""

import hashlib
import json
import math
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from studies.notes import taking_notes
from studies.study import Rows, Run, Sizes, Study

# Another processor adds in another order, and an optimiser then stops at a slightly different place.
RELATIVE, ABSOLUTE = 1e-5, 1e-4


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file so that a killed process leaves either all of it or what was there before."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with (unfinished := path.with_name(f".{path.name}.{os.getpid()}.tmp")).open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    unfinished.replace(path)


def is_replayed(cases: Sequence[str], run: Run) -> bool:
    """Whether a run belongs in the record."""
    return run.number == 0 and run.case in cases


def witnessed(run: Run) -> tuple[Rows, dict[str, Any]]:
    """Do a run, for its rows and for its entry in a record. The entry leaves out any arrays in the rows."""
    with taking_notes() as notes:
        rows = run.rows()
    plain = [{name: np.asarray(value).item() for name, value in row.items() if np.ndim(value) == 0} for row in rows]
    return rows, {"rows": plain, "notes": notes}


def _seal(table: str, record: dict[str, Any]) -> str:
    return hashlib.sha256((table + json.dumps(record, sort_keys=True)).encode()).hexdigest()


def store(folder: Path, name: str, table: pd.DataFrame, sizes: Sizes, seconds: float, runs: dict[str, Any]) -> None:
    """Write a table and its record."""
    text = table.to_csv(index=False, float_format="%.5g", lineterminator="\n")
    facts = {"sizes": sizes, "cpu_seconds": round(seconds), "runs": runs}
    write_atomically(folder / f"{name}.csv", text.encode())
    record = json.dumps({"seal": _seal(text, facts), **facts}, ensure_ascii=False)
    write_atomically(folder / "records" / f"{name}.json", f"{record}\n".encode())


def _differences(stored: Any, now: Any, where: str) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(now, dict) and stored.keys() == now.keys():
        for key in stored:
            yield from _differences(stored[key], now[key], f"{where}/{key}")
    elif isinstance(stored, list) and isinstance(now, list) and len(stored) == len(now):
        for place, pair in enumerate(zip(stored, now, strict=True)):
            yield from _differences(pair[0], pair[1], f"{where}/{place}")
    elif not _agree(stored, now):
        yield f"{where} was {stored!r:.200} and is now {now!r:.200}"


def _agree(stored: Any, now: Any) -> bool:
    if isinstance(stored, float) and isinstance(now, float):
        return math.isclose(stored, now, rel_tol=RELATIVE, abs_tol=ABSOLUTE) or (math.isnan(stored) and math.isnan(now))
    return bool(stored == now)


def mismatches(folder: Path, name: str, sizes: Sizes) -> list[str]:
    """Why a table, its record and its sizes do not belong together. The list is empty if they do."""
    record = json.loads((folder / "records" / f"{name}.json").read_bytes())
    if record.pop("seal") != _seal((folder / f"{name}.csv").read_text(encoding="utf-8"), record):
        return [f"{name}.csv and its record were not written together"]
    return list(_differences(record["sizes"], sizes, "settings.ini"))


def replay(folder: Path, name: str, study: Study) -> list[str]:
    """Repeat the recorded runs of a table, and list every number that has moved."""
    record = json.loads((folder / "records" / f"{name}.json").read_bytes())
    again = {run.case: witnessed(run)[1] for run in study.runs(record["sizes"]) if is_replayed(study.replayed, run)}
    return list(_differences(record["runs"], again, name))
