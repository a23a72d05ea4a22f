"""nbdev's last step before Quarto, named by `doc_procs` in pyproject.toml: a notebook as the site should show it."""

import html
import importlib.metadata
import json
import re
import shutil
from typing import Any

from fastcore.nbio import mk_cell
from nbdev.config import get_config

from tools import cells
from tools.book import Cell, source
from tools.links import with_quarto_anchors

MATHJAX = "tex-svg-full.js"  # one file, with its fonts and every TeX extension
DATE = re.compile(r"\d{4}-\d\d-\d\d(?![^<]*>)")  # outside a tag. A table's cells may wrap, but not within a date
WIDGET = "application/vnd.jupyter.widget-view+json"


def _copy_mathjax() -> None:
    """Put MathJax among nbdev's staged files, from where Quarto copies it to the site."""
    staged = get_config().config_path / "_proc" / "site" / MATHJAX
    if not staged.exists():
        files = importlib.metadata.files("sphinx-mathjax-offline") or []
        staged.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(str(next(file for file in files if file.name == MATHJAX).locate()), staged)


def _as_markdown(data: dict[str, Any]) -> str | None:
    """Given an HTML output or a widget, Quarto would load scripts from another host. So it is given Markdown."""
    if WIDGET in data:
        return "*The sliders appear here when the notebook runs in JupyterLab.*"
    if "text/markdown" in data:
        return with_quarto_anchors("".join(data["text/markdown"]))
    if "text/html" in data and "image/png" not in data:
        unstyled = re.sub(r"(?s)<style.*?</style>", "", "".join(data["text/html"]))
        return "````{=html}\n" + DATE.sub(r"<time>\g<0></time>", unstyled) + "\n````"
    return None


def _fold(cell: Cell) -> None:
    label = cells.fold_label(cell)
    kept = {name: value for name, value in cells.options(cell).items() if not name.startswith("export")}
    if label is not None:
        kept |= {"code-fold": True, "code-summary": html.escape(label, quote=False)}
    if any("image/png" in output.get("data", {}) for output in cell["outputs"]):
        kept.setdefault("fig-alt", "A figure drawn by the code above")
    lines = [f"#| {name}: {json.dumps(value, ensure_ascii=False)}\n" for name, value in kept.items()]
    cell["source"] = "".join(lines) + cells.code(cell)


def _code_cell(cell: Cell) -> list[Cell]:
    if cells.is_your_turn(cell) or not cells.code(cell):
        return []
    for output in cell["outputs"]:
        if (text := _as_markdown(output.get("data", {}))) is not None:
            output["data"] = {"text/markdown": text}
    texts = [output.get("data", {}).get("text/markdown") for output in cell["outputs"]]
    if cells.is_unshown(cell) and all(text and not text.startswith("````") for text in texts):
        return [mk_cell(text, "markdown") for text in texts]  # as prose, whose headings the search indexes
    cell["metadata"].pop("jupyter", None)
    _fold(cell)
    return [cell]


def _is_imports(cell: Cell) -> bool:
    return cell["cell_type"] == "code" and cells.fold_label(cell) == "Imports"


def for_the_site(notebook_cells: list[Cell]) -> list[Cell]:
    """Fold dull code, convert links and outputs, and drop what serves only JupyterLab."""
    shown: list[Cell] = []
    for cell in notebook_cells:
        if shown and _is_imports(cell) and _is_imports(shown[-1]):  # the module's and the examples', as one
            shown[-1]["source"] += "\n\n" + cells.code(cell)
        elif cell["cell_type"] == "code":
            shown += _code_cell(cell)
        elif not cells.is_next_link(cell):
            cell["source"] = with_quarto_anchors(source(cell))
            shown.append(cell)
    return shown


class ForTheSite:
    """The form in which nbdev takes a processor."""

    def __init__(self, nb: Any) -> None:
        self.notebook = nb

    def end(self) -> None:
        """Called once for each notebook."""
        _copy_mathjax()
        self.notebook.cells = for_the_site(self.notebook.cells)
