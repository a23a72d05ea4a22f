"""With an empty cache, short series need no compiling; it starts when it pays, once, and says so."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from wcmgsa.core.compiled import NOTICE

NILE = Path(__file__).resolve().parent.parent / "examples" / "nile.csv"
USE = f"""
import numpy as np, pandas as pd, wcmgsa
from wcmgsa.toolkit.cli import main
t = np.arange(400)
x = np.random.default_rng(0).standard_t(4, 400) + 6 * (t >= 150) + t / 40 + 3 * np.sin(t * np.pi / 6)
for series in (x, pd.Series(x, pd.date_range("1990", periods=400, freq="MS"))):
    for method in (wcmgsa.wcm_gsa, wcmgsa.wcm_gls, wcmgsa.detect):
        result = method(series)
        print(result, result.diagnose())
result.plot()
for flags in ([], ["--format", "json"], ["--method", "gls"]):
    assert main([{str(NILE)!r}, *flags]) == 0
"""
ROUTINE = """
import time
from wcmgsa.core.compiled import compiled, with_twin

def plain(x):
    began = time.thread_time()
    while time.thread_time() < began + 0.05: pass
    return "twin"

@compiled
def kernel(x):
    return len(x) > 0

@with_twin(plain)
def routine(x):
    return kernel(x) and "kernel"
"""


def start(code, cache, **options):
    environment = os.environ | ({"NUMBA_CACHE_DIR": str(cache)} if cache else {})
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
    return subprocess.Popen([sys.executable, "-c", code], env=environment, **options)


def finish(process):
    output, messages = process.communicate()
    assert process.returncode == 0 and not messages, messages
    return output


@pytest.fixture
def script(tmp_path):
    """Start code in a new process that has imported a small routine with a twin, and shares an empty cache."""
    (tmp_path / "small.py").write_text(ROUTINE)
    head = f"import sys; sys.path.append({str(tmp_path)!r}); import numpy as np; from small import *\n"
    head += "from wcmgsa.core import compiled; short, long = np.ones(5), np.ones(compiled.LONG)\n"
    return lambda code, **options: start(head + code, tmp_path / "cache", **options)


def test_short_series_compile_nothing_and_print_the_same(tmp_path):
    cold = finish(start(USE, tmp_path))
    assert not list(tmp_path.rglob("*.nbi"))
    warm = finish(start(f"from wcmgsa.core.compiled import expect_points; expect_points(1e9)\n{USE}", None))

    def shown(output):
        """The JSON, to six decimals, and all the other text."""
        start = output.index("{\n" if "{\n" in output else '{"series"')
        found, end = json.JSONDecoder(parse_float=lambda text: round(float(text), 6)).raw_decode(output, start)
        return output[:start], found, output[end:]

    assert shown(cold) == shown(warm)


def test_a_long_input_compiles_and_the_next_process_uses_the_cache(script):
    assert finish(script("print(*map(routine, (short, long, short)))")) == "twin kernel kernel\n"
    assert finish(script("print(routine(short), routine(short.astype(int)))")) == "kernel twin\n"


def test_time_in_twins_leads_to_compiling(script):
    code = "compiled.PATIENCE = 0.09; print(*map(routine, [short] * 3))"
    assert finish(script(code)) == "twin twin kernel\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs flock and a pseudo-terminal")
def test_of_several_processes_one_compiles_and_tells_the_terminal(script, tmp_path):
    terminal, stream = os.openpty()
    code = (
        "print(flush=True); input(); compiled.expect_points(1e9); print(routine(short), len(kernel.stats.cache_hits))"
    )
    processes = [script(code, stdin=subprocess.PIPE, stderr=stream) for _ in range(2)]
    for process in processes:
        process.stdout.readline()
    for process in processes:  # both have imported, and now go together
        print(file=process.stdin, flush=True)
    assert sorted(map(finish, processes)) == ["kernel 0\n", "kernel 1\n"]
    with open(terminal) as screen, open(stream, "w") as marker:
        print("end", file=marker, flush=True)
        assert list(iter(screen.readline, "end\n")) == [NOTICE + "\n"]


def test_compiling_ahead_leaves_nothing_to_compile():
    code = f"""
from wcmgsa.core import compiled
from wcmgsa.toolkit.batch import compile_ahead
compile_ahead()
def refuse(kernel, signature): raise SystemExit(f"{{kernel.__name__}} was not ready for {{signature}}")
compiled._Kernel.compile = refuse  # it is called to load from the cache too
{USE}
long = pd.Series(np.random.default_rng(0).normal(size=300_000))
print(wcmgsa.wcm_gsa(long, threads=2).trace, wcmgsa.wcm_gls(long[:30_000]), wcmgsa.change_test(x, n_boot=2))
"""
    finish(start(code, None))


@pytest.mark.parametrize("writable", ["", "home"], ids=["nothing is writable", "the user's cache is writable"])
def test_a_read_only_cache_is_loaded(script, tmp_path, writable):
    assert finish(script("print(routine(long))")) == "kernel\n"
    code = f"""
import sys, tempfile, numpy as np
sys.path.append({str(tmp_path)!r})
usual = tempfile.TemporaryFile
def refusing(dir):  # permissions would not stop root
    if not {writable!r} or not dir.startswith({str(tmp_path / "home")!r}): raise PermissionError(dir)
    return usual(dir=dir)
tempfile.TemporaryFile = refusing
import os; os.environ["XDG_CACHE_HOME"] = {str(tmp_path / "home")!r}
from small import *
print(routine(np.ones(5)), len(kernel.stats.cache_hits), routine(np.ones(20_000, int)))
"""
    assert finish(start(code, tmp_path / "cache")) == "kernel 1 kernel\n"


BREAKS = {
    "a module has moved": "sys.modules['numba.core.event'] = None",
    "another dispatcher": "numba.njit = lambda **options: id",
    "a cache has gone": "del numba.core.caching.CompileResultCacheImpl",
    "a kernel fails": "def fail(*given): raise KeyError('new')\nnumba.core.dispatcher.Dispatcher.compile = fail",
}


@pytest.mark.parametrize("kind", BREAKS)
def test_a_changed_numba_gives_one_warning_and_the_same_answers(kind, tmp_path):
    use = """
import wcmgsa
x = np.random.default_rng(0).normal(size=30_000) + 5 * (np.arange(30_000) >= 150)
print(wcmgsa.wcm_gsa(x).change_points, wcmgsa.detect(x[:300]).change_points)
print(wcmgsa.Monitor(x[:100]).update(x[100:200])[0].change_point)
"""
    output, messages = start(f"import sys, numba, numpy as np\n{BREAKS[kind]}{use}", tmp_path).communicate()
    assert output == "[150] [150]\n150\n", messages
    assert messages.count("RuntimeWarning: wcmgsa cannot use numba") == 1
