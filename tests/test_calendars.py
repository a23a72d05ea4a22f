"""The calendars and scales of everyday data: each kind, the arguments, and what the result then says."""

import json
import pickle

import holidays
import numpy as np
import pandas as pd
import pytest

import wcmgsa
from wcmgsa.proposals.periods import weekday_counts
from wcmgsa.study import CALENDAR_SCENARIOS, arma_noise, run_study

DAYS = pd.date_range("2018", periods=1461, name="day")
EASTERS = [pd.Timestamp(year, 1, 1) + pd.offsets.Easter() for year in range(2018, 2022)]


def dated(values, frequency, start="2021-01-04", **more):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=frequency, **more))


def codes(result):
    return [finding.code for finding in result.diagnose()]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def easter(rng):
    bumps = sum(abs((DAYS - day).days) <= 4 for day in EASTERS)
    return pd.Series(8 * (np.arange(1461) >= 1000) + 3 * rng.normal(size=1461) + 20 * bumps, DAYS, name="sales")


@pytest.fixture
def growing(rng):
    t = np.arange(180)
    logs = 0.012 * t + 0.3 * np.sin(t * np.pi / 6) - 0.3 * (t >= 110) + 0.02 * rng.normal(size=180)
    return dated(100 * np.exp(logs), "MS").rename("sales")


@pytest.mark.parametrize("name", CALENDAR_SCENARIOS)
def test_each_kind(name):
    table = run_study(wcmgsa.detect, scenarios=[CALENDAR_SCENARIOS[name]], runs=6, n_jobs=1, progress=False)
    rates = table.set_index("metric").value
    assert rates["found"] >= 5 / 6 and rates["size"] <= 1 / 6


def test_a_shop_that_opens_is_fitted_by_zero_before_it_does(rng):
    t = np.arange(400)
    result = wcmgsa.detect(rng.poisson(np.where(t % 7 < 5, 500, 150)) * (t >= 100))
    assert result.change_points.tolist() == [100] and not result.fitted[:100].any()
    assert result.means == pytest.approx([0, 400], abs=5) and result.confint().tolist() == [[100, 100]]
    assert len(wcmgsa.detect(result.x, min_jump=1000).change_points) == 0


def test_a_season_of_zeros_each_year_is_no_closure(rng):
    depth = 30 * np.cos(np.arange(2200) * 2 * np.pi / 365.25) + 2.4 * arma_noise(ar=[0.95])(rng, 2200)
    assert len(wcmgsa.detect(dated(depth.clip(0), "D")).change_points) == 0


def test_the_last_days_of_the_month(rng):
    days = DAYS[:700]
    x = pd.Series(25.0 * (days.days_in_month - days.day < 4) + 2 * rng.normal(size=700), days)
    for result in (wcmgsa.detect(x), wcmgsa.wcm_gls(x, seasonal="month")):
        assert result.seasons == ("month",) and len(result.change_points) == 0 and result.sigma < 2.2


def test_a_named_year_needs_no_second_cycle(rng):
    t = np.arange(365)
    x = dated(8 * np.cos(t / 58.1 + 2) + 4 * (t >= 170) + 0.8 * rng.normal(size=365), "D")
    assert wcmgsa.wcm_gls(x, seasonal="year").change_points.tolist() == [170]
    with pytest.raises(ValueError, match="too long"):
        wcmgsa.wcm_gls(x[:200], seasonal="year")


def test_a_change_of_season_is_reported_apart(rng):
    t = np.arange(240)
    x = 0.5 + np.where(t < 144, 0.3, 0.1) * np.sin(t * np.pi / 6) + 0.03 * rng.normal(size=240)
    result = wcmgsa.detect(dated(x, "MS"))
    assert len(result.change_points) == 0 and result.season_changes.tolist() == pytest.approx([144], abs=3)
    assert "Season changes: at 2033" in str(result)
    assert pickle.loads(pickle.dumps(result)).season_changes.tolist() == result.season_changes.tolist()


