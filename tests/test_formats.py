"""Formats that are read by pandas or named in a refusal, and cells that were once misread in silence."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import tarfile
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from invented import DAYS, HOURS, ISO, MONTHS, QUARTERS, YEARS, A, B, across, rows, text, zipped

import wcmgsa

pytestmark = pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning")
EXPORTS = Path(__file__).parent / "inputs" / "exports"
FRAME = pd.DataFrame({"date": DAYS.strftime("%Y-%m-%d"), "level": A})
CSV = text("date,level", ISO).encode()


def read(content, **options):
    """The table, and all that was said of it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = wcmgsa.read_table(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)
    return table, "\n".join(str(warning.message) for warning in caught)


def saved(write):
    write(content := io.BytesIO())
    return content.getvalue()


def tarred(file):
    with tarfile.open(fileobj=file, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("levels.csv"))


READ = {
    "records": FRAME.to_json(orient="records"),
    "lines": FRAME.to_json(orient="records", lines=True),
    "columns": json.dumps(FRAME.to_dict("list"), indent=1),
    "numbers as text": FRAME.astype(str).to_json(orient="records"),
    "a JSON title": b'{"station": "one"}\n' + CSV,
    "Stata 114": saved(lambda file: FRAME.assign(date=DAYS).to_stata(file, write_index=False)),
    "Stata 118": saved(lambda file: FRAME.to_stata(file, write_index=False, version=118)),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "gzip in a zip": zipped(**{"levels.csv.gz": gzip.compress(CSV), "ReadMe_first.txt": "Hello", "LICENSE": "MIT"}),
}


@pytest.mark.parametrize("kind", READ)
def test_formats_that_are_read(kind):
    table, _ = read(READ[kind])
    assert table.level.tolist() == A.tolist() and list(table.index) == list(DAYS)


