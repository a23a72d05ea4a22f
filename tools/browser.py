"""Check the built site in Chromium: maths and layout on a phone, requests to other hosts, and the search."""

import os
import re
import shutil
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import Page, Route, sync_playwright
from playwright.sync_api import TimeoutError as BrowserTimeout

from tools import book
from tools.book import ROOT
from tools.site_check import page_of

PHONE = 390
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# Each query, and a pattern for the address that must come first.
SEARCHES = {
    "CSV": r"guides/",
    "min_jump": r"guides/|reference\.html",
    "holidays": r"guides/|reference\.html",
    "Monitor": r"reference\.html#monitor$",
    "--sep": r"guides/command\.html",
    "lemma": r"evidence/\w+_theory\.html",
}
MEASURE = """async () => {
  await window.MathJax?.startup?.promise;
  const sideways = document.documentElement.scrollWidth - document.documentElement.clientWidth;
  document.querySelectorAll("details").forEach((fold) => (fold.open = true));
  const width = (element) => element?.getBoundingClientRect().width ?? 0;
  const visible = (math) => Math.min(width(math), width(math.querySelector("mjx-container")),
                                     width(math.querySelector("svg")));
  return {
    sideways: Math.max(sideways, document.documentElement.scrollWidth - document.documentElement.clientWidth),
    blank: [...document.querySelectorAll("main .math.display")].filter((math) => visible(math) < 20).length,
    untypeset: [...document.querySelectorAll("main .math")].filter(
      (math) => !math.querySelector("svg") || math.querySelector("[data-mjx-error], [fill=red]")).length,
  };
}"""


def find_chromium() -> str | None:
    """The browser named by $CHROMIUM, or else one on the PATH."""
    names = [os.environ["CHROMIUM"]] if "CHROMIUM" in os.environ else ["chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        pass


@contextmanager
def serve(folder: Path) -> Iterator[str]:
    """Serve a folder on loopback, and give its address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_QuietHandler, directory=str(folder))) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


@contextmanager
def open_tab(address: str, width: int = PHONE) -> Iterator[tuple[Page, list[str]]]:
    """A browser tab that can reach only `address`, and a list of the requests that were refused."""
    refused: list[str] = []

    def refuse(route: Route) -> None:
        refused.append(route.request.url)
        route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        tab = browser.new_page(viewport={"width": width, "height": 850})
        tab.set_default_timeout(120_000)
        tab.route(re.compile(f"^(?!{re.escape(address)})"), refuse)
        yield tab, refused
        browser.close()


def page_problems(tab: Page, refused: list[str], url: str) -> Iterator[str]:
    """What is wrong with one page, both as it opens and with every fold open."""
    refused.clear()
    tab.goto(url)
    measured = tab.evaluate(MEASURE)
    if measured["blank"]:
        yield f"{measured['blank']} displayed equations have no width"
    if measured["untypeset"]:
        yield f"{measured['untypeset']} formulas could not be typeset"
    if measured["sideways"] > 0:
        yield f"scrolls sideways by {measured['sideways']} px"
    yield from (f"asks another host for {request}" for request in refused)


def search(tab: Page, address: str, query: str) -> list[str]:
    """Type in the search box, and give the addresses that it lists."""
    tab.goto(address + "index.html")
    tab.click("#quarto-search button")
    tab.fill(".aa-Input", query)
    # Quarto also says "no results" while its index loads, so only the timeout shows that there are none.
    with suppress(BrowserTimeout):
        tab.wait_for_selector(".search-result-link", state="attached")
    urls = map(urlsplit, tab.eval_on_selector_all(".search-result-link", "links => links.map(link => link.href)"))
    return [f"{url.path[1:]}#{url.fragment}".rstrip("#") for url in urls]


def search_problems(tab: Page, address: str, searches: dict[str, str]) -> Iterator[str]:
    """The queries whose first result is not as it should be."""
    for query, wanted in searches.items():
        first = next(iter(search(tab, address, query)), "nothing")
        if not re.match(wanted, first):
            yield f"a search for {query!r} leads with {first}, and not with {wanted}"


def main() -> None:
    """Run the command."""
    site = ROOT / "_docs"
    if not (site / "index.html").exists():
        sys.exit("There is no site to check; run `make docs`.")
    if find_chromium() is None:
        sys.exit("This check needs Chromium. Put it on the PATH, or set CHROMIUM to the path of it or of Chrome.")
    names = [page_of(notebook, ROOT).relative_to(site).as_posix() for notebook in book.notebooks(ROOT)]
    with serve(site) as address, open_tab(address) as (tab, refused):
        problems = [f"{name}: {problem}" for name in names for problem in page_problems(tab, refused, address + name)]
        problems += search_problems(tab, address, SEARCHES)
    if problems:
        sys.exit("\n".join(problems))
    print(f"{len(names)} pages at {PHONE} px and {len(SEARCHES)} searches are as they should be")


if __name__ == "__main__":
    main()
