"""The numbers behind a run's answer.

A change point seldom moves when the code changes a little, so a table alone can look the same. A criterion or an
estimate does move. The studies note such numbers as they go, and the notes are kept for the runs that are replayed.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar

import numpy as np

import wcmgsa

Notes = list[dict[str, list[float]]]
Answer = TypeVar("Answer")
_NOTES: ContextVar[Notes | None] = ContextVar("notes", default=None)


@contextmanager
def taking_notes() -> Iterator[Notes]:
    """Within this block the notes go to the list that is yielded. Elsewhere they are dropped."""
    token = _NOTES.set(notes := Notes())
    try:
        yield notes
    finally:
        _NOTES.reset(token)


def note(**numbers: Any) -> None:
    """Note some numbers, or arrays of them, by name."""
    if (notes := _NOTES.get()) is not None:
        notes.append({name: np.asarray(values, np.float64).ravel().tolist() for name, values in numbers.items()})


def _criteria(trace: list[Any], method: str) -> list[float]:
    """For WCM.gSa, SC - SC0 in each test. For WCM.GLS, the best criterion without changes and the best with some."""
    if method == "WCM.gSa":
        return [test.sc - test.sc0 for test in trace]
    sides = ([visit.robust_score for visit in trace if bool(visit.n_changes) == some] for some in (False, True))
    return [min(scores) for scores in sides if scores]


def noted(answer: Answer) -> Answer:
    """Note a method's answer, which is a `Result` or just change points, and return it."""
    if _NOTES.get() is None:
        return answer
    if isinstance(answer, wcmgsa.Result):
        criteria = _criteria(answer.trace, answer.method)
        note(change_points=answer.change_points, jumps=answer.jumps, evidence=answer.evidence, criteria=criteria)
    else:
        note(change_points=answer)
    return answer


def noting(method: Callable[..., Any]) -> Callable[..., Any]:
    """The method, with each of its answers noted."""
    return wraps(method)(lambda *arguments, **keywords: noted(method(*arguments, **keywords)))
