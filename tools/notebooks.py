"""Rerun notebooks in a real kernel, save their outputs without timings or passing notices, and tidy them."""

import os
import sys
from pathlib import Path

import nbformat
from joblib import Parallel, delayed
from nbclient import NotebookClient

from tools.book import ROOT, notebooks
from tools.tidy import tidy
from wcmgsa.core.compiled import NOTICE


def rerun(path: Path) -> None:
    """Execute one notebook in place."""
    os.environ["TQDM_DISABLE"] = "1"
    notebook = nbformat.read(path, 4)
    options = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True}
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": path.parent}}, **options).execute()
    for cell in notebook.cells:
        if "outputs" in cell:
            cell.outputs = [output for output in cell.outputs if output.get("text", "").strip() != NOTICE]
    nbformat.write(notebook, path)
    print(path.relative_to(ROOT), flush=True)


def main() -> None:
    """Run the command."""
    chosen = [Path(name).resolve() for name in sys.argv[1:]]
    try:
        Parallel(2)(delayed(rerun)(path) for path in chosen or notebooks(ROOT))
    finally:  # those that ran before a failure are saved, and so need tidying too
        problems = tidy(chosen)
    sys.exit("\n".join(problems) or None)


if __name__ == "__main__":
    main()
