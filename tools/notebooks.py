"""Rerun notebooks in a real kernel and save their outputs, without counters, timings or passing notices."""

import os
import sys
from pathlib import Path

import nbformat
from joblib import Parallel, delayed
from nbclient import NotebookClient

from tools.export import ROOT
from wcmgsa.core.compiled import NOTICE


def rerun(path: Path) -> None:
    """Execute one notebook in place."""
    os.environ["TQDM_DISABLE"] = "1"
    notebook = nbformat.read(path, 4)
    options = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True}
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": path.parent}}, **options).execute()
    notebook.metadata.pop("language_info", None)
    for cell in notebook.cells:
        if "outputs" in cell:
            cell.outputs = [output for output in cell.outputs if output.get("text", "").strip() != NOTICE]
        for part in [cell, *cell.get("outputs", [])]:
            if "execution_count" in part:
                part.execution_count = None
    nbformat.write(notebook, path)
    print(path.relative_to(ROOT), flush=True)


if __name__ == "__main__":
    every = [path for path in sorted((ROOT / "nbs").rglob("*.ipynb")) if path.parent.name != ".ipynb_checkpoints"]
    Parallel(2)(delayed(rerun)(path) for path in [Path(name).resolve() for name in sys.argv[1:]] or every)