@pytest.mark.parametrize("function", [wcmgsa.detect, wcmgsa.wcm_gls])
@pytest.mark.parametrize(
    "given",
    [
        "GB-ENG",
        "gb-eng",
        EASTERS,
        [str(day.date()) for day in EASTERS],
        pd.DatetimeIndex(EASTERS).tz_localize("Asia/Tokyo"),
        np.array(EASTERS, "datetime64[D]"),
        dict.fromkeys(EASTERS, "Easter"),
        holidays.country_holidays("DE"),
    ],
    ids=["code", "lower case", "stamps", "text", "zoned", "numpy", "named", "calendar"],
)
def test_holidays_in_any_form(function, given, easter):
    result = function(easter, holidays=given)
    assert result.change_points.tolist() == pytest.approx([1000], abs=3) and result.sigma < 3.2
    assert "holidays" not in codes(result)


@pytest.mark.parametrize("function", [wcmgsa.detect, wcmgsa.wcm_gls, wcmgsa.wcm_gsa])
def test_days_that_recur_suggest_holidays(function, easter, rng):
    thanksgiving = (DAYS.month == 11) & (DAYS.day_of_week == 3) & ((DAYS.day - 1) // 7 == 3)
    quiet = pd.Series(rng.normal(size=1461), DAYS)
    for x in (easter, quiet - 12 * thanksgiving, quiet - 12 * ((DAYS.month == 12) & (DAYS.day == 25))):
        assert any('holidays="US"' in finding.message for finding in function(x).diagnose())
    assert "holidays" not in codes(function(quiet + 12 * np.isin(np.arange(1461), [30, 500, 930, 1400])))


def test_the_advice_on_holidays_works(rng):
    is_holiday = np.array([day in holidays.country_holidays("US", years=day.year) for day in DAYS])
    x = pd.Series(rng.normal(size=1461) - 12 * is_holiday, DAYS)
    before, after = wcmgsa.detect(x), wcmgsa.detect(x, holidays="US")
    assert "holidays" in codes(before) and len(before.outliers) > 10
    assert after.diagnose() == [] and len(after.outliers) == 0


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"holidays": "Atlantis"}, ValueError, "not a known country"),
        ({"holidays": "GB-KENT"}, ValueError, "no known part of GB; it has ENG"),
        ({"holidays": [20200101]}, ValueError, "position 0 holds 20200101"),
        ({"holidays": ["2020-01-01", "01/02/2020"]}, ValueError, "position 1 holds '01/02/2020'"),
        ({"holidays": [pd.NaT]}, ValueError, "must be dates"),
        ({"holidays": True}, TypeError, "a country code or a list of dates"),
        ({"scale": "log"}, ValueError, "needs positive values, but position 1 holds"),
        ({"scale": "sqrt"}, ValueError, "scale must be"),
    ],
)
def test_bad_arguments(options, error, message, easter):
    with pytest.raises(error, match=message):
        wcmgsa.detect(easter, **options)


def test_holidays_need_dates_and_should_fall_among_them(easter):
    with pytest.raises(ValueError, match="indexed by dates"):
        wcmgsa.detect(easter.to_numpy(), holidays="US")
    with pytest.warns(wcmgsa.DataWarning, match="none of the holidays") as caught:
        wcmgsa.wcm_gls(easter, holidays=["1999-01-01"])
    assert caught[0].filename == __file__


def test_logarithms_are_reported_in_the_units_of_x(growing):
    result = wcmgsa.detect(growing)
    assert result.scale == "log" and result.change_points.tolist() == [110] and result.seasons == ("year",)
    level = 100 * np.exp(0.012 * 110) * np.i0(0.3)
    assert result.jumps[0] == pytest.approx(level * np.expm1(-0.3), rel=0.05)
    assert result.components.sum(axis=1).to_numpy() == pytest.approx(growing.to_numpy())
    assert result.means == pytest.approx([growing[:110].mean(), growing[110:].mean()], rel=0.02)
    assert np.ptp(result.components.seasonal[-12:]) > 4 * np.ptp(result.components.seasonal[:12])


@pytest.mark.parametrize("factor", [1e-150, 1e150])
def test_the_units_do_not_matter(factor, growing):
    result, scaled = wcmgsa.detect(growing), wcmgsa.detect(growing * factor)
    assert scaled.scale == "log" and scaled.jumps / factor == pytest.approx(result.jumps)


