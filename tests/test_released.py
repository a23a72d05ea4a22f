"""Every released name still imports from its released path, and every released pickle still opens."""

import importlib
import inspect
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from reference.make_release import plain

import wcmgsa
from wcmgsa.core.moved import MOVED
from wcmgsa.results.report import as_json

RELEASES = [Path(__file__).parent / "reference" / name for name in ("0.1.0", "1ce7ce0")]
NAMES = {}
for release in RELEASES:
    for module, names in json.loads((release / "names.json").read_text()).items():
        NAMES[module] = sorted({*NAMES.get(module, ()), *names})
# pandas reads the pickles of its earlier versions, but not of later ones.
SAVED = {
    f"{name}, {release.name}, pandas {major}": saved
    for release in RELEASES
    for major in (2, 3)
    if major <= int(pd.__version__.split(".")[0])
    for name, saved in pickle.loads((release / f"pandas_{major}.pickle").read_bytes()).items()
}


def released_part(now, then):
    """`now`, without the fields that have been added since `then`."""
    if isinstance(then, dict):
        return {key: released_part(now[key], value) for key, value in then.items()}
    return [released_part(*pair) for pair in zip(now, then, strict=True)] if isinstance(then, list) else now


@pytest.mark.parametrize("path", NAMES)
def test_names_import_from_their_released_paths(path):
    module = importlib.import_module(path)
    for name in NAMES[path]:
        public = next(home for home in (wcmgsa, wcmgsa.baselines, wcmgsa.datasets, wcmgsa.study) if name in dir(home))
        assert getattr(module, name) is getattr(public, name) and name in module.__all__


def test_a_moved_module_can_be_the_first_import():
    code = "from wcmgsa.toolkit.files import *; import wcmgsa; print(read_series, wcmgsa.toolkit.result.Result)"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "function read_series" in printed and "Result'>" in printed


def test_no_stand_in_hides_a_real_module():
    package = Path(wcmgsa.__file__).parent
    assert [old for old in MOVED if (package / f"{old.replace('.', '/')}.py").exists()] == []


@pytest.mark.parametrize("name", SAVED)
def test_pickles_hold_what_they_held(name):
    saved, then = SAVED[name]
    opened = pickle.loads(saved)
    for value in (opened, pickle.loads(pickle.dumps(opened))):
        assert released_part(plain(value), then) == then
    if isinstance(opened, wcmgsa.Result):
        assert "1 change" in repr(opened) and opened.to_frame()["position"].tolist() == [60]
        assert opened.kinds == ["step"] and opened.drift_sd == 0
        assert opened.trend != "none" or opened.jumps == pytest.approx(np.diff(opened.means))
        assert np.allclose(opened.components.sum(axis=1, skipna=False), opened.x, equal_nan=True)
        assert opened.plot(Figure().subplots()).has_data() and as_json(opened)["variance_changes"] == []
    if isinstance(opened, wcmgsa.SharedResult):
        assert opened.kinds == ["step"] * len(opened.to_frame(by_series=False)) and "2 series" in repr(opened)
        assert opened.plot(Figure().subplots()).has_data() and not opened.slope_changes.to_numpy().any()
    if hasattr(opened, "result_"):
        assert opened.predict(opened.result_.fitted[20:]).tolist() == [40]


def test_every_released_class_has_a_pickle():
    public = [getattr(importlib.import_module(path), name) for path, names in NAMES.items() for name in names]
    pickled = {type(pickle.loads(saved)) for saved, _ in SAVED.values()}
    assert set(filter(inspect.isclass, public)) <= pickled | {wcmgsa.study.Change}  # tested below


def test_a_released_change_opens():
    saved = b"cwcmgsa.study.scenarios\nChange\n(I200\nVstep\nI3\ntR."
    assert pickle.loads(saved) == wcmgsa.study.Change(200, "step", 3)
