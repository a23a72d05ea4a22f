"""The command on exports: the samples, and the remedy that each message names."""

import io
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from invented import CHAD, COMMITS, DAYS, ISO, MONTHS, PERU, STACK, YEARS, A, B, across, mixed, rows, text, zipped

import wcmgsa

pytestmark = pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning")
EXPORTS = Path(__file__).parent / "inputs" / "exports"
SAMPLES = {  # the last label before each series' step, and the other series in the file
    "flagged_dates_dropped.csv": ({"Total": "2013-04"}, []),
    "worldbank_wide.csv": ({f"Land {letter}": 1989 for letter in "ABCDEFGHIJKLMNOPQRST"}, []),
    "owid_long.csv": ({"Aland": 1959, "Bland": None}, []),
    "ga4_several_tables.csv": ({"Users": 59, "New users": None}, []),
    "ons_stacked.csv": ({"Invented rate": "2014-12"}, []),
    "code_minus_9.99.csv": ({"stdev": None}, []),
    "dwd_10min.txt": ({"GS_10": "2021-01-01T09:50:00"}, []),
    "noaa_two_line_header.txt": ({"average": "2014-12"}, ["interpolated", "trend", "#days"]),
    "berkeley_comma_header.txt": ({"Anomaly": "2014-12"}, ["Unc."]),
    "year_doy.csv": ({"T2M": "2020-12-30"}, []),
    "oni.txt": ({"ANOM": "NDJ 2014"}, ["TOTAL"]),
    "rdatasets_monthly.csv": ({"value": 1953.916667}, []),
    "fred_api.csv": ({"value": "2014-12-01"}, []),
    "toa5.dat": ({"press": "2021-01-03T11:00:00"}, ["Ux"]),
    "usgs.rdb": ({"01_00060_00003": "2021-03-01"}, []),
    "hobo.csv": ({"Temp, °C (LGR S/N: 1)": "2024-08-03T18:00:00"}, []),
    "influx_annotated.csv": ({"_value": "2021-01-03T11:00:00+00:00"}, []),
    "clock_goes_back.csv": ({"value": "2021-10-30T11:00:00"}, []),
    "newest_first_one_repeat.csv": ({"price": "2021-03-01"}, []),
    "metoffice_provisional.txt": ({"tmax": "2014-12"}, ["rain"]),
    "trends_less_than_1.csv": ({"thing: (Worldwide)": "2015-10"}, []),
    "zipped_csv.zip": ({"level": "2021-03-01"}, []),
    "gistemp_fused_stars.txt": ({"J-D": 1939}, ["Jan", "Feb", "D-N", "DJF"]),
    "logger_6999.dat": ({"column 6": "2023-01-01T17:00:00"}, ["column 5"]),
    "logger_one_year.dat": ({"column 6": "2022-05-03T23:00:00"}, ["column 5"]),
    "ellipsis.xlsx": ({"Resin": "2017-12"}, ["Gravel", "Salt"]),
    "year_dot_month.xlsx": ({"Price": "2015-10"}, []),
    "stata.dta": ({"rate": 1971}, ["other", "third"]),
}


def by_name(out):
    return {series["name"]: series for series in json.loads(out)["series"]}


@pytest.mark.parametrize("name", SAMPLES)
def test_samples(run, name):
    expected, others = SAMPLES[name]
    status, out, _ = run(EXPORTS / name, "--format", "json")
    found, many = by_name(out), wcmgsa.detect_many(wcmgsa.read_table(EXPORTS / name), n_jobs=1)
    assert status == 0 and set(found) == set(many) == {*expected, *others}
    for series, label in expected.items():
        assert found[series]["last_before"] == ([] if label is None else [label])
        assert found[series]["change_points"] == many[series].change_points.tolist()


@pytest.mark.parametrize(
    ("name", "flags", "series", "label"),
    [
        ("dash_is_zero.csv", "--dash zero", "Change on previous month", "2015-12"),
        ("months_across.csv", "--stack", "value", "2014-06"),
    ],
)
def test_samples_that_need_the_flag_they_name(run, name, flags, series, label):
    assert flags in run(EXPORTS / name)[2]
    _, out, err = run(EXPORTS / name, "--format", "json", *flags.split())
    assert by_name(out)[series]["last_before"] == [label] and flags not in err


