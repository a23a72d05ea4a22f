"""What the notebooks in this folder share: reading the stored tables, and showing them with their standard errors."""

import ast
import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

RESULTS = Path(__file__).resolve().parent / "results"
NAMES = {"size": "false alarms", "exact": "right count", "relative_mse": "relative MSE", "hausdorff": "Hausdorff"}


def stored(name: str) -> pd.DataFrame:
    """A table from results/."""
    return pd.read_csv(RESULTS / f"{name}.csv", dtype={"series": str, "points": str})


def cpu_seconds() -> "pd.Series[int]":
    """What each table cost when it was made."""
    records = sorted(RESULTS.glob("records/*.json"))
    return pd.Series({file.stem: json.loads(file.read_bytes())["cpu_seconds"] for file in records})


def wide(table: pd.DataFrame, metric: str, index: Any = "scenario", columns: Any = "method") -> pd.DataFrame:
    """The values of one metric, by scenario and method."""
    return table[table.metric == metric].pivot_table("value", index, columns, sort=False)


def means(table: pd.DataFrame, by: Any = ("method", "metric")) -> pd.DataFrame:
    """The mean `value` of each group of rows, and its standard error, given that each row has its own series."""
    groups = table.groupby(list(by), sort=False)
    errors = groups["mc_error"].agg(lambda each: np.linalg.norm(each) / len(each))
    return pd.DataFrame({"value": groups["value"].mean(), "mc_error": errors}).reset_index()


def shown(table: pd.DataFrame, index: Any, columns: Any, digits: int | dict[str, int] = 2) -> pd.DataFrame:
    """A table of "value ± standard error". `digits` may be given for each metric, and then only those are shown."""
    if isinstance(digits, dict):
        table = pd.concat([table[table.metric == metric] for metric in digits])
    places = [digits[metric] for metric in table.metric] if isinstance(digits, dict) else [digits] * len(table)
    text = [
        f"{value:.{place}f}" + (f" ±\N{NO-BREAK SPACE}{error:.{place}f}" if np.isfinite(error) else "")
        for value, error, place in zip(table["value"], table["mc_error"], places, strict=True)
    ]
    cells = table.assign(text=text).replace({"metric": NAMES})
    return cells.pivot_table("text", index, columns, aggfunc="first", fill_value="", sort=False)


def quoted(figures: str, *values: float) -> None:
    """Check that the figures which the prose quotes, such as "8% 0.25 1,200", are the values when so rounded."""
    for figure, value in zip(figures.split(), values, strict=True):
        places, kind = len(figure.rstrip("%").partition(".")[2]), "%" if figure.endswith("%") else "f"
        actual = format(value, f"{',' * (',' in figure)}.{places}{kind}")
        assert actual == figure, f"the text says {figure}, but the table gives {actual}"


def skip_cells_that_use(*names: str, reason: Exception) -> None:
    """Pass over the cells that use these variables, or others made from them, until a cell assigns to them.

    A page can then be run to its end without its data. All its other cells run as usual, and so do the reader's own.
    """
    from IPython.core.getipython import get_ipython

    missing = set(names)

    def skip_if_needed(lines: list[str]) -> list[str]:
        try:
            nodes = list(ast.walk(ast.parse("".join(lines))))
        except SyntaxError:
            return lines
        variables = [node for node in nodes if isinstance(node, ast.Name)]
        made = {node.id for node in variables if isinstance(node.ctx, ast.Store)}
        made |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        parameters = {node.arg for node in nodes if isinstance(node, ast.arg)}
        if missing & ({node.id for node in variables} - made - parameters):
            missing.update(made)
            return ["print('This cell needs the data that could not be loaded above.')\n"]
        missing.difference_update(made)
        return lines

    print(f"{reason}\nThe cells that need these data are skipped. Once the files are in place, run this cell again.")
    shell: Any = get_ipython()
    shell.input_transformers_post.append(skip_if_needed)
