"""The package as users install it: outside the checkout, beside nothing but its own dependencies."""

import importlib.metadata
import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parent.parent
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]


def run(*command, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def needed(requirements):
    for requirement in map(Requirement, requirements or []):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            yield (distribution := importlib.metadata.distribution(requirement.name))
            yield from needed(distribution.requires)


@pytest.fixture
def source(tmp_path):
    folder = tmp_path / "source"
    shutil.copytree(ROOT / "wcmgsa", folder / "wcmgsa", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return folder


def install(what, tmp_path):
    """Install into an empty folder, and link there the run-time dependencies that pyproject.toml declares."""
    site = tmp_path / "site"
    run(*PIP, "install", *OFFLINE, "--no-compile", "--target", site, what)
    for distribution in needed(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]):
        for name in {file.parts[0] for file in distribution.files} - {"..", "__pycache__"}:
            if not (site / name).exists():
                (site / name).symlink_to(distribution.locate_file(name))
    return site


def python(site, *arguments, **environment):
    environment |= {"PYTHONPATH": str(site), "PATH": os.environ["PATH"], "WCMGSA_OFFLINE": "1"}
    return run(sys.executable, "-S", *arguments, cwd=site.parent, env=environment)


def test_wheel_runs_with_nothing_writable(source, tmp_path):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, source)
    site = install(next(tmp_path.glob("*.whl")), tmp_path)
    # A file in place of each cache folder blocks writing even for root, who ignores permissions.
    for module in (site / "wcmgsa").rglob("__init__.py"):
        module.with_name("__pycache__").touch()
    (home := tmp_path / "home").touch()
    code = "import wcmgsa; print(wcmgsa.__file__, wcmgsa.wcm_gsa(wcmgsa.datasets.nile()).last_before[0], sep='\\n')"
    assert python(site, "-c", code, HOME=str(home)).splitlines() == [str(site / "wcmgsa" / "__init__.py"), "1898"]
    assert (site / "wcmgsa" / "py.typed").exists() and not list((site / "wcmgsa").rglob("*.nbi"))


def test_git_url_gives_a_working_command_without_jupyter(source, tmp_path):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *step)
    site, home = install(f"git+{source.as_uri()}", tmp_path), str(tmp_path)
    found = "import importlib.util as u; print([m for m in ('nbdev', 'fastcore', 'IPython') if u.find_spec(m)])"
    assert python(site, "-c", found, HOME=home).strip() == "[]"
    arguments = ROOT / "examples" / "nile.csv", "--format", "json", "--plot", "nile.png"
    report = json.loads(python(site, site / "bin" / "wcmgsa", *arguments, HOME=home))
    assert report["series"][0]["change_points"] == [28] and (tmp_path / "nile.png").stat().st_size > 5000
    every_module = "for m in pkgutil.walk_packages(wcmgsa.__path__, 'wcmgsa.'): __import__(m.name)"
    assert python(site, "-c", f"import pkgutil, wcmgsa\n{every_module}", HOME=home) == ""


def test_a_fit_on_an_array_loads_neither_pandas_nor_matplotlib():
    code = (
        "import sys, wcmgsa; x = [0, 1] * 50 + [8, 9] * 50; wcmgsa.wcm_gsa(x); wcmgsa.wcm_gls(x); print(*sys.modules)"
    )
    loaded = set(run(sys.executable, "-c", code).split())
    assert "numba" in loaded and not loaded & {"pandas", "matplotlib", "joblib", "sklearn"}
