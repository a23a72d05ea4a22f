"""The README's code runs, and prints what the README says it does."""

import re
import shlex
from pathlib import Path

import pytest

from wcmgsa.toolkit.cli import main

ROOT = Path(__file__).resolve().parent.parent
README = (ROOT / "README.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"(?s)```python\n(.*?)```\s+```text\n(.*?)```", README)


def test_every_python_block_shows_its_output():
    assert len(EXAMPLES) == README.count("```python") > 0


@pytest.mark.parametrize(("code", "printed"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_python_blocks(code, printed, capsys, request):
    if "london" in code:
        request.getfixturevalue("paper_data")
    exec(code, {})
    assert capsys.readouterr().out == printed


def test_commands(capsys, monkeypatch, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    makefile = (ROOT / "Makefile").read_text()
    commands = re.findall(r"(?m)^wcmgsa (.*)", README) + re.findall(r"\$\(BIN\)/wcmgsa (.*)", makefile)
    assert len(commands) >= 2
    for command in commands:
        assert main(shlex.split(command)) == 0 and "1898" in capsys.readouterr().out
    assert set(re.findall(r"(?m)(?:^|`)make (\w+)", README)) <= set(re.findall(r"(?m)^(\w+):", makefile))


def test_links():
    links = [link for link in re.findall(r"\]\(([^)#]+)", README) if "://" not in link]
    assert links and [link for link in links if not (ROOT / link).exists()] == []
