import math
import os
import socket
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

import wcmgsa
from wcmgsa.core.compiled import expect_points
from wcmgsa.toolkit.cli import main

os.environ["WCMGSA_OFFLINE"] = "1"
os.environ["MPLBACKEND"] = "Agg"
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
expect_points(math.inf)  # test the kernels, whatever the cache holds; test_twins.py asks for their twins


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    resolve = socket.getaddrinfo

    def guarded(host, *args, **kwargs):
        assert host in (None, "", "127.0.0.1", "::1", "localhost"), f"a test tried to reach {host}"
        return resolve(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


@pytest.fixture(autouse=True)
def figures_closed():
    """Pyplot warns once 20 figures are open, which would fail whichever test happened to open the next."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(params=[wcmgsa.wcm_gsa, wcmgsa.wcm_gls], ids=["gsa", "gls"])
def method(request):
    return request.param


@pytest.fixture
def step():
    """N(0, 1) noise with a jump of 8 after 150 of 300 points."""
    return np.random.default_rng(0).normal(size=300) + np.repeat([0, 8], 150)


@pytest.fixture
def run(capsys):
    """Run the command in this process, for its status, output and messages."""

    def run(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def paper_data():
    folder = Path(os.environ.get("WCMGSA_DATA", "")).resolve()
    if not (folder / "AirQualityData.csv").is_file():
        pytest.skip("the paper's data are absent: set WCMGSA_DATA to their folder")
    return folder
