"""The guides still work after a reader does what they invite, and the guide to extending needs nothing private."""

import ast
import importlib
import json
import runpy
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wcmgsa

ROOT = Path(__file__).resolve().parent.parent
GUIDES = ROOT / "nbs" / "guides"


def code_cells(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def execute(cells, names):
    for cell in cells:
        exec(cell, names)
    return names


def test_no_notebook_changes_the_working_folder():
    moves = ("chdir(", "%cd ")
    notebooks = [ROOT / "nbs" / "index.ipynb", *GUIDES.glob("*.ipynb"), *(ROOT / "nbs" / "method").glob("*.ipynb")]
    assert [path.name for path in notebooks if any(move in "".join(code_cells(path)) for move in moves)] == []


def test_the_made_up_files_are_those_of_their_script():
    script = runpy.run_path(str(ROOT / "examples" / "made_up.py"))
    for name in ("visitors", "sales"):
        assert (ROOT / "examples" / f"{name}.csv").read_bytes().splitlines() == script[name]().splitlines()


@pytest.fixture
def own_data(monkeypatch):
    """Run "Your own data" as JupyterLab would, after a reader has edited its first cell."""
    monkeypatch.chdir(GUIDES)

    def run(**edits):
        first, *rest = code_cells(GUIDES / "02_your_own_data.ipynb")
        files = set(GUIDES.iterdir())
        with warnings.catch_warnings():
            names = execute(rest, execute([first], {}) | edits)
        assert Path.cwd() == GUIDES and set(GUIDES.iterdir()) == files
        return names

    return run


def test_own_data_describes_its_example(own_data, run, capsys):
    page = own_data()
    printed = capsys.readouterr().out
    assert len(page["series"]) == 730 and page["series"].isna().sum() == 3 and not page["result"].diagnose()
    (change,) = page["changes"].itertuples()
    assert change.first_after == pd.Timestamp("2023-03-14")
    assert (round(change.percent), round(change.jump, 2), round(change.jump_se, 3)) == (28, 0.92, 0.045)
    assert list(page["by_shop"].series) == ["South"] and str(page["by_shop"].last_before[0]) == "2018-12"
    example = ROOT / "examples" / "visitors.csv"
    assert run(example, "--method", "auto")[1].strip() == str(page["result"])
    status, effect, _ = run(example, "--at", "2023-03-14")
    assert status == 0 and "the effect of an event" in effect and effect in printed


NOISE = np.random.default_rng(0).normal(size=120).round(2)
STEP = NOISE + np.repeat([0, 8], 60)
MONTHS = pd.period_range("2001-01", periods=120, freq="M").astype(str)


@pytest.mark.parametrize(
    ("columns", "edits", "expected"),
    [
        ({"month": MONTHS, "sales": STEP + 50}, {}, [60]),
        ({"month": MONTHS, "quiet": NOISE, "moved": STEP}, {}, []),
        ({"month": MONTHS, "quiet": NOISE, "moved": STEP}, {"column": "moved", "event": "2006-01"}, [60]),
        ({"year": range(1900, 2020), "depth": STEP}, {"event": None}, [60]),
        ({"reading": STEP}, {}, [60]),
    ],
    ids=["months", "the first of two", "a named column", "years", "no times"],
)
def test_own_data_runs_on_a_readers_file(own_data, tmp_path, capsys, columns, edits, expected):
    pd.DataFrame(columns).to_csv(tmp_path / "my data.csv", index=False)
    page = own_data(path=str(tmp_path / "my data.csv"), **edits)
    assert page["result"].change_points.tolist() == expected
    assert ("No effect was measured" in capsys.readouterr().out) == ("event" not in edits)


def test_the_explorer_goes_on_after_its_sliders_are_moved():
    pytest.importorskip("ipywidgets")
    cells = code_cells(GUIDES / "06_explorer.ipynb")
    after = 1 + next(number for number, cell in enumerate(cells) if cell.startswith("explorer = "))
    page = execute(cells[:after], {})
    row, view = page["explorer"].children
    moves = {"n": 100, "correlation": -0.5, "jump": 0.0, "seed": 3, "method": "wcm_gls"}
    controls = {control.description: control for control in row.children}
    pictures = {bytes(view.value)}
    for name, value in moves.items():
        controls[name].value = value
        pictures.add(bytes(view.value))
    assert len(pictures) == 1 + len(controls) and bytes(view.value) == page["explore"](**moves).data
    execute(cells[after:], page)
    assert {name: control.value for name, control in controls.items()} == moves


EXTENDING = "\n".join(code_cells(GUIDES / "07_extending.ipynb"))
PUBLIC_MODULES = ("wcmgsa", "wcmgsa.study", "wcmgsa.datasets", "wcmgsa.baselines")


def private_names(code):
    """The names of ours that some code uses and the reference does not list, and any attribute such as `x._y`."""
    used = set()
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            used |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            used |= {f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) in PUBLIC_MODULES:
            used.add(ast.unparse(node))
        elif isinstance(node, ast.Attribute) and node.attr.startswith("_") and not node.attr.endswith("__"):
            used.add(f"wcmgsa: {node.attr}")
    public = {f"{module}.{name}" for module in PUBLIC_MODULES for name in importlib.import_module(module).__all__}
    return {name for name in used if name.startswith("wcmgsa")} - public - {"wcmgsa"}


def test_the_guide_to_extending_uses_only_public_names():
    assert private_names(EXTENDING) == set()


@pytest.mark.parametrize(
    "code", ["import wcmgsa.fast.scan", "from wcmgsa.gls.penalty import Candidates", "wcmgsa.gls.noise", "result._fit"]
)
def test_a_private_name_would_be_noticed(code):
    assert private_names(code)


@pytest.mark.parametrize(
    ("name", "base"), [("Decay", "Shape"), ("Arma", "Noise"), ("Schwarz", "Penalty"), ("rank_cusum", None)]
)
def test_each_extension_takes_under_25_lines(name, base):
    (node,) = (node for node in ast.parse(EXTENDING).body if getattr(node, "name", None) == name)
    assert node.end_lineno - node.lineno + 1 < 25
    assert base is None or issubclass(execute([ast.unparse(node)], {"wcmgsa": wcmgsa})[name], getattr(wcmgsa, base))
