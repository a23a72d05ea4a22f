"""The built-in series against their sources, and the loaders against a server on loopback."""

import hashlib
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from unittest.mock import Mock

import pytest
from statsmodels.datasets import elnino, macrodata, sunspots

import wcmgsa
from wcmgsa import datasets

MADE_UP = b"dates,mean,max,min\n1878,1.5,2.5,0.5\n1879,1.6,2.6,0.4\n1880,1.1,2.1,0.2\n"


@pytest.fixture
def served(tmp_path, monkeypatch):
    (folder := tmp_path / "served").mkdir()
    (folder / "hadcet.csv").write_bytes(MADE_UP)
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setattr(datasets, "SOURCE", f"http://127.0.0.1:{server.server_port}/")
    monkeypatch.setitem(datasets.CHECKSUMS, "hadcet.csv", hashlib.sha256(MADE_UP).hexdigest())
    monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path / "cache")
    monkeypatch.setattr("pooch.core.time", Mock())  # no pause between attempts
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("WCMGSA_DATA", raising=False)
    monkeypatch.delenv("WCMGSA_OFFLINE")
    yield folder
    server.shutdown()
    server.server_close()


def test_download_is_cached(served, monkeypatch):
    assert datasets.hadcet().loc[1879, "max"] == 2.6
    (served / "hadcet.csv").unlink()
    monkeypatch.setenv("WCMGSA_OFFLINE", "1")
    assert datasets.hadcet().shape == (3, 3)


def test_a_busy_server_is_asked_again(served, monkeypatch):
    replies = iter([lambda handler: handler.send_error(503)] * 2 + [SimpleHTTPRequestHandler.do_GET])
    monkeypatch.setattr(SimpleHTTPRequestHandler, "do_GET", lambda handler: next(replies)(handler))
    assert datasets.hadcet().shape == (3, 3)


def test_an_unwritable_cache_is_named(served, tmp_path):
    (tmp_path / "cache").touch()  # a file in place of the folder blocks even root
    with pytest.raises(FileNotFoundError, match="the cache .* cannot be written.*WCMGSA_DATA"):
        datasets.hadcet()


def test_wrong_checksum_is_not_kept(served, tmp_path):
    (served / "hadcet.csv").write_bytes(MADE_UP + b"1881,0,0,0\n")
    with pytest.raises(FileNotFoundError, match="wrong checksum"):
        datasets.hadcet()
    assert not (tmp_path / "cache" / "hadcet.csv").exists()


def test_errors_say_what_to_get_and_where_to_put_it(served, monkeypatch):
    with pytest.raises(FileNotFoundError, match=r"download failed.*Get http.*AirQualityData.csv.*WCMGSA_DATA"):
        datasets.london()
    monkeypatch.setenv("WCMGSA_OFFLINE", "1")
    with pytest.raises(FileNotFoundError, match="forbids"):
        datasets.hadcet()


def test_path_and_environment(served, monkeypatch):
    monkeypatch.setenv("WCMGSA_OFFLINE", "1")
    assert datasets.hadcet(served / "hadcet.csv").equals(datasets.hadcet(served))
    monkeypatch.setenv("WCMGSA_DATA", str(served))
    assert datasets.hadcet().index.tolist() == [1878, 1879, 1880]


def test_pinned_checksums_match_the_real_files(paper_data):
    assert {
        name: hashlib.sha256((paper_data / name).read_bytes()).hexdigest() for name in datasets.CHECKSUMS
    } == datasets.CHECKSUMS


def test_example_file_is_the_built_in_nile():
    assert wcmgsa.read_series(Path(__file__).parent.parent / "examples" / "nile.csv").equals(datasets.nile())


def test_us_economy_is_its_source_without_the_placeholders():
    source = macrodata.load_pandas().data
    ours = datasets.us_economy()
    names = {
        "real_gdp": "realgdp",
        "unemployment": "unemp",
        "treasury_bill_rate": "tbilrate",
        "inflation": "infl",
        "real_interest_rate": "realint",
        "population": "pop",
    }
    assert list(ours) == list(names)
    assert ours.fillna(0).to_numpy().tolist() == source[list(names.values())].to_numpy().tolist()
    assert ours.index.year.tolist() == source.year.tolist()
    assert ours.index.quarter.tolist() == source.quarter.tolist()
    assert ours.columns[ours.iloc[0].isna()].tolist() == ["inflation", "real_interest_rate"]
    assert ours.iloc[1:].notna().all(axis=None)


def test_sunspots_are_their_source():
    source = sunspots.load_pandas().data
    assert datasets.sunspots().to_dict() == dict(zip(source.YEAR, source.SUNACTIVITY, strict=True))


def test_el_nino_is_its_source():
    source = elnino.load_pandas().data.set_index("YEAR")
    ours = {(month.year, month.month): value for month, value in datasets.el_nino().items()}
    assert ours == {(year, month): row.iloc[month - 1] for year, row in source.iterrows() for month in range(1, 13)}