@pytest.fixture
def run_on(run, tmp_path):
    def run_on(content, flags=""):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return run(tmp_path / "file", "--format", "json", *shlex.split(flags))

    return run_on


def with_cell(cell, at=5):
    return text("date,level", ISO[:at], f"{ISO[at][:10]},{cell}", ISO[at + 1 :])


GRID = text("night,case,ms", mixed(rows("n{i}x,parse,{a}"), rows("n{i}x,sort,{b}")))
TWICE = text("date,level", ISO, rows("{t:%F},{b}"))
TWO = text("date,level", ISO, "", "page,views", rows("/p{i}x,{b}"))
REMEDIES = {  # a file, what is said of it, the flags that this suggests, and the length of each series with them
    "a word": (with_cell("trace"), "--na-value", "--na-value trace", {"level": 60}),
    "a suffix": (with_cell("1.2k"), "--na-value", "--na-value 1.2k", {"level": 60}),
    "infinity": (with_cell("inf"), "--na-value", "--na-value inf", {"level": 60}),
    "a bad date": (text("date,level", ISO[:9], "soon,5", ISO[9:]), "--na-value 'soon'", None, {"level": 60}),
    "no date": (text("date,level", ISO[:9], ",5", ISO[9:]), "--na-value ''", None, {"level": 60}),
    "no such day": (
        text("year,month,day,level", rows("{t:%Y,%m,%d},{a}"), "2021,2,30,-999"),
        "--na-value '2021-02-30'",
        None,
        {"level": 60},
    ),
    "a bad year": (text("year,level", rows("{t},{a}", YEARS), "20x0,5"), "--na-value '20x0'", None, {"level": 60}),
    "a bad stamp": (
        text("termin,level", rows("{t:%Y%m%d}12,{a}")[:9], "n/a,5", rows("{t:%Y%m%d}12,{a}")[9:]),
        "--na-value 'n/a'",
        None,
        {"level": 60},
    ),
    "day or month": (
        text("date,level", [f"0{i % 9 + 1}/0{i // 9 + 1}/2021,{a}" for i, a in enumerate(A)]),
        "--date-order dmy",
        None,
        {"level": 60},
    ),
    "thousands": (
        text("year;level", rows("{t};{a:.3f}", YEARS)).replace(";2", ";1"),
        "--decimal",
        "--decimal .",
        {"level": 60},
    ),
    "one number or two": (text(rows("{a:.1f}")).replace(".", ","), "--sep none", None, {"column 1": 60}),
    "an odd separator": (text("date~level", rows("{t:%F}~{a}")), "--sep", "--sep ~", {"level": 60}),
    "a wrong encoding": (text("date,Průtok", ISO).encode("cp852"), "--encoding", "--encoding cp852", {"Průtok": 60}),
    "a grid": (GRID, "--time 'night' --by 'case'", None, {"parse": 60, "sort": 60}),
    "a grid, as one": (GRID, "--by none", None, {"ms": 120}),
    "time starts again": (TWICE, "--by none", None, {"level": 120}),
    "repeats": (text("date,level", rows("{t:%F},{a}", DAYS[:30].repeat(2))), "--repeats mean", None, {"level": 30}),
    "frequencies": (
        text("Period,level", rows("{t:%Y-%m},{a}", MONTHS), *STACK),
        "--where frequency=quarter",
        None,
        {"level": 20},
    ),
    "fewer rows": (text("country,year,use", PERU, CHAD), "--where", "--where country=Chad", {"use": 60}),
    "a possible key": (text("site,year,use", PERU[:30], CHAD[30:]), "--by 'site'", None, {"Peru": 30, "Chad": 30}),
    "another table": (TWO, "--table 2", None, {"views": 60}),
    "a bad table": (
        text("date,level", ISO, "", "date,flow", ISO[:9], "soon,5", ISO[9:]),
        "--table",
        "--table 1",
        {"level": 60},
    ),
    "a table beside": (
        text("date,a,date,b", [f"{x},{y}" for x, y in zip(ISO, rows("{t:%F},{b}", MONTHS), strict=True)]),
        "--time 'date (2)'",
        None,
        {"b": 60},
    ),
    "a zip of two": (zipped(a=with_cell(9), b=TWO), "--sheet", "--sheet a", {"level": 60}),
    "a counter": (text("n,level", rows("{i},{a}")), "--time none", None, {"n": 60, "level": 60}),
    "another decimal mark": (with_cell('"9,5"'), "--na-value", "--na-value 9,5", {"level": 60}),
    "times of day": (text("Time,level", rows("10:{i:02}:00,{a}")[:59]), "--time 'Time'", None, {"level": 59}),
    "times in words": (text("Period,level", rows("term {i} x,{a}")), "--time 'Period'", None, {"level": 60}),
    "commits": (text("commit,ms", rows("{t},{a}", COMMITS)), "--time 'commit'", None, {"ms": 60}),
    "a bound": (with_cell("<1"), "--na-value", "--na-value '<1'", {"level": 60}),
    "a NUL byte": (
        text("Průtok", "ř" * 2100, "date,level", ISO).encode("utf-16-le"),
        "--encoding",
        "--encoding utf-16-le",
        {"level": 60},
    ),
    "an unknown code": (
        text("date,level", rows("{t:%F},65535")[:2], ISO[2:]),
        "--na-value=65535",
        None,
        {"level": 60},
    ),
    "mostly a word": (
        text("date,a,b", rows("{t:%F},{a},closed")[:40], rows("{t:%F},{a},{b}")[40:]),
        "--na-value 'closed'",
        None,
        {"a": 60, "b": 60},
    ),
    "a code": (with_cell(-999), "--keep-codes", None, {"level": 60}),
}


