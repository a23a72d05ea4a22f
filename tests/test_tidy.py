"""Tidying for JupyterLab, and that nbdev's own commands leave a tidy checkout as it is."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell as code
from nbformat.v4 import new_markdown_cell as text
from nbformat.v4 import new_notebook, new_output

from tools import book
from tools.tidy import tidy

SIDEBAR = """website:
  sidebar:
    contents:
    - {href: index.ipynb, text: Tour}
    - {section: Chapters, contents: [a/01_first.ipynb, a/02_last.ipynb]}
    - {section: Internals, contents: [a/03_inner.ipynb]}
"""
SOLUTION = "#| code-fold: true\n#| code-summary: Solution\nx = 1"
PRINTED = [new_output("stream", text="1")]


def write(path, *cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=[text(f"# Page {path.stem}\n\n> About it"), *cells]), path)


@pytest.fixture
def root(tmp_path):
    for name in ("index", "a/01_first", "a/02_last", "a/03_inner"):
        write(tmp_path / "nbs" / f"{name}.ipynb", text("## Why the `peak` moves\n\n```\n# A comment\n```"))
    (tmp_path / "nbs" / "sidebar.yml").write_text(SIDEBAR)
    (tmp_path / "README.md").write_text("[a](nbs/index.ipynb#Why-the-peak-moves) [b](https://example.org/a.ipynb)")
    return tmp_path


def sources(path):
    return [book.source(cell) for cell in book.read(path)["cells"]]


def test_the_readers_pages_link_to_the_next_and_follow_the_sidebar(root):
    assert tidy([], root) == []
    assert [sources(path)[2:] for path in book.sidebar(root)] == [
        ["Next: [Page 01_first](a/01_first.ipynb)"],
        ["Next: [Page 02_last](02_last.ipynb)"],
        [],
        [],
    ]
    swapped = SIDEBAR.replace("a/01_first.ipynb, a/02_last.ipynb", "a/02_last.ipynb, a/01_first.ipynb")
    (root / "nbs" / "sidebar.yml").write_text(swapped)
    assert tidy([], root) == []
    assert [sources(path)[2:] for path in book.sidebar(root)[1:3]] == [["Next: [Page 01_first](01_first.ipynb)"], []]


def test_dull_cells_are_collapsed_with_their_summary_showing(root):
    path = root / "nbs" / "a" / "03_inner.ipynb"
    dull = ["#| default_exp a", "#| hide\nx = 1", "#| echo: false\nx", "import os", "assert x"]
    collapsed_by_hand = code("x = 1", metadata={"jupyter": {"source_hidden": True}}, execution_count=3)
    write(path, *map(code, dull), collapsed_by_hand, code("# Your turn.\nimport os"), code(SOLUTION))
    assert tidy([path], root) == []
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    hidden = [cell.metadata == {"jupyter": {"source_hidden": True}} for cell in notebook.cells[1:]]
    assert hidden == [True] * 5 + [False, False, True]
    assert notebook.cells[-1].source == "#| code-summary: Solution\n#| code-fold: true\nx = 1"
    assert notebook.cells[6].execution_count is None


def test_checking_changes_nothing_and_passes_once_tidied(root):
    path = root / "nbs" / "index.ipynb"
    before = path.read_bytes()
    assert tidy([path], root, check=True) == ["nbs/index.ipynb: is not tidy; run `make tidy`"]
    assert path.read_bytes() == before
    assert tidy([], root) == tidy([], root, check=True) == []


@pytest.mark.parametrize(
    ("cells", "problem"),
    [
        ([code(SOLUTION)], "must follow a cell"),
        ([code("# Your turn."), code(SOLUTION, outputs=PRINTED)], "must print and draw nothing"),
        ([code("# Your turn."), code("#| code-summary: Solution\nx = 1")], "needs '#| code-fold: true'"),
        ([code("x", outputs=[new_output("error", ename="E", evalue="", traceback=[])])], "saved error"),
        ([code("#| code-summary: Step 1: sums\nx")], "not valid YAML"),
        ([text("[a](gone.ipynb)")], "leads to no file"),
        ([text("[a](01_first.ipynb#why-the-peak-moves)")], "leads to no heading"),
        ([text("[a](01_first.ipynb#A-comment)")], "leads to no heading"),
        ([text("[a](01_first.ipynb#Page-01_first)")], "leads to no heading"),
        ([text("[a](#Why-the-peak-moves)")], "leads to no heading"),
        ([code("x", outputs=[new_output("display_data", {"text/markdown": "[a](#Gone)"})])], "leads to no heading"),
    ],
)
def test_each_fault_of_a_notebook_is_found(root, cells, problem):
    write(root / "nbs" / "a" / "02_last.ipynb", *cells)
    (found,) = tidy([], root)
    assert found.startswith("nbs/a/02_last.ipynb: ") and problem in found


def test_faults_of_the_whole_book_are_found(root):
    (root / "README.md").write_text("[a](nbs/index.ipynb#Gone)")
    (root / "nbs" / "a" / "02_last.ipynb").rename(root / "nbs" / "a" / "04_new.ipynb")
    path = root / "nbs" / "index.ipynb"
    path.write_text(path.read_text().replace("> About it", json.dumps("> About it\n\nLost words")[1:-1]))
    found = "\n".join(tidy([], root))
    for problem in ("README.md: the link", "02_last.ipynb does not exist", "04_new.ipynb is listed 0", "first cell"):
        assert problem in found


def test_nbdev_cleans_and_exports_without_changing_a_byte(tmp_path):
    """nbdev-prepare is these three steps, with nbdev-test between them."""
    for folder in ("nbs", "wcmgsa"):
        ignored = shutil.ignore_patterns("__pycache__", ".ipynb_checkpoints")
        shutil.copytree(book.ROOT / folder, tmp_path / folder, ignore=ignored)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(book.ROOT / name, tmp_path)

    def contents():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    before = contents()
    for command in ("nbdev-export", "nbdev-clean"):
        subprocess.run([Path(sys.executable).with_name(command)], cwd=tmp_path, check=True)
    refresh = "from nbdev.quarto import *; refresh_quarto_yml(); nbdev_readme.__wrapped__()"
    subprocess.run([sys.executable, "-c", refresh], cwd=tmp_path, check=True)
    after = contents()
    assert [path for path in before.keys() | after.keys() if before.get(path) != after.get(path)] == []
