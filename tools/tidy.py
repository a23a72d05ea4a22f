"""Make notebooks read well in JupyterLab, and report what only their author can mend.

Tidying collapses the cells that the site folds, ends each of the reader's pages with a link to the next, and cleans as
nbdev-clean does. It changes no code and no prose.
"""

import argparse
import os
import re
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import yaml
from fastcore.nbio import nb2str
from nbdev.clean import clean_nb

from tools import book, cells
from tools.book import ROOT, Cell, source
from tools.links import link_problems


def _summary_first(text: str) -> str:
    """JupyterLab shows the first line of a collapsed cell, so that line should say what the cell is."""
    lines = text.splitlines(keepends=True)
    return "".join(sorted(lines, key=lambda line: not line.startswith("#| code-summary:")))


def _next_link(path: Path, root: Path) -> list[Cell]:
    pages = [page for page in book.sidebar(root, without=book.INTERNALS) if page.exists()]
    following = dict(pairwise(pages)).get(path)
    if following is None:
        return []
    target = Path(os.path.relpath(following, path.parent)).as_posix()
    text = f"Next: [{book.title(following)}]({target})"
    return [{"cell_type": "markdown", "id": "next-page", "metadata": {}, "source": text}]


def tidied(path: Path, root: Path) -> str:
    """The text that a notebook's file should have."""
    notebook = book.read(path)
    notebook["cells"] = [cell for cell in notebook["cells"] if not cells.is_next_link(cell)] + _next_link(path, root)
    for cell in notebook["cells"]:
        cell["metadata"].pop("jupyter", None)
        if cells.is_collapsed(cell):
            cell["metadata"]["jupyter"] = {"source_hidden": True}
            cell["source"] = _summary_first(source(cell))
    clean_nb(notebook, allowed_cell_metadata_keys=["jupyter"])
    return str(nb2str(notebook))


def problems(path: Path) -> Iterator[str]:
    """What is wrong with a notebook's title, exercises, outputs and links."""
    content = book.read(path)["cells"]
    if not re.fullmatch(r"# .+\n\n> .+\n?", source(content[0])):
        yield "the first cell must be '# Title', a blank line and '> description', since the site drops anything else"
    for number, (before, cell) in enumerate(pairwise(content), start=2):
        if any(output["output_type"] == "error" for output in cell.get("outputs", [])):
            yield f"cell {number} holds a saved error"
        if cells.is_solution(cell) and cell["outputs"]:
            yield f"cell {number} is a solution, so it must print and draw nothing"
        if cells.is_solution(cell) and not cells.is_your_turn(before):
            yield f"cell {number} is a solution, so it must follow a cell that starts '{cells.YOUR_TURN}'"
        if cells.is_solution(cell) and not cells.is_collapsed(cell):
            yield f"cell {number} is a solution, so it needs '#| code-fold: true'"
    yield from link_problems(path)


def _tidy_one(path: Path, root: Path, check: bool) -> Iterator[str]:
    try:
        wanted = tidied(path, root).encode()
    except yaml.YAMLError as error:
        yield f"a '#|' line is not valid YAML; quote its value. {error}"
        return
    if wanted != path.read_bytes():
        if check:
            yield "is not tidy; run `make tidy`"
        else:
            path.write_bytes(wanted)
    yield from problems(path)


def tidy(paths: list[Path], root: Path = ROOT, *, check: bool = False) -> list[str]:
    """Tidy these notebooks, or with none, the whole book. Returns the problems that are left."""
    found = []
    for path in paths or book.notebooks(root):
        found += [f"{os.path.relpath(path, root)}: {problem}" for problem in _tidy_one(path, root, check)]
    if not paths:
        found += [f"README.md: {problem}" for problem in link_problems(root / "README.md")]
        found += book.sidebar_problems(root)
    return found


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m tools.tidy", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="default: all, with README.md and the sidebar")
    parser.add_argument("--check", action="store_true", help="change nothing, and fail if anything would change")
    arguments = parser.parse_args()
    for path in arguments.notebooks:
        if path.suffix != ".ipynb" or not path.is_file():
            parser.error(f"{path} is not a notebook")
    sys.exit("\n".join(tidy([path.resolve() for path in arguments.notebooks], check=arguments.check)) or None)


if __name__ == "__main__":
    main()
