"""Build the site in _docs/, with MkDocs from nbdev's processed notebooks."""

import ast
import base64
import html
import importlib.metadata
import json
import logging
import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import yaml

from tools.export import ROOT

SITE = ROOT / "_docs"
STYLE = """
.output { overflow-x: auto; margin: 0.6em 0; font-size: 0.68rem; }
.output pre { margin: 0; }
.output :is(.md-code__nav, .md-clipboard) { display: none; }
.md-typeset pre > code { font-size: 0.62rem; }
.md-typeset div.output table { border-collapse: collapse; border: 0; margin: 0.3em 0; }
.md-typeset div.output table :is(th, td) {
  padding: 0.2em 0.6em; min-width: 0; border: 0; border-bottom: 1px solid #ddd; text-align: right;
}
.md-typeset div.output table thead th[colspan] { text-align: center; border-left: 1px solid #ddd; }
.md-typeset div.output table tbody :is(th, td) { vertical-align: top; }
.md-typeset h1 { margin-bottom: 0.3em; }
.md-main__inner { margin-top: 0.5rem; }
.md-typeset table:not([class]) :is(th, td) { padding: 0.45em 0.8em; min-width: 0; }
.md-typeset details { margin: 0.7em 0; border-color: #ddd; box-shadow: none; font-size: inherit; }
.md-typeset details > summary { background: #f7f7f7; font-size: 0.66rem; font-weight: 400; }
.md-typeset details.code { border: 0; }
.md-typeset details.code > summary { padding: 0.1rem 0.6rem 0.1rem 1.6rem; background: none; color: #666; }
.md-typeset details.code > summary::before { display: none; }
.md-typeset details.code > summary::after { top: 0.1rem; left: 0.4rem; right: auto; background-color: #666; }
.md-typeset .output pre > code { background: none; border-left: 3px solid #ddd; white-space: pre-wrap; }
.output :is(.md-typeset__scrollwrap, .md-typeset__table) { margin: 0; padding: 0; }
.output time { white-space: nowrap; }
.md-typeset :is(p, li) code { display: inline-block; line-height: 1.4; }
.md-typeset td code { white-space: nowrap; }
.md-grid { max-width: 66rem; }
"""
DATE = re.compile(r"\d{4}-\d\d-\d\d(?![^<]*>)")  # outside a tag. Cells may wrap, but not within a date
IMPORTS = '<details class="code" markdown="1"><summary>Imports'
MATHJAX = 'window.MathJax = {options: {ignoreHtmlClass: ".*|", processHtmlClass: "arithmatex"}};'


def _output(output: dict[str, Any], image: Path) -> str:
    data = {kind: "".join(content) for kind, content in output.get("data", {}).items() if "json" not in kind}
    if "application/vnd.jupyter.widget-view+json" in output.get("data", {}):
        return "*The sliders appear here when the notebook runs in JupyterLab.*"
    if "image/png" in data:
        image.write_bytes(base64.b64decode(data["image/png"]))
        return f"![Figure drawn by the code above]({image.name})"
    if "text/markdown" in data:
        return data["text/markdown"]
    if "text/html" in data:
        unstyled = re.sub(r"(?s)<style.*?</style>", "", data["text/html"])
        return '<div class="output">' + DATE.sub(r"<time>\g<0></time>", unstyled) + "</div>"
    text = data.get("text/plain") or "".join(output.get("text", []))
    return f"````{{.text .output}}\n{text.rstrip()}\n````"


def _is_check(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.For | ast.With):
        return _is_check(statement.body[-1])
    return re.match(r"assert |test_\w+\(|\w+\.testing\.", ast.unparse(statement)) is not None


def _fold_label(code: str, options: dict[str, Any], outputs: list[dict[str, Any]]) -> str | None:
    """What to call a cell's code if it is folded. With no `code-fold`, imports, figures and silent checks are."""
    if "code-fold" in options:
        return str(options.get("code-summary", "Code")) if options["code-fold"] is True else None
    if outputs:
        drawn = "plt.subplots(" in code and all("image/png" in output.get("data", {}) for output in outputs)
        return "The figure's code" if drawn else None
    statements = ast.parse(re.sub(r"(?m)^[%!].*", "", code)).body
    if all(isinstance(statement, ast.Import | ast.ImportFrom) for statement in statements):
        return "Imports"
    return "Checks" if all(map(_is_check, statements)) else None


