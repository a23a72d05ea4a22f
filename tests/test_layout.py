"""Imports run one way, and nbdev's own commands leave our files alone."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

from nbdev.config import get_config

ROOT = Path(__file__).resolve().parent.parent
ORDER = [
    "core",
    "fast",
    "method",
    "gls",
    "proposals",
    "results",
    "panel",
    "stream",
    "files",
    "toolkit",
    "baselines",
    "study",
    "datasets",
]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for path in (ROOT / "wcmgsa").rglob("*.py")
    if not path.name.startswith("_")
}


def imported(path, for_types=True):
    """The modules of ours that a file imports, even within functions; and if asked, those only for type checking."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    if not for_types:
        tree.body = [
            node for node in tree.body if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING")
        ]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import, which the kernels' cache would not follow"
            yield from (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))


IMPORTS = {module: set(imported(path)) & {*FILES, "wcmgsa"} for module, path in FILES.items()}


def rank(module):
    """The package itself gathers the entry points, so it ranks with them."""
    return ORDER.index("toolkit" if module == "wcmgsa" else module.split(".")[1])


def test_a_folder_imports_only_from_those_before_it():
    assert [(module, used) for module in IMPORTS for used in IMPORTS[module] if rank(used) > rank(module)] == []


def test_no_modules_import_each_other():
    """The report and the plots may name `Result` as a type, though it calls them."""
    at_run_time = {module: set(imported(path, for_types=False)) & IMPORTS[module] for module, path in FILES.items()}
    assert set(TopologicalSorter(at_run_time).static_order()) >= set(FILES)


def test_the_package_mirrors_the_notebooks():
    for path in FILES.values():
        folder = path.parent.relative_to(ROOT / "wcmgsa")
        notebook = path.read_text(encoding="utf-8").split("File to edit: ")[1].split(".ipynb")[0]
        assert (path.parent / notebook).resolve().parent == ROOT / "nbs" / folder


def test_nbdev_has_no_notebook_to_overwrite_the_readme_with():
    config = get_config(ROOT)
    assert not (config.nbs_path / config.readme_nb).exists()