@pytest.mark.parametrize("kind", REMEDIES)
def test_remedies_work(run_on, kind):
    content, said, flags, lengths = REMEDIES[kind]
    assert said in run_on(content)[2]
    status, out, err = run_on(content, flags or said)
    assert status == 0, err
    assert {name: series["n"] for name, series in by_name(out).items()} == lengths


@pytest.mark.parametrize(
    ("content", "flags", "said", "remedy", "lengths"),
    [(text("date,level", rows("1900-01-01,{a}")), "--time date --na-value 1900-01-01",
      "--time none", "--time none", [60]),
     (text("land,fuel,year,use", [f"{fuel},{row}" for fuel in ("oil", "gas") for row in PERU + CHAD]),
      "--by land", "--by can be repeated", "--by fuel", [60] * 4),
     (text("date,level", ISO, "", "page,views", rows("/p{i}x,{b}")), "--table 1 --encoding utf-32", "set --encoding",
      "--encoding utf-8", [60])],
    ids=["no times", "too few keys", "a wrong encoding"],
)  # fmt: skip
def test_remedies_for_a_flag_work(run_on, content, flags, said, remedy, lengths):
    assert said in run_on(content, flags)[2]
    assert [series["n"] for series in by_name(run_on(content, f"{flags} {remedy}")[1]).values()] == lengths


def test_series_whose_labels_disagree_can_be_read_one_at_a_time():
    content = text("sha,case,ms", rows("{t},parse,{a}", COMMITS), rows("{t},sort,{b}", COMMITS[::-1]))
    with pytest.raises(ValueError, match="one at a time, with --where"):
        wcmgsa.read_table(io.StringIO(content), time="sha")
    table = wcmgsa.read_table(io.StringIO(content), time="sha", where={"case": "sort"})
    assert table.ms.tolist() == B.tolist() and list(table.index) == list(COMMITS[::-1])


ALIGNED = text("year      a      b", rows("{t} {a:6} {b:6}", YEARS)[:9], "{row}", rows("{t} {a:6} {b:6}", YEARS)[10:])


