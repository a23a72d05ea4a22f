"""Links between notebooks. They are written for JupyterLab, and converted for the site."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from urllib.parse import unquote

from tools.book import read, source

LINK = re.compile(r"(?<=\]\()(?![a-z]+:)(?P<file>[^\s()#]*)(?:#(?P<anchor>[^\s()]+))?(?=\))")
FENCED = re.compile(r"(?ms)^```.*?^```")
NOT_PROSE = re.compile(r"(?ms)(^```.*?^```|`[^`\n]*`|\$\$.*?\$\$|(?<!\\)\$[^$\s](?:[^$\n]*[^$\s])?\$(?!\d))")


def markdown(path: Path) -> Iterator[str]:
    """All the Markdown in a file: that of a notebook's cells, and that which they display."""
    if path.suffix != ".ipynb":
        yield path.read_text(encoding="utf-8")
        return
    for cell in read(path)["cells"]:
        if cell["cell_type"] == "markdown":
            yield source(cell)
        for output in cell.get("outputs", []):
            yield "".join(output.get("data", {}).get("text/markdown", ""))


def anchors(path: Path) -> set[str]:
    """The names that JupyterLab gives to a notebook's sections. The title is left out: the site has no anchor there."""
    headings = [found for text in markdown(path) for found in re.findall(r"(?m)^#+ (.*)", FENCED.sub("", text))][1:]
    return {re.sub(r"[`*]", "", heading).strip().replace(" ", "-") for heading in headings}


def link_problems(path: Path) -> Iterator[str]:
    """The links in a notebook or a Markdown file that lead to no file, or to no heading."""
    anchors_of = cache(anchors)
    for text in markdown(path):
        for link in LINK.finditer(NOT_PROSE.sub("", text)):
            target = path.parent / unquote(link["file"]) if link["file"] else path
            if not target.exists():
                yield f"the link to {link[0]} leads to no file"
            elif link["anchor"] and target.suffix == ".ipynb" and unquote(link["anchor"]) not in anchors_of(target):
                yield f"the link to {link[0]} leads to no heading below the title (keep its case, with hyphens)"


def _for_quarto(link: re.Match[str]) -> str:
    if not link["anchor"]:
        return link[0]
    kept = re.sub(r"[^\w.-]", "", unquote(link["anchor"]).lower())
    return link["file"] + "#" + re.sub(r"^[\W\d_]+", "", kept)


def with_quarto_anchors(text: str) -> str:
    """Quarto names a heading in lower case, without punctuation, and from its first letter on."""
    parts = NOT_PROSE.split(text)
    parts[::2] = [LINK.sub(_for_quarto, prose) for prose in parts[::2]]
    return "".join(parts)