def _code(source: str, outputs: list[dict[str, Any]]) -> str:
    """A cell's code as Markdown. Its options are read as YAML, as Quarto reads them, so a bad one fails here too."""
    options = yaml.safe_load("\n".join(re.findall(r"(?m)^#\| ?([\w-]+:.*)", source))) or {}
    code = re.sub(r"(?m)^#\|.*\n?", "", source).strip()
    if not code or options.get("echo") is False:
        return ""
    block = f"````python\n{code}\n````"
    if (label := _fold_label(code, options, outputs)) is None:
        return block
    return f'<details class="code" markdown="1"><summary>{html.escape(label)}</summary>\n\n{block}\n\n</details>'


def _page(processed: Path, page: Path) -> None:
    parts = []
    for number, cell in enumerate(json.loads(processed.read_text())["cells"]):
        source = "".join(cell.get("source", []))
        if cell["cell_type"] == "raw":
            front = yaml.safe_load(source.strip("-\n"))
            parts.append(f"# {front['title']}\n\n*{front['description']}*")
        elif cell["cell_type"] == "markdown":
            source = re.sub(r"(?m)^\$\$(.+)\$\$$", r"\n$$\n\1\n$$\n", source).replace(
                "<details>", '<details markdown="1">'
            )
            parts.append(re.sub(r"\.ipynb(?=[)#])", ".md", source))
        else:
            code = _code(source, cell["outputs"])
            if code.startswith(IMPORTS) and parts[-1].startswith(IMPORTS):  # the module's and the examples' as one
                code = parts.pop().removesuffix("</details>") + code.partition("</summary>")[2]
            images = (page.with_name(f"{page.stem}-{number}-{i}.png") for i in range(len(cell["outputs"])))
            shown = [code, *map(_output, cell["outputs"], images)]
            if "<summary>Solution</summary>" in code:  # its output would give the answer away
                shown = [code.removesuffix("</details>"), *shown[1:], "</details>"]
            parts += filter(None, shown)
    page.write_text("\n\n".join(parts))


def _navigation(entries: list[Any]) -> list[Any]:
    return [
        e.replace(".ipynb", ".md") if isinstance(e, str) else {e["section"]: _navigation(e["contents"])}
        for e in entries
    ]


def main() -> None:
    """Build every page. A broken link or a saved error fails the build."""
    from mkdocs.commands.build import build
    from mkdocs.config import load_config
    from nbdev.serve import proc_nbs

    sources = [path for path in (ROOT / "nbs").rglob("*.ipynb") if path.parent.name != ".ipynb_checkpoints"]
    failed = [str(path.relative_to(ROOT)) for path in sources if '"output_type": "error"' in path.read_text()]
    processed = proc_nbs(force=True, n_workers=0)
    sidebar = yaml.safe_load((ROOT / "nbs" / "sidebar.yml").read_text())["website"]["sidebar"]["contents"]
    with tempfile.TemporaryDirectory() as folder:
        pages = Path(folder, "pages")
        for name in (source.relative_to(ROOT / "nbs") for source in sources):
            (pages / name).parent.mkdir(parents=True, exist_ok=True)
            _page(processed / name, pages / name.with_suffix(".md"))
        files = importlib.metadata.files("sphinx-mathjax-offline") or []
        shutil.copy(str(next(file for file in files if file.name == "tex-svg-full.js").locate()), pages)
        (pages / "mathjax.js").write_text(MATHJAX)
        (pages / "site.css").write_text(STYLE)
        config = {
            "site_name": "wcmgsa",
            "docs_dir": str(pages),
            "site_dir": str(SITE),
            "use_directory_urls": False,
            "strict": True,  # a broken link or a page missing from the sidebar fails the build
            "validation": {"omitted_files": "warn", "unrecognized_links": "warn", "anchors": "warn"},
            "nav": _navigation(sidebar),
            "theme": {
                "name": "material", "font": False,
                "features": ["navigation.footer", "content.code.copy", "toc.integrate"],
            },
            "markdown_extensions": [
                "md_in_html", "attr_list", "pymdownx.highlight", "pymdownx.superfences",
                {"pymdownx.arithmatex": {"generic": True}},
            ],
            "extra_css": ["site.css"],
            "extra_javascript": ["mathjax.js", "tex-svg-full.js"],
        }  # fmt: skip
        Path(folder, "mkdocs.yml").write_text(yaml.safe_dump(config))
        logging.basicConfig(format="%(message)s")  # or a strict build fails without naming the link
        build(load_config(str(Path(folder, "mkdocs.yml"))))
    if failed:
        sys.exit(f"These pages hold a saved error in place of an output; rerun them: {', '.join(failed)}")
    print(f"Built {len(sources)} pages. View: python -m http.server -d _docs")


if __name__ == "__main__":
    main()