@pytest.mark.parametrize(
    ("content", "broken", "said", "mended"),
    [(ALIGNED, "1969 50.1", "write NA in its gaps", "1969 NA 50.1"),
     (ALIGNED, "1969  10.25-100.25", "put a space between", "1969  10.25 -100.25"),
     (text("country,year,use", PERU[:9], "{row}", PERU[10:]), "Peru,1969,1,250", "quote cells", 'Peru,1969,"1,250"')],
    ids=["a gap", "values that touch", "a separator in a cell"],
)  # fmt: skip
def test_mending_the_file_as_told_works(run_on, content, broken, said, mended):
    status, _, err = run_on(content.format(row=broken))
    assert status == 1 and "line 11" in err and said in err
    assert run_on(content.format(row=mended))[0] == 0


def test_one_row_under_names_with_digits():
    content = text(across(["Land", *(f"pop_{year}" for year in YEARS)]), across(["Peru", *A]))
    assert wcmgsa.read_series(io.StringIO(content)).to_dict() == dict(zip(YEARS, A, strict=True))


def test_a_short_table_can_be_chosen():
    content = text("year,flow", rows("{t},{b}", YEARS)[:5], "", "date,level", ISO)
    with pytest.warns(wcmgsa.DataWarning, match="--table 1 reads them"):
        assert wcmgsa.read_series(io.StringIO(content)).name == "level"
    assert wcmgsa.read_series(io.StringIO(content), table=1).tolist() == B[:5].tolist()


@pytest.mark.parametrize(
    ("flags", "names"),
    [("--column chad", ["Chad: use", "Chad: price"]), ("--column price", ["Peru: price", "Chad: price"]),
     ("--column 'Peru: use' --column Chad", ["Peru: use", "Chad: use", "Chad: price"]),
     ("--where country=Peru --where country=Chad --column use", ["Peru: use", "Chad: use"]),
     ("--by country --where country=Peru", ["Peru: use", "Peru: price"])],
)  # fmt: skip
def test_choosing_series(run_on, flags, names):
    content = text("country,year,use,price", rows("Peru,{t},{a},{b}", YEARS), rows("Chad,{t},{b},{a}", YEARS))
    assert list(by_name(run_on(content, flags)[1])) == names


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [("--where country", 2, "COLUMN=VALUE"), ("--where country=Mali", 1, "it holds 'Peru', 'Chad'"),
     ("--by land", 1, "'land' is not a column"), ("--column Mali", 1, "the series are 'Peru', 'Chad'"),
     ("--table 2", 1, "no table 2"), ("--where frequency=month", 1, "no time in the table is a month"),
     ("--where frequency=often", 1, "frequency must be one of")],
)  # fmt: skip
def test_bad_choices(run_on, flags, status, message):
    code, _, err = run_on(text("country,year,use", PERU, CHAD), flags)
    assert code == status and message in err


def test_commits_as_labels(run_on):
    runs = text("commit,seconds", mixed(rows("{t},{a}", COMMITS), rows("{t},{a}1", COMMITS)))
    series = by_name(run_on(runs, "--time commit --repeats median")[1])["seconds"]
    assert series["n"] == 60 and series["first_after"] == [COMMITS[30]]


def test_many_series_are_ranked(run_on):
    sizes = {7: 6, 20: -30, 33: 12}
    values = np.random.default_rng(1).normal(size=(45, 60)) + np.outer(
        [sizes.get(i, 0) for i in range(45)], YEARS >= 1990
    )
    lines = [across([f"shop {i}\x1b", "", *row[1:].round(2)]) for i, row in enumerate(values)]
    content = text(across(["shop", *YEARS]), lines, across(["new", *[""] * 57, 1, 2, 3]))
    status, out, err = run_on(content, "--format table")
    assert status == 1 and out.startswith("46 series") and "1 failed" in out and "\x1b" not in out
    assert re.findall(r"(?m)^shop (\d+)\S* +1 +1989", out)[:3] == ["20", "33", "7"]
    assert "/46" in err and err.count("dropped 1 missing") == 1 and "44 more series" in err
    assert run_on(content, "--format full")[1].count(" points") >= 45
