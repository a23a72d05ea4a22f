"""The kernels' cache is never stale, and they also run as plain Python."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import wcmgsa

ANSWERS = """
import json, sys, wcmgsa
method, series = json.load(sys.stdin)
results = [getattr(wcmgsa, method)(x) for x in series]
print(json.dumps([[r.change_points.tolist(), r.path[:, :3].tolist(), r.confint().tolist()] for r in results]))
"""


def python(code, given="", folder=None, **environment):
    options = {"input": given, "cwd": folder, "env": os.environ | environment}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_answers_are_the_same_without_the_compiler(method, step):
    rng = np.random.default_rng(1)
    series = [step, np.ones(40), np.repeat([0.0, 1], 30), rng.poisson(0.5, 90)]
    if method is wcmgsa.wcm_gsa:  # long enough to be pruned, and not only swept
        series.append(rng.normal(size=4000) + np.repeat([0, 1], 2000))
    given = json.dumps([method.__name__, [x.tolist() for x in series]])
    plain = json.loads(python(ANSWERS, given, NUMBA_DISABLE_JIT="1"))
    assert plain == [
        [r.change_points.tolist(), r.path[:, :3].tolist(), r.confint().tolist()] for r in map(method, series)
    ]


@pytest.mark.parametrize(
    ("file", "old", "new", "answer"),
    [
        ("core/compiled.py", '"error_model": "numpy"', '"error_model": "python"', "ZeroDivisionError"),
        ("core/far.py", "1.0", "-1.0", "-inf"),
    ],
    ids=["decorators", "constant"],
)
def test_an_upgrade_elsewhere_recompiles_a_kernel(tmp_path, file, old, new, answer):
    package = tmp_path / "wcmgsa"
    sources = {
        "__init__.py": "",
        "core/far.py": "TOP = 1.0",
        "fast/near.py": "from wcmgsa.core import (\n    far,\n)\nTOP = far.TOP",
        "gls/kernel.py": "from wcmgsa.core.compiled import compiled\nfrom wcmgsa.fast.near import TOP\n"
        "@compiled\ndef over(x):\n    return TOP / x",
    }
    for name, source in sources.items():
        (package / name).parent.mkdir(parents=True, exist_ok=True)
        (package / name).write_text(source)
    for name in ("compiled.py", "progress.py"):
        shutil.copy(Path(wcmgsa.__file__).parent / "core" / name, package / "core")
    code = (
        "from wcmgsa.gls.kernel import over\n"
        "try: print(over(0.0), len(over.stats.cache_hits))\n"
        "except ZeroDivisionError: print('ZeroDivisionError 0')"
    )
    assert [python(code, folder=tmp_path).split() for _ in range(2)] == [["inf", "0"], ["inf", "1"]]
    (package / file).write_text((package / file).read_text().replace(old, new))
    assert python(code, folder=tmp_path).split() == [answer, "0"]
