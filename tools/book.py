"""The notebooks, their titles, and their order in nbs/sidebar.yml."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parent.parent
INTERNALS = "Internals"  # the one section of the sidebar that is not on the reader's path

Cell = dict[str, Any]


def notebooks(root: Path) -> list[Path]:
    """Every notebook that nbdev sees."""
    found = (path.relative_to(root) for path in (root / "nbs").rglob("*.ipynb"))
    return sorted(root / path for path in found if not any(part.startswith((".", "_")) for part in path.parts))


def read(path: Path) -> dict[str, Any]:
    """A notebook as plain JSON."""
    return dict(json.loads(path.read_text(encoding="utf-8")))


def source(cell: Cell) -> str:
    """A cell's text."""
    return "".join(cell["source"])


def title(path: Path) -> str:
    """A notebook's first heading."""
    return source(read(path)["cells"][0]).partition("\n")[0].removeprefix("# ")


def _pages(entries: list[Any], skipped: str | None) -> Iterator[str]:
    for entry in entries:
        if isinstance(entry, str):
            yield entry
        elif "section" not in entry:
            yield entry["href"]
        elif entry["section"] != skipped:
            yield from _pages(entry["contents"], skipped)


def sidebar(root: Path, *, without: str | None = None) -> list[Path]:
    """The sidebar's notebooks in order, leaving out the section named `without`."""
    settings = yaml.safe_load((root / "nbs" / "sidebar.yml").read_text(encoding="utf-8"))
    return [root / "nbs" / page for page in _pages(settings["website"]["sidebar"]["contents"], without)]


def sidebar_problems(root: Path) -> Iterator[str]:
    """Each notebook must be in the sidebar once."""
    listed, present = sidebar(root), notebooks(root)
    for path in sorted({*listed, *present}):
        if path not in present:
            yield f"nbs/sidebar.yml: {path.relative_to(root)} does not exist"
        elif listed.count(path) != 1:
            yield f"nbs/sidebar.yml: {path.relative_to(root)} is listed {listed.count(path)} times, not once"
