"""What the site shows, folds and drops; how Quarto is found; and the faults that fail a build."""

import json
import shutil
from pathlib import Path

import pytest
import yaml

from tools import book, cells, site
from tools.links import markdown, with_quarto_anchors
from tools.processor import WIDGET, for_the_site
from tools.site_check import site_problems
from wcmgsa.toolkit.cli import build_parser

PICTURE = [{"data": {"image/png": ""}}]
TEXT = [{"text": ["3"]}]


def code(source, outputs=()):
    return {"cell_type": "code", "metadata": {}, "source": source, "outputs": json.loads(json.dumps(outputs))}


@pytest.mark.parametrize(
    ("source", "outputs", "label"),
    [
        ("#| code-fold: true\n#| code-summary: A < B\nx = 1", TEXT, "A &lt; B"),
        ('#| exporti\n#| code-fold: true\n#| code-summary: "Step 1: sums"\nx = 1', [], "Step 1: sums"),
        ("#| code-fold: true\nx = 1", [], "Code"),
        ("#| exporti\nimport math\n\nfrom os import path", [], "Imports"),
        ("fig, ax = plt.subplots()", PICTURE, "The figure's code"),
        ("for k in range(3):\n    assert k < 3", [], "Checks"),
    ],
)
def test_folded_code_keeps_its_text_and_is_collapsed_in_jupyterlab_too(source, outputs, label):
    assert cells.is_collapsed(code(source, outputs))
    (shown,) = for_the_site([code(source, outputs)])
    options = cells.options(shown)
    assert options["code-fold"] is True and options["code-summary"] == label and "exporti" not in options
    assert shown["source"].endswith(source.splitlines()[-1])


@pytest.mark.parametrize(
    ("source", "outputs"),
    [
        ("#| code-fold: false\nimport wcmgsa", []),
        ("import wcmgsa\n\nx = 1", []),
        ("result.plot();", PICTURE),
        ("fig, ax = plt.subplots()\nprint(3)", TEXT + PICTURE),
        ("example = 1\nassert example", []),
        ("!wcmgsa nile.csv > result.txt", []),
    ],
)
def test_other_code_stays_open(source, outputs):
    (shown,) = for_the_site([code(source, outputs)])
    assert not cells.options(shown).get("code-fold") and not cells.is_collapsed(code(source, outputs))


def test_what_serves_only_jupyterlab_is_dropped():
    following = {"cell_type": "markdown", "source": "Next: [The path](02_path.ipynb)"}
    assert for_the_site([code("#| default_exp: core.checks"), code("# Your turn.\nx = 1"), following]) == []


def test_neighbouring_imports_share_one_fold():
    imports, other = for_the_site([code("#| exporti\nimport math"), code("import os"), code("x = 1")])
    assert cells.code(imports) == "import math\n\nimport os" and other["source"] == "x = 1"


def test_generated_markdown_becomes_prose():
    (shown,) = for_the_site([code("#| echo: false\nx", [{"data": {"text/markdown": "## A\n\n[b](#Monitor)"}}])])
    assert (shown["cell_type"], shown["source"]) == ("markdown", "## A\n\n[b](#monitor)")


@pytest.mark.parametrize(
    ("data", "kept"), [({"text/html": "<style>a {}</style><table></table>"}, "\n<table>"), ({WIDGET: {}}, "sliders")]
)
def test_outputs_that_would_make_quarto_load_scripts_become_markdown(data, kept):
    (shown,) = for_the_site([code("x", [{"data": data | {"text/plain": "x"}}])])
    ((kind, text),) = shown["outputs"][0]["data"].items()
    assert kind == "text/markdown" and kept in text


def test_an_option_that_quarto_could_not_read_is_refused():
    with pytest.raises(yaml.YAMLError):
        for_the_site([code("#| code-fold: true\n#| code-summary: Step 1: sums\nx = 1")])


@pytest.mark.parametrize(
    ("written", "converted"),
    [
        ("[a](../gls/01_Plain.ipynb#Why-the-peak)", "[a](../gls/01_Plain.ipynb#why-the-peak)"),
        ("[`a`](#2-steps,-or-WCM.GLS?) costs $5", "[`a`](#steps-or-wcm.gls) costs $5"),
        ("[a](https://example.org/#Top) `f[0](#A)` $[a](#B)$", "[a](https://example.org/#Top) `f[0](#A)` $[a](#B)$"),
    ],
)
def test_anchors_are_converted_in_links_alone(written, converted):
    assert with_quarto_anchors(written) == converted


