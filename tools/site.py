"""Build the site in _docs/ with nbdev-docs and Quarto, and check it.

Without Quarto on the PATH, nbdev would try to install one with sudo. So it is started only once there is one.
"""

import shutil
import subprocess
import sys
from pathlib import Path

from tools.book import ROOT, notebooks
from tools.site_check import site_problems

VERSION = "1.9.38"
NO_QUARTO = f"""The site needs Quarto, and neither quarto nor micromamba is on the PATH.
Install Quarto {VERSION} or later from https://quarto.org/docs/get-started/, or install micromamba, with which
`make docs` fetches Quarto into .venv/. You can also read the notebooks without it, by `make lab`."""


def with_quarto(root: Path) -> list[str]:
    """The words to put before a command so that it finds Quarto, which is installed first if need be."""
    if shutil.which("quarto"):
        return []
    if not shutil.which("micromamba"):
        sys.exit(NO_QUARTO)
    prefix = root / ".venv" / f"quarto-{VERSION}"
    installed = prefix / "bin" / "quarto"
    if not installed.exists():
        channel = ["--override-channels", "--channel", "conda-forge"]
        create = ["micromamba", "create", "--yes", "--quiet", "--prefix", str(prefix), *channel, f"quarto={VERSION}"]
        if subprocess.run(create).returncode or not installed.exists():
            shutil.rmtree(prefix, ignore_errors=True)
            sys.exit("micromamba could not install Quarto. Get it from https://quarto.org/docs/get-started/")
    # This Quarto works only when activated. It also looks for its native HTML parser in the wrong place.
    return ["micromamba", "run", "--prefix", str(prefix), "env", f"QUARTO_DENO_DOM={prefix / 'lib' / 'deno_dom.so'}"]


def build(root: Path, nbdev_docs: Path) -> None:
    """Render every page afresh, since nbdev's cache does not notice a change in our processor."""
    # Several Quartos share one cache of styles, and now and then fail with "database is locked".
    command = [*with_quarto(root), str(nbdev_docs), "--n-workers", "1"]
    shutil.rmtree(root / "_proc", ignore_errors=True)
    if subprocess.run(command, cwd=root).returncode:
        sys.exit("nbdev-docs failed")


def main() -> None:
    """Run the command."""
    build(ROOT, Path(sys.executable).with_name("nbdev-docs"))
    if problems := list(site_problems(ROOT)):
        sys.exit("\n".join(problems))
    print(f"Built {len(notebooks(ROOT))} pages. To read them: python -m http.server --bind 127.0.0.1 -d _docs")


if __name__ == "__main__":
    main()
