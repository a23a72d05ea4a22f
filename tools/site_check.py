"""Faults in the built site that Quarto lets pass: broken links, lost pages, saved errors and other hosts' files."""

import re
from collections import Counter
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from nbdev.config import nbpath2html

from tools import book

CSS_URL = re.compile(r"""(?:url\(|@import)\s*["']?((?:https?:)?//[^"')\s]+)""")


class Page(HTMLParser):
    """A page's anchors, the links that a reader may follow, and the files that the browser loads unasked."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        text = path.read_text(encoding="utf-8")
        self.anchors: set[str] = set()
        self.links: set[str] = set()
        self.resources = set(CSS_URL.findall(text))
        self.has_error = False
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        self.anchors.add(given.get("id", ""))
        self.has_error |= "cell-output-error" in given.get("class", "").split()
        if "href" in given:
            (self.links if tag == "a" else self.resources).add(given["href"])
        if "src" in given:
            self.resources.add(given["src"])


def page_of(notebook: Path, root: Path) -> Path:
    """Where a notebook's page is. nbdev drops the number from its name."""
    return Path(root, "_docs", nbpath2html(notebook.relative_to(root / "nbs")))


def _page_problems(path: Path, pages: dict[Path, Page], site: Path) -> Iterator[str]:
    page = pages[path]
    if page.has_error:
        yield "shows a saved error"
    for address in sorted(page.links | page.resources):
        url = urlsplit(address)
        if url.netloc and address in page.resources:
            yield f"loads {address} from another host"
        if url.netloc or url.scheme:
            continue
        folder = site if url.path.startswith("/") else path.parent
        target = (folder / unquote(url.path).lstrip("/")).resolve() if url.path else path
        if not target.exists() or not target.is_relative_to(site) or target.suffix == ".ipynb":
            yield f"{address} leads to no page or file of the site"
        elif target in pages and url.fragment and unquote(url.fragment) not in pages[target].anchors:
            yield f"{address} leads to no section"


def site_problems(root: Path) -> Iterator[str]:
    """Everything that is wrong with root/_docs."""
    site = root / "_docs"
    yield from book.sidebar_problems(root)
    for path, count in Counter(page_of(notebook, root) for notebook in book.notebooks(root)).items():
        if count > 1:
            yield f"{path.relative_to(root)}: {count} notebooks differ only in their numbers, and so share this page"
        if not path.exists():
            yield f"{path.relative_to(root)}: was not built"
    pages = {path: Page(path) for path in sorted(site.rglob("*.html"))}
    for path in pages:
        yield from (f"{path.relative_to(root)}: {problem}" for problem in _page_problems(path, pages, site))
    for path in sorted(site.rglob("*.css")):
        for address in CSS_URL.findall(path.read_text(encoding="utf-8")):
            yield f"{path.relative_to(root)}: loads {address} from another host"