def test_the_commands_page_shows_every_flag_with_its_present_help():
    page = "".join(markdown(book.ROOT / "nbs" / "guides" / "05_command.ipynb")).replace("`", "")
    for action in build_parser()._actions:
        flag = action.option_strings[-1] if action.option_strings else action.metavar
        assert f"\n- {flag}" in page and action.help % {} in page, "rerun nbs/guides/05_command.ipynb"


# Finding Quarto. The PATH holds nothing but fakes, each of which logs how it was called.

MICROMAMBA = f"""
if [ "$1" = create ]; then
    {shutil.which("mkdir")} -p "$5/bin" && : > "$5/bin/quarto"
else
    shift 5 && exec "$@"
fi
"""


@pytest.fixture
def machine(tmp_path, monkeypatch):
    folder, log = tmp_path / "bin", tmp_path / "log"
    folder.mkdir()
    log.touch()
    monkeypatch.setenv("PATH", str(folder))

    class Machine:
        @staticmethod
        def install(name, script=""):
            (folder / name).write_text(f'#!/bin/sh\necho {name} "$@" >> "{log}"\n{script}')
            (folder / name).chmod(0o755)

        @staticmethod
        def build():
            site.build(tmp_path, folder / "nbdev-docs")

        @staticmethod
        def calls():
            return log.read_text().splitlines()

    Machine.install("nbdev-docs")
    return Machine


def test_the_quarto_on_the_path_is_preferred(machine):
    machine.install("quarto")
    machine.install("micromamba", MICROMAMBA)
    machine.build()
    assert machine.calls() == ["nbdev-docs --n-workers 1"]


def test_micromamba_installs_quarto_once_and_from_conda_forge_alone(machine, tmp_path):
    machine.install("micromamba", MICROMAMBA)
    machine.build()
    machine.build()
    create, run, *rest = machine.calls()
    prefix = tmp_path / ".venv" / f"quarto-{site.VERSION}"
    assert create.endswith(f"--prefix {prefix} --override-channels --channel conda-forge quarto={site.VERSION}")
    assert run.startswith(f"micromamba run --prefix {prefix} ")
    assert rest == ["nbdev-docs --n-workers 1", run, "nbdev-docs --n-workers 1"]


@pytest.mark.parametrize("micromamba", [None, "exit 1", "exit 0"], ids=["absent", "fails", "installs nothing"])
def test_without_quarto_nbdev_is_never_started(machine, micromamba):
    if micromamba:
        machine.install("micromamba", micromamba)
    with pytest.raises(SystemExit, match="quarto.org/docs/get-started"):
        machine.build()
    assert not any("nbdev-docs" in call for call in machine.calls())


def test_a_failure_of_nbdev_fails_the_build(machine):
    machine.install("quarto")
    machine.install("nbdev-docs", "exit 1")
    with pytest.raises(SystemExit, match="nbdev-docs failed"):
        machine.build()


# The check of the built site.

SOUND = {
    "nbs/sidebar.yml": "website: {sidebar: {contents: [index.ipynb, a/01_b.ipynb]}}",
    "nbs/index.ipynb": "",
    "nbs/a/01_b.ipynb": "",
    "_docs/index.html": '<a href="a/b.html#peak"></a><a href="https://example.org/"></a><link href="/s.css">',
    "_docs/a/b.html": '<h2 id="peak"></h2><a href="#peak"></a><a href="../index.html"></a>',
    "_docs/s.css": "a { background: url(data:image/png;base64,AA//) }",
}


@pytest.mark.parametrize(
    ("name", "text", "problem"),
    [
        ("_docs/c.html", "", None),
        ("_docs/c.html", '<a href="gone.html">', "gone.html leads to no page"),
        ("_docs/c.html", '<a href="../nbs/sidebar.yml">', "leads to no page"),
        ("_docs/c.html", '<img src="gone.png">', "gone.png leads to no page or file"),
        ("_docs/c.html", '<a href="a/b.html#Peak">', "leads to no section"),
        ("_docs/c.html", '<div class="cell-output cell-output-error">', "saved error"),
        ("_docs/c.html", '<script src="https://example.org/a.js"></script>', "another host"),
        ("_docs/c.html", '<link rel="stylesheet" href="//example.org/a.css">', "another host"),
        ("_docs/s.css", '@import"https://example.org/font";', "another host"),
        ("_docs/s.css", "a { src: url(https://example.org/font) }", "another host"),
        ("nbs/a/02_c.ipynb", "", "02_c.ipynb is listed 0 times"),
        ("nbs/a/02_c.ipynb", "", "c.html: was not built"),
        ("nbs/a/02_b.ipynb", "", "share this page"),
    ],
)
def test_each_fault_of_a_site_is_found(tmp_path: Path, name, text, problem):
    for path, content in (SOUND | {name: text}).items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(content)
    found = "\n".join(site_problems(tmp_path))
    assert problem in found if problem else not found
