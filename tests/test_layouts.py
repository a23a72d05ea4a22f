"""Each kind of export, written in several ways. The values are invented, and the whole series must come back."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from invented import (
    CHAD,
    COMMITS,
    DAYS,
    HOURS,
    ISO,
    MINUTES,
    MONTHS,
    PERU,
    QUARTERS,
    RNG,
    SEASONS,
    STACK,
    YEARS,
    A,
    B,
    N,
    across,
    mixed,
    rows,
    text,
    zipped,
)

import wcmgsa

pytestmark = pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning")


def file(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def read(content, **options):
    return wcmgsa.read_table(file(content), **options)


def notes(content, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        read(content, **options)
    return " | ".join(str(warning.message) for warning in caught)


def check(table, times, **columns):
    assert list(table.columns) == list(columns) and list(table.index) == list(times)
    np.testing.assert_array_equal(table.to_numpy().T, list(columns.values()))


ONE_SERIES = {
    # flags on dates
    "flags at the foot": (
        MONTHS,
        text("Month,level", rows("{t:%b %Y},{a}", MONTHS)[:50], rows("{t:%b %Y} (p),{a}", MONTHS)[50:]),
    ),
    "one flag at the top": (DAYS, text("date,level", rows("{t:%d %b %Y}*,{a}")[-1], rows("{t:%d %b %Y},{a}")[-2::-1])),
    "every date flagged": (
        QUARTERS,
        text("q,level", [f"{q.year} Q{q.quarter} [r],{a}" for q, a in zip(QUARTERS, A, strict=True)]),
    ),
    "a word on the dates": (DAYS, text("date,level", ISO[:-2], rows("{t:%F} provisional,{a}")[-2:])),
    "flagged years": (YEARS, text("Year,level", rows("{t},{a}", YEARS)[:-3], rows("{t} (est.),{a}", YEARS)[-3:])),
    "letters on years": (YEARS, text("Year,level", rows("{t}p,{a}", YEARS)[:-3:-1], rows("{t},{a}", YEARS)[-3::-1])),
    "names of zones": (HOURS, text("time,level", rows("{t:%F %H:%M} CET,{a}", HOURS))),
    # stacked frequencies
    "months first": (MONTHS, text("Period,level", rows("{t:%Y-%m},{a}", MONTHS), *STACK[::-1])),
    "a year after its months": (
        MONTHS,
        text(
            "Period,level",
            *(rows("{t:%YM%m},{a}", MONTHS)[12 * k : 12 * k + 12] + STACK[0][k : k + 1] for k in range(5)),
        ),
    ),
    "more years than quarters": (
        QUARTERS,
        text(
            "Title,level",
            "CDID,AB12",
            "Notes,",
            [f"{y},1.5" for y in range(1850, 2016)],
            [f"{q.year} Q{q.quarter},{a}" for q, a in zip(QUARTERS, A, strict=True)],
        ),
    ),
    "a thirteenth month": (
        MONTHS,
        text(
            "series_id\tyear\tperiod\tlevel",
            rows("LN14\t{t:%Y}\tM{t:%m}\t{a}", MONTHS),
            [f"LN14\t{y}\tM13\t1.5" for y in range(2010, 2015)],
        ),
    ),
    # time in parts
    "year and month in words": (MONTHS, text("Year,Period,level", rows("{t:%Y},{t:%B},{a}", MONTHS))),
    "month before year": (MONTHS, text("Month,Year,level", rows("{t.month},{t.year},{a}", MONTHS)[::-1])),
    "parts in another language": (DAYS, text("Rok;Měsíc;Den;level", rows("{t.year};{t.month};{t.day};{a}"))),
    "year to hour": (
        HOURS,
        text(
            "-BEGIN HEADER-",
            "Dates: 12/31/2020 through 01/02/2021",
            "-END HEADER-",
            "YEAR,MO,DY,HR,level",
            rows("{t.year},{t.month},{t.day},{t.hour},{a}", HOURS),
        ),
    ),
    "year to minute": (
        MINUTES,
        text("#YY  MM DD hh mm level", "#yr  mo dy hr mn m/s", rows("{t:%Y %m %d %H %M} {a}", MINUTES)),
    ),
    "day of year and clock": (
        MINUTES,
        text("Year,Jday,HHMM,level", rows("{t:%Y},{t.day_of_year},{t:%H%M},{a}", MINUTES)),
    ),
    "date and hour": (HOURS, text("date,hour,level", rows("{t:%F},{t.hour},{a}", HOURS))),
    "stamp and hour": (
        HOURS,
        text("# STN,YYYYMMDD,   HH, level", "#", rows("  260,{t:%Y%m%d},{t.hour:5},{a:6}", HOURS)),
    ),
    "stamp and clock": (MINUTES, text("WBANNO UTC_DATE UTC_TIME level", rows("03047 {t:%Y%m%d %H%M} {a}", MINUTES))),
    "year and quarter": (
        QUARTERS,
        text("Year,Quarter,level", [f"{q.year},{q.quarter},{a}" for q, a in zip(QUARTERS, A, strict=True)]),
    ),
    "year and Q1": (
        QUARTERS,
        text("Year,Period,level", [f"{q.year},Q{q.quarter},{a}" for q, a in zip(QUARTERS, A, strict=True)]),
    ),
    "two-digit year": (MONTHS, text("yy mm level", rows("{t:%y %m} {a}", MONTHS))),
    "parts beside the date": (
        DAYS,
        text("Longitude,Climate ID,Date/Time,Year,Month,Day,level", rows("-75.7,6105976,{t:%F,%Y,%m,%d},{a}")),
    ),
    "seasons newest first": (
        [f"{SEASONS[m.month - 1]} {m.year}" for m in MONTHS],
        text("YR SEAS level", [f"{m.year} {SEASONS[m.month - 1]} {a}" for m, a in zip(MONTHS, A, strict=True)][::-1]),
    ),
    "seasons in words": (
        [f"{s} {y}" for y in range(2000, 2015) for s in ("Spring", "Summer", "Autumn", "Winter")],
        text(
            "year,season,level",
            [f"{2000 + i // 4},{('Spring', 'Summer', 'Autumn', 'Winter')[i % 4]},{a}" for i, a in enumerate(A)],
        ),
    ),
    "numbered weeks": (
        [f"{2014 + i // 53}-W{i % 53 + 1:02}" for i in range(N)],
        text("YEAR,WEEK,level", [f"{2014 + i // 53},{i % 53 + 1},{a}" for i, a in enumerate(A)]),
    ),
    "financial years": (
        [f"{y}/{(y + 1) % 100:02}" for y in YEARS],
        text("Year,level", [f"{y}-{(y + 1) % 100:02},{a}" for y, a in zip(YEARS, A, strict=True)][::-1]),
    ),
    "the year on its first row": (
        QUARTERS,
        text(
            "Year,Quarter,level",
            [f"{q.year if q.quarter == 1 else ''},Q{q.quarter},{a}" for q, a in zip(QUARTERS, A, strict=True)],
        ),
    ),
    "spans of time": (HOURS, text("Interval,level", rows("{t:%d.%m.%Y %H:%M} - {t:%d.%m.%Y %H}:59,{a}", HOURS)[::-1])),
    "a steady minute": (
        HOURS + pd.Timedelta(minutes=50),
        text("#YY  MM DD hh mm level", "#yr  mo dy hr mn m/s", rows("{t:%Y %m %d %H} 50 {a}", HOURS)[::-1]),
    ),
    "an unnamed time of day": (HOURS, text("year,doy,x,level", rows("{t:%Y,%j,%H}00,{a}", HOURS))),
    # other spellings, newest first
    **{
        form: (times, text("when;level", rows(form + ";{a}", times)[::-1]))
        for times, forms in (
            (HOURS, ["{t:%Y-%m-%d_%H-%M-%S}", "{t:%b %d, %Y @ %T}.000", "{t:%a %b %e %T %Y}"]),
            (HOURS.tz_localize("UTC"), ["{t:%a %b %d %T %Y} +0000", "{t:%a %b %d %Y %T} GMT+0000 (Greenwich)"]),
            (HOURS.tz_localize("UTC"), ["{t:%d/%b/%Y:%T} +0000"]),
            (QUARTERS, ["{t:%Y}-T{t.quarter}", "{t:%Y}:Q{t.quarter}", "{t:%Y}KW0{t.quarter}", "{t.quarter}Q{t:%Y}"]),
            (MONTHS, ["{t:%Y}MM{t:%m}"]),
            (pd.date_range("2020-01-06", periods=N, freq="7D"), ["{t:%G-%V}", "{t:%G week %V}"]),
        )
        for form in forms
    },
    "nanoseconds": (HOURS, text("time,level", rows("{t.value},{a}", HOURS))),
    "build numbers": ((builds := np.arange(N) ** 2 + 900), text("build,level", rows("{t},{a}", builds)[::-1])),
    "a clock beside the steps": (
        range(1, N + 1),
        text("Wall time,Step,level", [f"{1.6e9 + i**2},{i + 1},{a}" for i, a in enumerate(A)]),
    ),
    "more names than values": (DAYS, text("Unit;m;raw", "date;level;ok;;remark", rows("{t:%F};{a};yes"))),
    "line breaks in cells": (
        DAYS,
        text('"Day of\nreading",remark,level', rows('{t:%F},"Mended.\n\n# Was 5"" off,\n2021-05-05",{a}')),
    ),
    "names after a #, and a spare separator": (DAYS, text("Plot: x,", "#,date,level,", rows("{i},{t:%F},{a},"))),
    # stamps
    "stamps of hours": (HOURS, text("Messung;Termin;level", rows("44;{t:%Y%m%d%H};{a}", HOURS))),
    "stamps of seconds": (MINUTES, text("stamp,level", rows("{t:%Y%m%d%H%M%S},{a}", MINUTES))),
    "stamps with a colon": (MINUTES, text("time,level", rows("{t:%Y%m%d:%H%M},{a}", MINUTES))),
    "stamps with a T": (MINUTES, text("time,level", rows("{t:%Y%m%dT%H%M%S},{a}", MINUTES))),
    "start and end": (
        MINUTES,
        text(
            "TIMESTAMP_START,TIMESTAMP_END,level",
            [f"{t:%Y%m%d%H%M},{t + pd.Timedelta('10min'):%Y%m%d%H%M},{a}" for t, a in zip(MINUTES, A, strict=True)],
        ),
    ),
    "stamps of months": (MONTHS, text("NUM_POSTE;AAAAMM;level", rows("75114001;{t:%Y%m};{a}", MONTHS))),
    # the real time
    "R's row names": (YEARS, text('"","time","level"', rows('"{i}",{t},{a}', YEARS))),
    "row numbers and decimal years": (
        [round(1990 + i / 12, 3) for i in range(N)],
        text("obs,decimal date,level", [f"{i},{1990 + i / 12:.3f},{a}" for i, a in enumerate(A)]),
    ),
    "row numbers and seconds": (
        [i / 2 for i in range(N)],
        text("Sample,Time (s),level", [f"{i},{i / 2},{a}" for i, a in enumerate(A)]),
    ),
    "a constant date and years": (
        YEARS,
        text("LAST UPDATE,geo,TIME_PERIOD,level", rows("14/03/24 23:00:00,AT,{t},{a}", YEARS)),
    ),
    "a date of revision": (
        DAYS,
        text("revised,date,level", rows("2021-06-01,{t:%F},{a}")[:40], rows("2021-07-01,{t:%F},{a}")[40:]),
    ),
    "shuffled years without a name": (YEARS, text(",level", RNG.permutation(rows("{t},{a}", YEARS)))),
    "a record counter": (
        HOURS,
        text(
            "Time,Scan,RecNum,level",
            [f"{t},{i + 7},{(i + 40) % 64},{a}" for i, (t, a) in enumerate(zip(HOURS, A, strict=True))],
        ),
    ),
    # names
    "units in words": (DAYS, text("time,level", "UTC,degree_C", ISO)),
    "an odd unit": (DAYS, text("Date,level", ",furlongs", ISO)),
    "types": (DAYS, text("day,level", "date,float64", ISO)),
    "units and types": (DAYS, text('"TOA5","Site"', '"TIMESTAMP","level"', '"TS","Deg C"', '"","Avg"', ISO)),
    "types above": (DAYS, text("string,double", "date,level", ISO)),
    "a block of attributes": (DAYS, text("Price,level", "Date,", ISO)),
    "a title over a comment": (DAYS, text("Reservoir", "# date,level", ISO)),
    "a comment under the names": (DAYS, text("# date level", "# (checked by hand in 2021)", rows("{t:%F} {a}"))),
    "commas over spaces": (MONTHS, text("% Year, Month, level", "", rows("{t.year:6}{t.month:4}{a:9}", MONTHS))),
    "names placed by eye": (
        MONTHS,
        text(
            "#             decimal    level",
            "#                        (ppm)",
            [f"{m.year} {m.month:4}    {m.year + m.month / 13:.3f} {a:8}" for m, a in zip(MONTHS, A, strict=True)],
        ),
    ),
    # words after the values
    "a trailing word": (DAYS, text("date,level", ISO[:-2], rows("{t:%F},{a},estimated")[-2:])),
    "two trailing words": (
        YEARS,
        text(
            "year level", rows("{t} {a}", YEARS)[:20], rows("{t} {a}  New site", YEARS)[20], rows("{t} {a}", YEARS)[21:]
        ),
    ),
    "a word on most rows": (
        YEARS,
        text("year  level", rows("{t}  {a:5}", YEARS)[:9], rows("{t}  {a:5}   Provisional", YEARS)[9:]),
    ),
    "flags on values": (DAYS, text("date,level", ISO[:-2], rows("{t:%F},{a} p")[-2], rows("{t:%F},{a} (e)")[-1])),
    # other tables and footers
    "a padded title and a total": (
        YEARS,
        text("Output,,", ",,", "land,year,level", rows("Peru,{t},{a}", YEARS), "Total,,900"),
    ),
    "names between the rows": (
        YEARS,
        text(
            "Based on 1951-1980",
            "Notes: 1950 DJF = Dec 1949 to Feb 1950",
            "From 3 sources",
            "",
            "Year  level",
            rows("{t}  {a}", YEARS)[:20],
            "",
            "Year  level",
            rows("{t}  {a}", YEARS)[20:],
        ),
    ),
    "a table of attributes": (DAYS, text("latitude,longitude", ["52.5,13.4"] * 3, "", "date,level", ISO)),
    "a summary below": (DAYS, text("date,level", ISO, "", "channel,visits", "direct,5", "search,7", "mail,2")),
    "an untimed table below": (DAYS, text("date,level", ISO, "", "page,views", rows("/p{i}x,{b}"))),
    "footers with years": (
        YEARS,
        text("year,level", rows("{t},{a}", YEARS), "1961-1990,12.5", "2019 total,3", "Source: agency 2021,"),
    ),
    "repeated units": (DAYS, text("date,level", "UTC,m", ISO[:20], "date,level", "UTC,m", ISO[20:])),
}


@pytest.mark.parametrize("kind", ONE_SERIES)
def test_one_series(kind):
    times, content = ONE_SERIES[kind]
    check(read(content), times, level=A)


TWO_SERIES = {
    "long": (YEARS, text("country,year,value", PERU, CHAD)),
    "long, by time": (YEARS, text("country,year,value", mixed(PERU, CHAD))),
    "long, newest first": (YEARS, text("place,year,value", PERU[::-1], CHAD[::-1])),
    "long, with attributes": (
        DAYS,
        text(
            "flow,area,date,lat,value,status,decimals",
            rows("X,Peru,{t:%d/%m/%Y},-9.2,{a},A,2")[:50],
            rows("X,Peru,{t:%d/%m/%Y},-9.2,{a},P,2")[50:],
            rows("X,Chad,{t:%d/%m/%Y},15.4,{b},A,2"),
        ),
    ),
    "long, with parts": (
        MONTHS,
        text("place,year,month,value", mixed(rows("Peru,{t:%Y,%m},{a}", MONTHS), rows("Chad,{t:%Y,%m},{b}", MONTHS))),
    ),
    "long, with steps": (range(1, N + 1), text("who,t,value", rows("Peru,{i},{a}"), rows("Chad,{i},{b}"))),
    "long, a header for each": (
        HOURS.tz_localize("UTC"),
        text(
            "#datatype,string,long,dateTime:RFC3339,double,string",
            ",result,table,_time,_value,_field",
            rows(",,0,{t:%FT%T}Z,{a},Peru", HOURS),
            "",
            "#datatype,string,long,dateTime:RFC3339,double,string",
            ",result,table,_time,_value,_field",
            rows(",,1,{t:%FT%T}Z,{b},Chad", HOURS),
        ),
    ),
    "long, with a copied row": (YEARS, text("country,year,value", PERU, PERU[-1], CHAD)),
    "long, with a padded key": (YEARS, text("country,year,value", PERU[0].replace(",", " ,", 1), PERU[1:], CHAD)),
    "long, by commit": (
        COMMITS,
        text("commit,benchmark,ms", mixed(rows("{t},Peru,{a}", COMMITS), rows("{t},Chad,{b}", COMMITS))),
    ),
    "wide": (YEARS, text(across(["", *YEARS]), across(["Peru", *A]), across(["Chad", *B]))),
    "wide, by day": (
        DAYS,
        text(
            across(["Province", "Country", "Lat", *(f"{d.month}/{d.day}/{d:%y}" for d in DAYS)]),
            across(["", "Peru", -9.2, *A]),
            across(["", "Chad", 15.4, *B]),
        ),
    ),
    "wide, newest first": (
        QUARTERS,
        text(
            across(["geo\\time", *(f"{q} " for q in QUARTERS[::-1])], "\t"),
            across(["Peru", *(f"{a} p" for a in A[::-1])], "\t"),
            across(["Chad", *B[::-1]], "\t"),
        ),
    ),
    "wide, with codes and a footer": (
        YEARS,
        text(
            across(["Name", "Code", *(f"{y} [YR{y}]" for y in YEARS)]),
            across(["Peru", "PER", *A]),
            across(["Nowhere", "NOW", *[".."] * N]),
            across(["Chad", "TCD", *B]),
            "," * (N + 1),
            "Last Updated: 01/02/2021" + "," * (N + 1),
        ),
    ),
    "wide, with flags between": (
        YEARS,
        text(
            across(["Area", *(f"Y{y},Y{y}F" for y in YEARS)]),
            across(["Peru", *(f"{a},E" for a in A)]),
            across(["Chad", *(f"{b},A" for b in B)]),
        ),
    ),
    "wide, with a total": (
        MONTHS,
        text(
            "Sales by month",
            across(["Id", "Shop", *MONTHS.strftime("%b-%y"), "Total"], ";"),
            across([7, "Peru", *A, 900], ";").replace(".", ","),
            across([9, "Chad", *B, 3000], ";").replace(".", ","),
        ),
    ),
    "wide, by week": (
        range(1, N + 1),
        text(across(["Shop", *(f"Week {i + 1}" for i in range(N))]), across(["Peru", *A]), across(["Chad", *B])),
    ),
    "wide, years over months": (
        MONTHS,
        text(
            across(["", *(m.year if m.month == 1 else "" for m in MONTHS)]),
            across(["Land", *MONTHS.strftime("%b")]),
            across(["Peru", *A]),
            across(["Chad", *B]),
        ),
    ),
    "wide, years over quarters": (
        QUARTERS,
        text(
            across(["Year", *QUARTERS.year]),
            across(["Quarter", *QUARTERS.strftime("Q%q")]),
            across(["Peru", *A]),
            across(["Chad", *B]),
        ),
    ),
    **{
        f"wide, as {names[0]}": (
            times,
            text(across(["Id", "Land", *names]), across([1, "Peru", *A]), across([2, "Chad", *B])),
        )
        for times, names in (
            (YEARS, [f"Population {year}" for year in YEARS]),
            (YEARS, [f"F{year}" for year in YEARS]),
            (MONTHS, [f"sales_{month}" for month in MONTHS]),
            (MINUTES.strftime("%H:%M"), MINUTES.strftime("%H:%M")),
            (COMMITS, COMMITS),
        )
    },
    "wide, counted": (
        range(1, N + 1),
        text(across(["Land", *range(1, N + 1)]), across(["Peru", *A]), across(["Chad", *B])),
    ),
    "long, with months after a point": (
        MONTHS,
        text("Ref,Period,value,Scale", rows("Peru,{t:%Y.%m},{a},0", MONTHS), rows("Chad,{t:%Y.%m},{b},0", MONTHS)),
    ),
    "wide, aligned": (
        YEARS,
        text(across(["Land", *YEARS], "  "), across(["Peru", *A], "  "), across(["Chad", *B], "  ")),
    ),
    "two tables": (DAYS, text("date,Peru", ISO, "", "date,Chad", rows("{t:%F},{b}"))),
    "two tables that touch": (DAYS, text("date,Peru", ISO, "date,Chad", rows("{t:%F},{b}"))),
    "two tables with titles": (
        YEARS,
        text(
            "Table 1: output",
            "Year;Peru",
            rows("{t};{a}", YEARS),
            "Source: us",
            "",
            "Table 2: output",
            "Year;Chad",
            rows("{t};{b}", YEARS),
        ),
    ),
    "two lists": (range(N), text("Peru", rows("{a}"), "", "Chad", rows("{b}"))),
}


@pytest.mark.parametrize("kind", TWO_SERIES)
def test_two_series(kind):
    times, content = TWO_SERIES[kind]
    check(read(content), times, Peru=A, Chad=B)
    assert wcmgsa.read_series(file(content), column="chad").tolist() == B.tolist()
    with pytest.raises(ValueError, match="column=, from 'Peru', 'Chad'"):
        wcmgsa.read_series(file(content))


@pytest.mark.parametrize("between", [[], ["", "# another year"], ["date,level"], ["", "Station B", "date,level"]])
def test_tables_with_one_header_are_not_joined(between):
    table = read(text("date,level", ISO, between, rows("{t:%F},{b}")))
    check(table, DAYS, **{"level (table 1)": A, "level (table 2)": B})


def test_tables_that_follow_in_time_are_not_joined():
    table = read(text("Station A", "date,level", ISO[:30], "", "Station B", "date,level", ISO[30:]))
    assert table.count().to_dict() == {"level (table 1)": 30, "level (table 2)": 30}


def test_several_keys_and_columns():
    lines = [
        f"{c},{c[0]},{fuel},{line}"
        for c in ("Peru", "Chad")
        for fuel in ("oil", "gas")
        for line in rows("{t},{a},{b}", YEARS)
    ]
    content = text("country,code,fuel,year,use,price", lines)
    assert list(read(content))[:3] == ["Peru, oil: use", "Peru, oil: price", "Peru, gas: use"]
    check(read(content, where={"fuel": "GAS", "country": "Chad"}), YEARS, use=A, price=B)
    assert list(read(content, by="code", where={"fuel": ["oil"]})) == ["P: use", "P: price", "C: use", "C: price"]
    assert wcmgsa.read_series(file(content), column="Chad, gas: price").tolist() == B.tolist()
    assert "also differ in 'fuel'" in notes(content, by=["country"])


@pytest.mark.parametrize("name", ["station_id", "Filiale"])
def test_numbers_as_keys(name):
    table = read(text(f"{name},date,level", rows("101,{t:%F},{a}"), rows("205,{t:%F},{b}")[20:]))
    check(table, DAYS, **{"101": A, "205": np.where(np.arange(N) < 20, np.nan, B)})


def test_keys_with_their_own_clocks():
    first, second = rows("attic,{t:%F} 08:00,{a}"), rows("cellar,{t:%F} 08:01,{b}")
    assert read(text("room,time,level", first, second)).count().to_dict() == {"attic": N, "cellar": N}
    interleaved = text("room,time,level", mixed(first, second))
    assert "--by 'room'" in notes(interleaved) and list(read(interleaved, by="room")) == ["attic", "cellar"]


def test_series_that_share_no_times_stay_small():
    seconds = np.datetime_as_string(np.datetime64("2021-01-01T00:00:00") + np.arange(20_000))
    content = text("host,time,load", [f"h{i % 1000},{time},{i % 7}" for i, time in enumerate(seconds)])
    table = read(content, by="host")
    assert list(table) == ["id", "time", "value"] and len(table) == 20_000 and "long" in notes(content, by="host")
    assert list(wcmgsa.detect_many(table[table.id == "h5"], n_jobs=1)) == ["h5"]


@pytest.mark.parametrize(
    "content",
    [
        text("date,level,status", rows("{t:%F},{a},final")[:40], rows("{t:%F},{a},draft")[40:]),
        text("date,weekday,level", rows("{t:%F,%A},{a}")),
        text("date,weekday,level", sorted(rows("{t:%F,%A},{a}"), key=lambda line: line[11:14])),
        text("date,level", sorted(ISO, key=lambda line: line[8:10])),
    ],
    ids=["status", "weekday", "sorted by weekday", "sorted by day"],
)
def test_one_series_is_not_split(content):
    check(read(content), DAYS, level=A)


def test_measures_are_not_taken_for_bookkeeping():
    totals, ranks = np.cumsum(np.arange(N) % 7 + 2), np.arange(N) // 30
    lines = [f"{a},{total},{total},{rank}" for a, total, rank in zip(A, totals, ranks, strict=True)]
    check(
        read(text("Site,Example", "Unit,m", "level,NO,index,time", lines)),
        range(N),
        level=A,
        NO=totals,
        index=totals,
        time=ranks,
    )
    check(read(text("Site,Example", "Source,us", "O3,s", rows("{a},{b}"))), range(N), O3=A, s=B)


@pytest.mark.parametrize("cell", ["inf", "about 9"])
def test_a_bad_cell_does_not_hide_the_time_across(cell):
    content = text(across(["Land", *YEARS]), across(["Peru", cell, *A[1:]]), across(["Chad", *B]))
    with pytest.raises(ValueError, match=f"line 2.*{cell}"):
        read(content)
    assert read(content, na_values=[cell]).count().to_dict() == {"Peru": N - 1, "Chad": N}


def test_times_down_and_across():
    check(read(text("date,2022,2023,2024", rows("{t:%F},{a},{b},{a}"))), DAYS, **{"2022": A, "2023": B, "2024": A})
    assert read(text("month,level", [f"{i % 12 + 1},{a}" for i, a in enumerate(A)])).level.tolist() == A.tolist()


def test_a_measure_in_the_names_is_a_key():
    names = [f"{measure}_{year}" for measure in ("use", "price") for year in YEARS]
    table = read(text(across(["Land", *names]), across(["Peru", *A, *B]), across(["Chad", *B, *A])))
    check(table, YEARS, **{"Peru, use": A, "Peru, price": B, "Chad, use": B, "Chad, price": A})


@pytest.mark.parametrize("first", ["ok", "{t:%F}", "{t:%Y}-S{i}", "abc{i:04}"])
def test_a_hint_of_time_in_the_names_does_not_turn_a_table_that_runs_down(first):
    table = read(text("x,s_2001,s_2002,s_2003", rows(first + ",{a},{b},{a}")))
    assert table.shape == (N, 3) and table.s_2001.tolist() == A.tolist()


def test_names_across_that_give_no_time_are_pointed_out():
    content = text(across(["Land", *(f"d_{i}" for i in range(N))]), across(["Peru", *A]), across(["Chad", *B]))
    assert "name them 1, 2, 3" in notes(content)
    check(read(content.replace("d_", "")), range(N), Peru=A, Chad=B)


def test_keys_that_look_alike_are_pointed_out():
    assert "'PERU' and 'Peru' apart" in notes(text("country,year,value", PERU[0].upper(), PERU[1:], CHAD))


def test_names_in_two_rows():
    table = read(
        text("Price,Close,Close,Low,Low", "Ticker,XX1,XX2,XX1,XX2", "Date,,,,", rows("{t:%F},{a},{b},{b},{a}"))
    )
    check(table, DAYS, **{"Close XX1": A, "Close XX2": B, "Low XX1": B, "Low XX2": A})


def test_an_index_that_goes_round_is_a_key():
    table = read(text("time,index,watts", mixed(rows("{t:%F} 08:00,0,{a}"), rows("{t:%F} 08:01,1,{b}"))))
    assert table["0"].dropna().tolist() == A.tolist() and table["1"].dropna().tolist() == B.tolist()


def test_several_values_for_a_time():
    days = DAYS[:20].repeat(3)
    content = text(
        "date,run,result,level",
        [f"{d:%F},{i % 3},{'ok' if i % 5 else 'slow'},{a}" for i, (d, a) in enumerate(zip(days, A, strict=True))],
    )
    assert read(content).level.tolist() == A.tolist() and "40 row(s) have a repeated 'date'" in notes(content)
    np.testing.assert_allclose(read(content, repeats="mean").level, A.reshape(-1, 3).mean(axis=1))
    np.testing.assert_allclose(read(content, repeats="median").level, np.median(A.reshape(-1, 3), axis=1))


def test_equal_values_for_a_time_are_all_kept():
    counts = [1, 1, 2] * 20
    content = text("date,count", [f"{d:%F},{count}" for d, count in zip(DAYS[:20].repeat(3), counts, strict=True)])
    assert read(content)["count"].tolist() == counts


def test_repeats_in_a_long_table():
    days = DAYS[:20].repeat(3)
    content = text("date,case,ms", rows("{t:%F},parse,{a}", days), rows("{t:%F},sort,{b}", days)[3:])
    check(read(content), days, parse=A, sort=np.where(np.arange(N) < 3, np.nan, B))


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("step", ["10min", "h"])
def test_the_clock_goes_back(step, direction):
    zoned = pd.date_range("2021-11-07 00:00", periods=N, freq=step, tz="America/New_York")
    local = zoned.tz_localize(None)
    check(read(text("time,zone,level", rows("{t:%F %H:%M,%Z},{a}", zoned)[::direction])), local, level=A)


def test_text_as_labels():
    content = text("commit,seconds", rows("{t},{a}", COMMITS))
    check(read(content, time="commit"), COMMITS, seconds=A)
    check(read(content), range(N), seconds=A)
    log = text(
        "commit,date,seconds",
        [f"{c},{d:%F},{a}" for c, d, a in zip(COMMITS, DAYS[:30].repeat(2), A, strict=True)][::-1],
    )
    check(read(log, time="commit"), COMMITS, seconds=A)
    versions = [f"1.{i // 5 + 1}.{i % 5 + 1}" for i in range(N)]
    check(read(text("version,seconds", rows("{t},{a}", versions)), time="version"), versions, seconds=A)
    versions = [f"1.{i}" for i in range(N)]
    check(read(text("version,seconds", rows("{t},{a}", versions)), time="version"), versions, seconds=A)


def test_labels_that_some_series_lack():
    content = text("sha,case,ms", rows("{t},parse,{a}", COMMITS)[::2], rows("{t},sort,{b}", COMMITS))
    check(read(content, time="sha"), COMMITS, parse=np.where(np.arange(N) % 2, np.nan, A), sort=B)


def test_without_a_time_the_order_is_told():
    content = text("date,level", ISO[::-1])
    assert read(content, time="none").level.tolist() == A[::-1].tolist()
    assert "newest first" in notes(content, time="none") and notes(text("date,level", ISO), time="none") == ""
    assert "newest first" in notes(text("year,level", rows("{t},{a}", YEARS)[::-1]), time="none")
    assert "could not read 'Period'" in notes(text("Period,level", rows("term {i} x,{a}")))


@pytest.mark.parametrize("at", [slice(0, 1), slice(0, 9), slice(-1, None), slice(-9, None)], ids=str)
@pytest.mark.parametrize("form", ["{t:%d de %B de %Y},{a}", "week of {t:%F},{a}", "{t:%F} to be confirmed,{a}"])
def test_odd_rows_at_the_ends_are_never_dropped(form, at):
    lines = list(ISO)
    lines[at] = rows(form)[at]
    with pytest.raises(ValueError, match=f"line {range(N)[at][0] + 2},.* not a date"):
        read(text("date,level", lines))


@pytest.mark.parametrize("at", [0, -1])
def test_a_failed_run_at_the_end_is_not_dropped(at):
    lines = rows("{t},{a}", COMMITS)
    lines[at] = "12ab34c,timeout"
    with pytest.raises(ValueError, match="'timeout' is not a number"):
        read(text("commit,seconds", lines))


def test_bounds_and_stars():
    content = text("year,level", "2000,<0.5", "2001,3", "2002,> 100", "2003,≤1")
    assert read(content).level.tolist() == [0.5, 3, 100, 1] and "bound" in notes(content)
    fused = text("year     a     b", "2000   1.5******", "2001****** 102.5", "2002   1.7   2.7", "2003   1.8   2.8")
    np.testing.assert_array_equal(read(fused).T, [[1.5, np.nan, 1.7, 1.8], [np.nan, 102.5, 2.7, 2.8]])


@pytest.mark.parametrize("code", ["-9.99", "-9.9", "-0.99", "-99.999", "-9999.99", "-32768", "99999.9"])
def test_codes_for_missing(code):
    assert read(text("date,level", [f"{line[:10]},{code}" for line in ISO[:9]], ISO[9:])).level.count() == N - 9


def test_true_readings_are_not_codes():
    assert read(text("year,level", "2000,-9.9", "2001,-9.9", "2002,-3.5", "2003,4")).level.count() == 4


@pytest.mark.parametrize(
    ("page", "name"),
    [("cp1250", name) for name in ("Průtok", "Przepływ", "Počet", "Hőmérséklet", "Ilość", "Měsíční srážky")]
    + [
        ("cp1252", name) for name in ("Température élevée", "Nedbør", "Año", "Precipitações", "Débit m³", "Umidità più")
    ],
)
def test_code_pages(page, name):
    assert list(read(text(f"date,{name}", ISO).encode(page))) == [name]


def test_zip():
    table = text("date,level", ISO)
    extras = {"README.txt": "hello", "__MACOSX/._a.csv": "x", "Metadata_Country.csv": "a,b\n1,2"}
    check(read(zipped(**extras, **{"data/a.csv": table})), DAYS, level=A)
    pd.DataFrame({"level": A}, DAYS).to_excel(book := io.BytesIO())
    check(read(zipped(book=book.getvalue())), DAYS, level=A)
    with pytest.raises(ValueError, match="zip"):
        read(zipped(a=table)[:-40])


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_not_chosen(state):
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        pd.DataFrame({"level": A}, DAYS).to_excel(writer, sheet_name="Shown")
        pd.DataFrame({"old": B, "older": B}, DAYS).to_excel(writer, sheet_name="Old")
        writer.book["Old"].sheet_state = state
    check(read(book.getvalue()), DAYS, level=A)
    check(read(book.getvalue(), sheet="Old"), DAYS, old=B, older=B)
    assert "'Old' (hidden)" in notes(book.getvalue())


@pytest.mark.parametrize("save", ["to_excel", "to_parquet"])
def test_shapes_in_other_formats(save):
    wide = pd.DataFrame([A, B], pd.Index(["Peru", "Chad"], name="country"), YEARS.astype(str))
    long = pd.DataFrame({"id": np.repeat([7, 9], N), "date": DAYS.append(DAYS), "level": [*A, *B]}).set_index("id")
    getattr(wide, save)(turned := io.BytesIO())
    getattr(long, save)(keyed := io.BytesIO())
    check(read(turned.getvalue()), YEARS, Peru=A, Chad=B)
    check(read(keyed.getvalue()), DAYS, **{"7": A, "9": B})


@pytest.mark.parametrize("index", [YEARS, pd.RangeIndex(N), pd.Index(np.arange(N) ** 2)], ids=["years", "rows", "gaps"])
@pytest.mark.parametrize("shuffled", [False, True])
def test_parquet_keeps_an_unnamed_index(index, shuffled):
    frame = pd.DataFrame({"level": A}, index)
    content = (frame.sample(frac=1, random_state=0) if shuffled else frame).to_parquet()
    check(read(content), index, level=A)
    assert ("sorted" in notes(content)) == shuffled and list(read(content, time="none")) == ["level"]


def test_parquet_row_labels_left_over():
    check(read(pd.DataFrame({"date": DAYS, "level": A}, RNG.permutation(N)).to_parquet()), DAYS, level=A)
    check(read(pd.DataFrame({"level": A}, np.arange(N) % 30).to_parquet()), range(N), level=A)


@pytest.mark.parametrize("form", ["{y}-{m:02}-01", "01/{m:02}/{y}", "{y}{m:02}01", "1 {name} {y}", "{y}-{m:02}"])
def test_dates_before_1677(form):
    months = [(1659 + 6 * (i // 12), i % 12 + 1) for i in range(N)]
    cells = [form.format(y=y, m=m, name=f"{MONTHS[m - 1].to_timestamp():%b}") for y, m in months]
    index = read(text("date,level", rows("{t},{a}", cells)), date_order="dmy").index
    assert list(zip(index.year, index.month, strict=True)) == months


@pytest.mark.parametrize("naive", [slice(0, 5), slice(20, 25), slice(-5, None)], ids=str)
@pytest.mark.parametrize("form", ["%FT%T", "%d/%m/%Y %H:%M"])
def test_times_with_and_without_an_offset(form, naive):
    lines = rows(f"{{t:{form}}}+09:00,{{a}}", HOURS)
    lines[naive] = rows(f"{{t:{form}}},{{a}}", HOURS)[naive]
    check(read(text("time,level", lines)), HOURS.tz_localize("Asia/Tokyo"), level=A)
    assert "no offset" in notes(text("time,level", lines))