REFUSED = {
    "SPSS": b"$FL2@(#) IBM SPSS\0\0",
    "SAS data set": bytes(12) + b"\xc2\xea\x81\x60\xb3\x14",
    "SAS transport": b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!000000",
    "an R object": gzip.compress(b"X\n\0\0\0\3\0\4"),
    "R workspace": gzip.compress(b"RDX3\nX\n\0\0\0\3"),
    "Feather": saved(FRAME.to_feather),
    "netCDF": b"CDF\1\0\0\0\0",
    "HDF5": b"\x89HDF\r\n\x1a\n\0",
    "NumPy": saved(lambda file: np.save(file, A)),
    "pickle": pickle.dumps(FRAME),
    "SQLite": b"SQLite format 3\0\x10",
    "PDF": b"%PDF-1.7\n1 0 obj",
    "zstd": b"\x28\xb5\x2f\xfd\x04",
    "tar archive": gzip.compress(saved(tarred)),
    "HTML": FRAME.to_html(),
    "XML": '<?xml version="1.0"?>\n<rows><row level="1.5"/></rows>',
    "JavaScript": f"// saved\nwindow.BENCHMARK_DATA = {json.dumps(FRAME.to_dict('list'), indent=1)};\n",
    "JavaScript, ": "export const levels = [\n[1, 2.5],\n[2, 3.5]\n]",
    "JSON that is damaged": FRAME.to_json(orient="records")[:-20],
    "as Stata": READ["Stata 118"][:300],
    "xz file": READ["xz"][:-30],
    "bzip2 file": READ["bzip2"][:-30],
    "ODS": zipped(mimetype="application/vnd.oasis.opendocument.spreadsheet", **{"content.xml": "<a/>"}),
    "XLSB": zipped(**{"[Content_Types].xml": "<a/>", "xl/workbook.bin": "0"}),
    "Word": zipped(**{"[Content_Types].xml": "<a/>", "word/document.xml": "<a/>"}),
    "holds several files": zipped(**{"spreadmean.csv": CSV, "other.csv": CSV}),
    "several files": zipped(**{"licences_issued.csv": CSV, "other.csv": CSV}),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_not_read_is_named(name):
    with pytest.raises((ValueError, ImportError), match=name) as refusal:
        read(REFUSED[name])
    assert not any(advice in str(refusal.value) for advice in ("--sep", "--encoding", "excel extra"))


@pytest.mark.parametrize(("method", "name"), [(zipfile.ZIP_LZMA, "LZMA"), (zipfile.ZIP_BZIP2, "bzip2"), (93, "zstd")])
def test_a_damaged_zip(method, name):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", method % 93) as archive:
        archive.writestr("levels.csv", CSV)
    content = bytearray(packed.getvalue())
    content[50:90] = bytes(range(200, 240))
    content[8] = content[content.rindex(b"PK\1\2") + 10] = method
    with pytest.raises(ValueError, match=f"'levels.csv' in the zip, packed with {name}, cannot be unpacked"):
        read(bytes(content))


@pytest.mark.parametrize("nested", [None, {"data": {"rows": [{"date": d, "x": {"y": a}} for d, a in FRAME.values]}}])
def test_the_recipe_for_nested_json_works(nested, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = Path("data.json")
    file.write_text(json.dumps(nested) if nested else (EXPORTS / "prometheus.json").read_text())
    with pytest.raises(ValueError, match="nested JSON") as refusal:
        wcmgsa.read_series(file)
    exec(str(refusal.value).split("as a table: ")[1], {"pandas": pd, "json": json, "FILE": file})
    (found,) = wcmgsa.wcm_gsa(wcmgsa.read_series("table.csv")).last_before
    assert found == (DAYS[29] if nested else pd.Timestamp("2023-11-14 23:24:20"))


@pytest.mark.parametrize("code", [-6999, -7999, -8888, -32767])
def test_the_codes_of_loggers(code):
    table, said = read(text("date,level", ISO[:5], rows(f"{{t:%F}},{code}")[5:9], ISO[9:]))
    assert table.level.isna().sum() == 4 and f"took {code} to mean missing" in said


@pytest.mark.parametrize("parts", ["{t:%Y,%j,%H%M}", "{t:%Y,%j,%H}", "{t:%Y,%m,%d,%H%M}", "{t:%Y,%m,%d,%H}"])
def test_a_short_record_with_unnamed_parts_of_the_time(parts):
    hours = HOURS + pd.Timedelta(days=130)
    table, _ = read(text(rows(f"101,{parts},{{a}}", hours)))
    assert list(table.index) == list(hours) and table.to_numpy().tolist() == A[:, None].tolist()


def test_year_dot_month_and_year_dot_quarter():
    assert list(read(text("date,level", rows("{t:%Y.%m},{a}", MONTHS)))[0].index) == list(MONTHS)
    assert list(read(text("date,level", rows("{t.year}.{t.quarter},{a}", QUARTERS)))[0].index) == list(QUARTERS)
    decimal = [f"{2000 + i / 12:.2f}" for i in range(60)]
    assert read(text("date,level", rows("{t},{a}", pd.Index(decimal))))[0].index.tolist() == list(map(float, decimal))
    with pytest.raises(ValueError, match="January and October"):
        read(text("date,level", rows("{t.year}.{t.month},{a}", MONTHS)))


@pytest.mark.parametrize(("dash", "value"), [(None, np.nan), ("missing", np.nan), ("zero", 0)])
def test_a_dash(dash, value):
    table, said = read(text("date,level", ISO[:5], "2020-12-06,–", ISO[6:]), dash=dash)
    np.testing.assert_array_equal(table.level, np.where(np.arange(60) == 5, value, A))
    assert ("--dash zero" in said) == (dash is None)


@pytest.mark.parametrize("count", [1, 20])
def test_a_column_with_some_numbers_is_not_dropped_in_silence(count):
    content = text("date,a,b", rows("{t:%F},{a},shut")[:-count], rows("{t:%F},{a},{b}")[-count:])
    table, said = read(content)
    assert list(table) == ["a"] and f"left out 'b' as text, though {count} of its 60 cells are numbers" in said
    assert read(content, na_values=["shut"])[0].b.dropna().tolist() == B[-count:].tolist()


def test_numbers_beside_a_wide_table_are_not_dropped_in_silence():
    assert "'Area'" in read(text(across(["Land", "Area", *YEARS]), across(["P", 5, *A]), across(["C", 7, *B])))[1]


MONTH_NAMES = list(MONTHS[:12].strftime("%b"))
GRIDS = {
    "months": ("Year", range(2010, 2015), MONTH_NAMES, MONTHS),
    "quarters": ("Year", range(2001, 2016), ["Q1", "Q2", "Q3", "Q4"], QUARTERS),
    "hours": (
        "Date",
        DAYS[:5].strftime("%Y-%m-%d"),
        [f"{hour:02}:00" for hour in range(0, 24, 2)],
        pd.date_range(DAYS[0], periods=60, freq="2h"),
    ),
}


@pytest.mark.parametrize("kind", GRIDS)
def test_a_grid_is_stacked(kind):
    name, down, columns, times = GRIDS[kind]
    lines = [across([label, *row, row.sum()]) for label, row in zip(down, A.reshape(len(down), -1), strict=True)]
    content = text(across([name, *columns, "Total"]), lines)
    assert "--stack" in read(content)[1]
    table, said = read(content, stack=True)
    assert table.value.tolist() == A.tolist() and list(table.index) == list(times) and "left out 'Total'" in said


def test_a_year_after_the_grid_is_not_dropped_as_a_total():
    lines = [across([*row, 2000 + i]) for i, row in enumerate(A.reshape(-1, 4))]
    with pytest.raises(ValueError, match="'Year' comes after it"):
        read(text("Q1,Q2,Q3,Q4,Year", lines), stack=True)


def test_stacking_needs_a_grid():
    with pytest.raises(ValueError, match="--stack needs"):
        read(CSV, stack=True)


@pytest.mark.parametrize("dtype", ["date32[pyarrow]", "timestamp[us][pyarrow]"])
def test_arrow_dates_in_parquet(dtype):
    frame = pd.DataFrame({"day": pd.Series(DAYS).astype("timestamp[us][pyarrow]").astype(dtype)})
    assert list(wcmgsa.read_dates(io.BytesIO(frame.to_parquet()))) == list(DAYS)


@pytest.mark.parametrize("form", ["{t}-01-01", "{t}-01-01T00:00Z", "{t}-03-01T00:00+02:00"])
@pytest.mark.parametrize("first", [1659, 2240])
def test_dates_beyond_the_range_of_nanoseconds(form, first):
    index = read(text("date,level", rows(form + ",{a}", pd.RangeIndex(first, first + 60))))[0].index
    assert index.year.tolist() == list(range(first, first + 60)) and set(index.day) == {1} and set(index.hour) == {0}
    assert (index.tz is not None) == ("T" in form)
