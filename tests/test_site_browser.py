"""Each of the browser's checks can fail, and the search ranks as it should. `make check-site` tries the real site."""

from functools import partial

import pytest

from tools import browser
from tools.book import ROOT

pytestmark = pytest.mark.skipif(browser.find_chromium() is None, reason="there is no Chromium on the PATH")

EQUATION = '<span class="math display"><mjx-container><svg width="200" height="20"></svg></mjx-container></span>'
SEARCH_BOX = """<div id="quarto-search"><button>Search</button></div><input class="aa-Input">
<a class="search-result-link" href="files/read.html?q=CSV#source">CSV</a>"""
EMPTY_SEARCH_BOX = """<div id="quarto-search"><button>Search</button></div><input class="aa-Input">
<div class="quarto-search-no-results">No results</div>"""
LOADING_SEARCH_BOX = f"""{EMPTY_SEARCH_BOX}<script>
const link = '<a class="search-result-link" href="guides/data.html">CSV</a>';
document.oninput = () => setTimeout(() => document.body.insertAdjacentHTML("beforeend", link), 500);
</script>"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with browser.serve(folder) as address, browser.open_tab(address) as (tab, refused):
        yield folder, address, tab, refused


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (EQUATION, None),
        (EQUATION + "<style>svg { width: 0 }</style>", "1 displayed equations have no width"),
        (EQUATION + "<style>.math { display: block; width: 0; overflow: hidden }</style>", "have no width"),
        (r'<span class="math inline">\(x\)</span>', "1 formulas could not be typeset"),
        ('<span class="math inline"><svg><g data-mjx-error="Missing brace"/></svg></span>', "could not be typeset"),
        ('<p style="width: 500px">wide</p>', "scrolls sideways"),
        ('<details><p style="width: 500px">wide</p></details>', "scrolls sideways"),
        ('<img src="OTHER/a.png">', "asks another host"),
    ],
)
def test_each_fault_of_a_page_is_found(site, tmp_path, content, problem):
    folder, address, tab, refused = site
    name = f"{tmp_path.name}.html"
    with browser.serve(tmp_path) as other:
        (folder / name).write_text(f"<!doctype html><main>{content.replace('OTHER/', other)}</main>")
        found = "\n".join(browser.page_problems(tab, refused, address + name))
    assert problem in found if problem else not found


def test_a_search_that_leads_with_the_wrong_page_is_found(site):
    folder, address, tab, _ = site
    (folder / "index.html").write_text(SEARCH_BOX)
    (problem,) = browser.search_problems(tab, address, {"CSV": "guides/", "source": r"files/read\.html#source$"})
    assert "'CSV' leads with files/read.html#source" in problem


def test_a_search_waits_for_results_that_come_late(site):
    folder, address, tab, _ = site
    (folder / "index.html").write_text(LOADING_SEARCH_BOX)
    assert browser.search(tab, address, "CSV") == ["guides/data.html"]


def test_a_search_that_finds_nothing_is_found(site, monkeypatch):
    folder, address, tab, _ = site
    (folder / "index.html").write_text(EMPTY_SEARCH_BOX)
    monkeypatch.setattr(tab, "wait_for_selector", partial(tab.wait_for_selector, timeout=100))
    (problem,) = browser.search_problems(tab, address, {"CSV": "guides/"})
    assert "'CSV' leads with nothing" in problem


def test_guides_lead_the_search_and_internals_come_last(site):
    _, _, tab, _ = site
    sections = [
        {"href": "files/read.html", "title": "CSV", "text": "csv " * 50, "crumbs": ["Internals"]},
        {"href": "gls/noise.html", "title": "Noise", "text": "a csv, a csv", "crumbs": ["WCM.GLS"]},
        {"href": "guides/data.html", "title": "Data", "text": "a CSV file", "crumbs": ["Guides"]},
        {"href": "guides/other.html", "title": "Other", "text": "a file", "crumbs": ["Guides"]},
    ]
    tab.set_content((ROOT / "nbs" / "site" / "search.inc").read_text())
    rank = """([sections, query]) => {
        const index = new Fuse();
        sections.forEach((section) => index.add(section));
        return index.search(query, { limit: 9 }).map((result) => result.item.title);
    }"""
    assert tab.evaluate(rank, [sections, "csv"]) == ["Data", "Noise", "CSV"]
    assert tab.evaluate(rank, [sections, "file CSV"]) == ["Data"]