def test_the_errors_of_a_jump_in_logarithms_cover_it():
    covered = []
    for rng in map(np.random.default_rng, range(100)):
        result = wcmgsa.wcm_gls(np.repeat([100, 50], 100) * np.exp(0.2 * rng.normal(size=200) - 0.02), scale="log")
        covered.append(abs(result.jumps[0] + 50) < 1.96 * result.jump_se[0])
    assert 0.89 <= np.mean(covered) < 1


def test_even_noise_keeps_the_linear_scale(step):
    assert wcmgsa.detect(step + 5).scale == wcmgsa.wcm_gls(np.exp(step)).scale == "linear"


@pytest.mark.parametrize("scale", ["linear", "auto"])
def test_what_cannot_be_negative_is_not_fitted_below_zero(scale, rng):
    t = np.arange(400)
    x = rng.poisson(np.where(t % 7 < 5, 500, 100) * np.where(t < 300, 1, 0.01))
    result = wcmgsa.detect(x, scale=scale)
    assert result.fitted.min() >= -1e-9 and result.components.trend.min() >= 0


def test_every_entry_point_takes_the_options(easter, growing):
    many = wcmgsa.detect_many({"a": easter}, method=wcmgsa.wcm_gls, holidays="GB-ENG", n_jobs=1)
    detector = wcmgsa.ShiftDetector("gls", holidays=EASTERS).fit(easter)
    assert len(many["a"].change_points) == len(detector.change_points_) == 1
    assert wcmgsa.ShiftDetector("auto", scale="linear").fit(growing).result_.scale == "linear"


def test_the_command(run, easter, growing, tmp_path):
    easter.to_csv(daily := tmp_path / "daily.csv")
    growing.rename_axis("month").to_csv(monthly := tmp_path / "monthly.csv")
    pd.Series(EASTERS, name="date").to_csv(dates := tmp_path / "dates.csv", index=False)

    def answer(*arguments):
        status, printed, _ = run(*arguments, "--format", "json")
        assert status == 0
        return json.loads(printed)["series"][0]

    assert len(answer(daily, "--method", "gls", "--holidays", "GB-ENG")["change_points"]) == 1
    assert len(answer(daily, "--method", "gls", "--fit-holidays", dates)["change_points"]) == 1
    assert "holidays" not in answer(daily, "--method", "gls", "--holidays", dates)["options"]
    assert answer(monthly, "--method", "auto")["scale"] == "log"
    assert answer(monthly, "--method", "auto", "--scale", "linear")["scale"] == "linear"
    transformed = answer(monthly, "--method", "auto", "--transform", "log")
    assert transformed["scale"] == "linear" and transformed["jumps"] == pytest.approx([-0.3], abs=0.03)
    for arguments, message in (
        (("--method", "auto", "--holidays", "ZZ"), "not a known country"),
        (("--holidays", "US"), "needs --method gls or auto"),
        (("--method", "auto", "--transform", "log", "--scale", "log"), "not both"),
    ):
        status, _, complaint = run(daily, *arguments)
        assert status != 0 and message in complaint


def real_series(paper_data, name):
    path = next((paper_data / "real").glob(f"*/{name}.csv"), None) or pytest.skip("the real series are absent")
    return pd.read_csv(path, index_col=0, parse_dates=True)["value"]


@pytest.mark.parametrize(
    ("name", "event", "most"),  # Chicago also reopened in June 2020, and recovered in the spring of 2021
    [("chicago_transit", 1902, 4), ("puerto_rico_deaths", 993, 2), ("air_passengers", None, 0)],
)
def test_real_series(name, event, most, paper_data):
    result = wcmgsa.detect(real_series(paper_data, name))
    assert "year" in result.seasons and result.fitted.min() > 0 and "seasonality" not in codes(result)
    assert len(result.change_points) <= most
    assert event is None or np.abs(result.change_points - event).min() <= 5


def test_the_weekdays_of_each_month_match_a_count_of_its_days():
    months = pd.period_range("2018-01", periods=96, freq="M")
    days = pd.date_range("2018-01-01", "2025-12-31")
    counts = pd.crosstab(days.to_period("M"), days.day_of_week).to_numpy()
    *weekdays, leap_days = (column for _, column in weekday_counts(months))
    np.testing.assert_array_equal(np.column_stack(weekdays), counts[:, :6] - counts[:, 6:])
    assert list(months[leap_days == 1].astype(str)) == ["2020-02", "2024-02"]
