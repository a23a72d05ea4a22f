"""Files as people save them."""

import gzip
import io
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wcmgsa
from wcmgsa.files import source

pytestmark = pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning")
INPUTS = Path(__file__).parent / "inputs"
CLEAN = pd.read_csv(INPUTS / "clean.csv", index_col="date", parse_dates=True).level
TEXT = (INPUTS / "clean.csv").read_text()
HEADER, *ROWS = TEXT.splitlines()


def read(content, **options):
    return wcmgsa.read_series(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def notes(content, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        read(content, **options)
    return " | ".join(str(warning.message) for warning in caught)


def written(row="{date:%Y-%m-%d},{value}", header=HEADER):
    return "\n".join([header, *(row.format(date=date, value=value) for date, value in CLEAN.items())]) + "\n"


def with_line(at, *lines):
    return "\n".join([HEADER, *ROWS[:at], *lines, *ROWS[at:]])


@pytest.mark.parametrize(
    ("name", "column", "position", "label"),
    [
        ("clean.csv", None, 120, "2021-04-30"), ("semicolon_cp1252.csv", "Füllhöhe", 120, "2021-04-30"),
        ("newest_first_utf16.tsv", None, 120, "2021-04-30"), ("values_only.txt", None, 120, "119"),
        ("monitoring_export.csv", " nitrogen  DIOXIDE", 120, "2021-04-30"),
        ("station_monthly.txt", "Annual", 100, "1749"),
    ],
)  # fmt: skip
def test_sample_files(method, name, column, position, label):
    result = method(wcmgsa.read_series(INPUTS / name, column=column))
    assert result.change_points.tolist() == [position] and str(result.last_before[0]).startswith(label)


def test_layouts_of_the_archives():
    air = wcmgsa.read_table(INPUTS / "monitoring_export.csv")
    assert air.isna().sum().to_dict() == {"Nitrogen dioxide": 3, "Ozone": 5}
    assert wcmgsa.wcm_gsa(air.Ozone).change_points.size == 0
    assert wcmgsa.read_table(INPUTS / "station_monthly.txt").min(axis=None) > -10


SAME = {
    **{page: TEXT.encode(page) for page in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{f"sep {sep!r}": TEXT.replace(",", sep) for sep in (";", "\t", "|", " ", "    ", ", ", " ; ")},
    **{f"line end {end!r}": TEXT.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n", ",,,\n")},
    **{
        f"date {form}": written(f'"{{date:{form}}}",{{value}}')
        for form in ("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d-%b-%Y", "%d%b%Y",
                     "%B %d, %Y", "%a %d %b %Y", "%Y-%m-%dT00:00:00", "%m/%d/%Y 12:00:00 AM")
    },
    "gzip": gzip.compress(TEXT.encode()),
    "quoted": written('"{date:%Y-%m-%d}","{value}"', '"date","level"'),
    "quoted decimal comma": written('{date:%Y-%m-%d},"{value}"').replace(".", ","),
    "spaces and decimal comma": TEXT.replace(",", " ").replace(".", ","),
    "sep line": "sep=;\n" + TEXT.replace(",", ";"),
    "title": "Reservoir 7, exported 2022-01-05\nLatitude,51.5\n\n" + TEXT,
    "padded title": "Report,\n,\n" + TEXT,
    "comments": "# made 2021, by hand\n" + with_line(50, "# pump, serviced, 3 times"),
    "commented header": "# " + TEXT,
    "units row": with_line(0, ",(m)"),
    "rule": with_line(0, "----------"),
    "footer": TEXT + "\nTotal,12015.5\nSource: the agency, 2022, all rights reserved\n",
    "repeated header": with_line(100, HEADER),
    "repeated row": with_line(100, ROWS[99]),
    "newest first": "\n".join([HEADER, *ROWS[::-1]]),
    "shuffled": "\n".join([HEADER, *np.random.default_rng(0).permutation(ROWS)]),
    "row numbers": CLEAN.reset_index().to_csv(),
    "date last": written("{value},{date:%Y-%m-%d}", "level,date"),
    "text with digits": written("{date:%Y-%m-%d},{value},a 1234 56789 1011 12 13 b", "date,level,note"),
    "year, month, day": written("{date.year} {date.month} {date.day} {value}", "year month day level"),
    "currency": written("{date:%Y-%m-%d},${value}"),
}  # fmt: skip


@pytest.mark.parametrize("variant", SAME)
def test_same_as_the_clean_file(variant):
    series = read(SAME[variant])
    assert series.name == "level" and series.tolist() == CLEAN.tolist() and list(series.index) == list(CLEAN.index)


@pytest.mark.parametrize(
    ("variant", "note"),
    [("utf-16", "utf-16"), ("title", "2 lines above"), ("comments", "1 comment"), ("footer", "2 footer lines"),
     ("newest first", "sorted"), ("repeated row", "dropped 1"), ("quoted decimal comma", "decimal commas"),
     ("date %m/%d/%Y", "month, day"), ("line end '\\n\\n'", "blank rows"), ("row numbers", "numbers the rows")],
)  # fmt: skip
def test_repairs_are_reported(variant, note):
    assert note in notes(SAME[variant]) and notes(TEXT) == ""


@pytest.mark.parametrize("at", [0, 1, 120, 239])
@pytest.mark.parametrize("cell", [",", ",NA", ",n/a", ",#N/A", ",-", ",No data", ",-9999", ""])
def test_missing_cells_keep_their_row(at, cell):
    series = read("\n".join([HEADER, *ROWS[:at], ROWS[at][:10] + cell, *ROWS[at + 1 :]]))
    assert len(series) == 240 and np.flatnonzero(series.isna()).tolist() == [at]


@pytest.mark.parametrize("at", [0, 1, 2, 120, 239])
@pytest.mark.parametrize(
    "row", ["{date},oops", "{date},1.2k", "{date},inf", "{date},39,5", "2021-02-31,39.5", "2021-0x-01,3"]
)
def test_a_bad_row_is_named_wherever_it_is(at, row):
    text = "\n".join([HEADER, *ROWS[:at], row.format(date=ROWS[at][:10]), *ROWS[at + 1 :]])
    with pytest.raises(ValueError, match=f"line {at + 2}\\b"):
        read(text)


@pytest.mark.parametrize(
    ("cells", "values"),
    [(['"1,234.5"', "7"], [1234.5, 7]), (['"1.234,5"', "7"], [1234.5, 7]), (['"1 234,5"', "7"], [1234.5, 7]),
     (["1'234.5", "−7"], [1234.5, -7]), (['"1,234,567"', '"1,234"'], [1234567, 1234]),
     (["1.234", "2.345"], [1.234, 2.345])],
)  # fmt: skip
def test_thousands(cells, values):
    assert read(f"year,n\n2000,{cells[0]}\n2001,{cells[1]}").tolist() == values


@pytest.mark.parametrize(
    ("text", "flag", "option", "first"),
    [
        ("d,v\n01/02/2021,1\n03/02/2021,2\n04/02/2021,3", "--date-order", {"date_order": "mdy"},
         (pd.Timestamp("2021-01-02"), 1)),
        ("year;v\n2000;1.234\n2001;2.345", "--decimal", {"decimal": ","}, (2000, 1234)),
        ('year,v\n2000,"1,234"\n2001,"2,345"', "--decimal", {"decimal": ","}, (2000, 1.234)),
        ("39,5\n41,2\n40,7", "--sep none", {"sep": "none"}, (0, 39.5)),
        ("year,v\n2000,1\n2001,broken\n2002,3", "--na-value", {"na_values": ["broken"]}, (2000, 1)),
    ],
)  # fmt: skip
def test_ambiguity_names_its_flag(text, flag, option, first):
    with pytest.raises(ValueError, match=flag):
        read(text)
    assert next(iter(read(text, **option).items())) == first


def test_one_column():
    assert read("Füllhöhe\n39,5\n41,2\n40,7").tolist() == [39.5, 41.2, 40.7]
    assert np.isnan(read("NA\n39.5\n41.2\n40.7\nNA").to_numpy()).tolist() == [True, False, False, False, True]


def test_two_digit_years_cross_the_pivot():
    years = range(1950, 2021)
    series = read("date,v\n" + "\n".join(f"15-Jun-{year % 100:02},{year % 7}" for year in years))
    assert list(series.index.year) == list(years)


def test_times_of_day_and_zones():
    hourly = read("Date,Time,v\n13/01/2021,23:00,1\n13/01/2021,24:00,2\n14/01/2021,01:00,3")
    assert hourly.index[1] == pd.Timestamp("2021-01-14")
    summer = read("t,v\n2021-03-28T01:00+01:00,1\n2021-03-28T03:00+02:00,2")
    assert summer.index[1] - summer.index[0] == pd.Timedelta(hours=1)


def test_a_gap_in_an_aligned_table_stays_in_its_column():
    text = "year     a     b\n2000   1.5   2.5\n2001         2.6\n2002   1.7   2.7\n2003   1.8   2.8"
    assert read(text, column="b").tolist() == [2.5, 2.6, 2.7, 2.8] and np.isnan(read(text, column="a")[2001])
    with pytest.raises(ValueError, match="line 3"):
        read("year a b\n2000 1.5 2.5\n2001 2.6\n2002 1.7 2.7\n2003 1.8 2.8")


def test_excel_and_parquet(tmp_path):
    frame = (CLEAN / 100 + 1).round(3).to_frame()
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame({"about": ["levels"]}).to_excel(book, sheet_name="About")
        frame.to_excel(book, sheet_name="Data", startrow=3)
    frame.to_parquet(tmp_path / "data.parquet")
    for name in ("book.xlsx", "data.parquet"):
        series = wcmgsa.read_series(tmp_path / name)
        assert series.tolist() == frame.level.tolist() and list(series.index) == list(CLEAN.index)


@pytest.mark.parametrize(
    ("content", "message"),
    [("", "empty"), (HEADER, "no numbers"), (bytes(range(256)), "not text"), (b"PK\x03\x04junk", "workbook"),
     (with_line(9, "2021-01-10,\x007"), "line 11 holds a NUL"),
     (b"PAR1junk", "Parquet"), (b"\x1f\x8bjunk", "gzip"), ('[{"a": [1]}, {"a": [2]}]', "JSON"),
     ("a,b\n1.5,2\n3.1,1\n2.2,5", "column=")],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)  # fmt: skip
def test_unusable_files(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_size_limits(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(source.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="bytes, the limit"):
        wcmgsa.read_series(tmp_path / "huge.csv")
    with pytest.raises(ValueError, match="rows, the limit"):
        read(b"1\n" * (source.MAX_ROWS + 1))
