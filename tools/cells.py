"""What a cell is for. The site and JupyterLab both fold by the one rule here."""

import ast
import re
from typing import Any

import yaml

from tools.book import Cell, source

DIRECTIVE = re.compile(r"(?m)^#\|.*\n?")
NEXT = re.compile(r"Next: \[.*\]\(\S+\.ipynb\)")
YOUR_TURN = "# Your turn."


def options(cell: Cell) -> dict[str, Any]:
    """A cell's `#| name: value` lines, read as YAML as Quarto reads them. A bare `#| name` is true."""
    lines = re.findall(r"(?m)^#\| ?([\w-]+)(?:: *(.*))?.*$", source(cell))
    return yaml.safe_load("\n".join(f"{name}: {value or 'true'}" for name, value in lines)) or {}


def code(cell: Cell) -> str:
    """A cell's text without its options."""
    return DIRECTIVE.sub("", source(cell)).strip()


def is_next_link(cell: Cell) -> bool:
    """Whether this is the link that `tools.tidy` puts at the foot of a page."""
    return cell["cell_type"] == "markdown" and NEXT.fullmatch(source(cell)) is not None


def is_your_turn(cell: Cell) -> bool:
    """Whether this is the cell in which a reader tries an exercise."""
    return cell["cell_type"] == "code" and source(cell).startswith(YOUR_TURN)


def is_solution(cell: Cell) -> bool:
    """Whether this is the solution of an exercise."""
    return cell["cell_type"] == "code" and options(cell).get("code-summary") == "Solution"


def _is_check(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.For | ast.With):
        return _is_check(statement.body[-1])
    return re.match(r"assert |test_\w+\(|\w+\.testing\.", ast.unparse(statement)) is not None


def fold_label(cell: Cell) -> str | None:
    """What to call a cell's code if it is folded. With no `code-fold`, imports, figures and silent checks are."""
    given = options(cell)
    if "code-fold" in given:
        return str(given.get("code-summary", "Code")) if given["code-fold"] is True else None
    if is_your_turn(cell):
        return None
    if cell["outputs"]:
        only_pictures = all("image/png" in output.get("data", {}) for output in cell["outputs"])
        return "The figure's code" if only_pictures and "plt.subplots(" in code(cell) else None
    try:
        statements = ast.parse(code(cell)).body
    except SyntaxError:  # a magic or a shell command
        return None
    if not statements:
        return None
    if all(isinstance(statement, ast.Import | ast.ImportFrom) for statement in statements):
        return "Imports"
    return "Checks" if all(map(_is_check, statements)) else None


def is_unshown(cell: Cell) -> bool:
    """Whether the site leaves a cell's code out altogether."""
    given = options(cell)
    return "hide" in given or given.get("echo") is False or (bool(given) and not code(cell))


def is_collapsed(cell: Cell) -> bool:
    """JupyterLab collapses the code that the site folds or leaves out."""
    return cell["cell_type"] == "code" and (is_unshown(cell) or fold_label(cell) is not None)
