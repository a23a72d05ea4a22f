"""Monitor, as a user meets it."""

import copy
import json
import os
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.signal import lfilter

from wcmgsa import Alarm, DataWarning, Monitor
from wcmgsa.core.compiled import twins_only

STATE_1 = Path(__file__).parent / "reference" / "monitor_format_1.json"


def noise(n, seed=5, phi=0.5):
    """AR(1) noise of variance 1."""
    return lfilter([(1 - phi**2) ** 0.5], [1, -phi], np.random.default_rng(seed).normal(size=n + 50))[50:]


def stepped(jump, k=600, n=700, **how):
    return noise(n, **how) + jump * (np.arange(n) >= k)


def alarms_in(x, history=500, **options):
    x = pd.Series(x) if isinstance(x, pd.Series) else np.asarray(x)
    past, new = (x.iloc[:history], x.iloc[history:]) if isinstance(x, pd.Series) else (x[:history], x[history:])
    return Monitor(past, **options).update(new)


def starts(x, history=500, **options):
    return [alarm.change_point for alarm in alarms_in(x, history, **options)]


def eventful(seed):
    """Daily values with a weekly season, steps of all sizes, wild values, missing values and gaps."""
    rng, days = np.random.default_rng(seed), pd.date_range("2020-01-01", periods=1500, tz="Europe/London")
    x = 100 + noise(1500, seed) - 3 * (days.day_of_week >= 5)
    for k in rng.integers(300, 1500, 8):
        x[k:] += rng.choice([-30, -3, -2, 2, 4, 8])
    x[rng.integers(300, 1500, 12)] += rng.choice([-20, 9], 12)
    x[rng.integers(300, 1500, 40)] = np.nan
    return pd.Series(x, days, name="level").drop(days[rng.integers(300, 1500, 40)])


NOISES = {
    "white": lambda n, seed: noise(n, seed, 0),
    "AR(0.8)": lambda n, seed: noise(n, seed, 0.8),
    "weekly": lambda n, seed: pd.Series(
        noise(n, seed) + np.resize([0, 1, 2, 1, 0, -3, -4], n), pd.date_range("2000", periods=n)
    ),
    "t5": lambda n, seed: lfilter([1], [1, -0.5], np.random.default_rng(seed).standard_t(5, n)),
    "drift": lambda n, seed: noise(n, seed, 0) + 0.1 * noise(n, seed + 1000, 0).cumsum(),
}


@pytest.mark.parametrize("kind", NOISES)
def test_false_alarms_are_at_most_twice_what_was_asked(kind):
    count = sum(len(alarms_in(NOISES[kind](5500, seed), false_alarm_every=2000)) for seed in range(20))
    assert 0 < count <= 2 * 20 * 5000 / 2000


@pytest.mark.parametrize(("phi", "most"), [(0, 6), (0.5, 15), (0.8, 36)])
def test_a_step_of_two_sds_rings_soon(phi, most):
    """The bounds allow for the error of a median of 40. The study has the figures."""
    runs = [alarms_in(stepped(2, n=800, seed=seed, phi=phi), false_alarm_every=20_000) for seed in range(40)]
    firsts = [next((alarm for alarm in alarms if alarm.position >= 600), None) for alarms in runs]
    assert np.median([alarm.position - 600 if alarm else 200 for alarm in firsts]) <= most
    assert np.median([alarm.jump for alarm in firsts if alarm]) == pytest.approx(2, abs=0.25)


@pytest.mark.parametrize("jump", [10, -1e3, 1e9])
@pytest.mark.parametrize("phi", [0, 0.8])
def test_a_large_step_rings_once_by_its_third_value(jump, phi):
    (alarm,) = alarms_in(stepped(jump, n=1200, phi=phi), false_alarm_every=1e6)
    assert alarm[:4] in ((601, 600, 601, 600), (602, 600, 602, 600))
    assert alarm.jump == pytest.approx(jump, abs=2.5) and np.isnan(alarm.percent)


def test_it_adopts_each_level_and_goes_on():
    x = 100 + noise(1500) + np.repeat([0, 10, 0, -20, -12], [600, 30, 270, 300, 300])
    alarms = alarms_in(x, false_alarm_every=1e5)
    assert [alarm.change_point for alarm in alarms] == [600, 630, 900, 1200]
    np.testing.assert_allclose([alarm.percent for alarm in alarms], [10, -9.1, -20, 10], atol=2)


@pytest.mark.parametrize("wild", [8, -50, 1e6, 1e300])
@pytest.mark.parametrize("phi", [0, 0.9, 1])
def test_one_wild_value_is_no_alarm_and_hides_no_later_step(wild, phi):
    x = lfilter([1], [1, -phi], noise(900, 1, 0)) + 300 * (np.arange(900) >= 800)
    x[600] += wild
    assert starts(x) == [800]


@pytest.mark.parametrize("seed", range(4))
def test_the_alarms_do_not_depend_on_how_it_is_fed(seed, tmp_path):
    x, rng, options = (
        eventful(seed),
        np.random.default_rng(seed),
        {"false_alarm_every": 500, "min_jump": seed % 2 * 2.5},
    )
    whole, single = Monitor(x.iloc[:300], **options), Monitor(x.iloc[:300], **options)
    saved, from_batches = copy.deepcopy(whole), []
    expected = whole.update(x.iloc[300:])
    assert len(expected) >= 3 and whole.alarms == expected
    assert [alarm for day, value in x.iloc[300:].items() for alarm in single.update(value, at=day)] == expected
    rung = [alarm.position + shift for alarm in expected for shift in (-1, 0, 1)]
    edges = np.unique([300, *rng.integers(300, len(x), 20), *rung, len(x)])
    for first, end in zip(edges, edges[1:], strict=False):
        from_batches += saved.update(x.iloc[first:end])
        saved.save(tmp_path / "state.json")
        saved = Monitor.load(tmp_path / "state.json")
    assert from_batches == expected and repr(saved) == repr(single) == repr(whole)


@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.parametrize("freq", ["D", "MS", None])
def test_single_numbers_give_the_alarms_and_the_state_of_a_batch(freq, scale):
    t = np.arange(900)
    x = 50 + noise(900) + 3 * np.sin(2 * np.pi * t / (12 if freq == "MS" else 7)) + 6 * (t >= 500) - 9 * (t >= 640)
    x[[400, 563]] = np.nan
    history = pd.Series(x[:300], pd.date_range("1950", periods=300, freq=freq)) if freq else x[:300]
    whole = Monitor(history, scale=scale)
    single, alarms = copy.deepcopy(whole), []
    for i, value in enumerate(x[300:]):
        alarms += single.update(value)
        single = copy.deepcopy(single) if i == 201 else single
    assert alarms == whole.update(x[300:]) and [alarm.change_point for alarm in alarms] == [500, 640]
    assert pickle.dumps(single) == pickle.dumps(whole)


def test_the_twin_gives_the_same_alarms():
    x = eventful(0).iloc[:900]
    fast = alarms_in(x, 300, false_alarm_every=500)
    with twins_only():
        plain = alarms_in(x, 300, false_alarm_every=500)
    assert fast and [alarm[:4] for alarm in plain] == [alarm[:4] for alarm in fast]
    np.testing.assert_allclose([alarm.jump for alarm in plain], [alarm.jump for alarm in fast], rtol=1e-6)


def test_the_state_does_not_grow():
    x, sizes = noise(60_500), []
    monitor = Monitor(x[:500], false_alarm_every=50)
    for first in (500, 30_500):
        monitor.update(x[first : first + 30_000])
        sizes.append(len(pickle.dumps(monitor)))
    assert monitor.n_alarms > len(monitor.alarms) == 100 and max(sizes) < 200_000
    assert len(monitor._watch.rows) == len(monitor._stamps) < 600


def test_changes_in_the_history_are_left_behind():
    t = np.arange(900)
    x = noise(900) + 9 * (t >= 100) - 6 * (t >= 300) + 20 * (t >= 490) + 5 * (t >= 800)
    assert starts(x) == [800]
    assert starts(noise(900) + 0.2 * np.abs(t - 250) + 5 * (t >= 800)) == [800]


@pytest.mark.parametrize(
    ("frequency", "zone"), [("h", "Europe/London"), ("D", "America/New_York"), ("B", None), ("MS", None), ("ME", None)]
)
def test_seasons_are_carried_forward_by_the_calendar(frequency, zone):
    labels = pd.date_range("1990-03-01", periods=1100, freq=frequency, tz=zone)
    pattern = {"h": labels.hour > 8, "MS": labels.month == 12, "ME": labels.month == 12}.get(frequency)
    x = pd.Series(stepped(6, 1000, 1100) + 20 * (labels.day_of_week >= 4 if pattern is None else pattern), labels)
    (alarm,) = alarms_in(x.drop(labels[700:745]))
    assert alarm.first_after == labels[1000] and alarm.change_point == 955
    assert [alarm.first_after for alarm in Monitor(x.iloc[:500]).update(x.to_numpy()[500:])] == [labels[1000]]


def test_a_season_without_dates_and_a_year_seen_twice():
    assert starts(stepped(6, 1400, 1500) + 9 * np.sin(np.arange(1500) * np.pi / 6)) == [1400]
    days = pd.date_range("2015", periods=3000)
    assert starts(pd.Series(stepped(6, 2900, 3000) + 9 * np.sin(np.arange(3000) / 365.25 * 2 * np.pi), days), 730) == [
        2900
    ]


@pytest.mark.parametrize("holidays", ["GB-ENG", [f"{year}-12-25" for year in range(2018, 2024)]])
def test_holidays_are_carried_forward(holidays):
    days = pd.date_range("2018-06-01", periods=1900)
    x = pd.Series(100 + stepped(6, 1800, 1900) - 25 * ((days.month == 12) & (days.day >= 23)), days)
    assert starts(x, 500, holidays=holidays) == [1800]
    assert len(starts(x, 500, seasonal=None)) > 2


def test_a_log_scale_is_carried_forward_and_an_outage_rings():
    t = np.arange(900)
    x = np.exp(0.006 * t + 0.3 * np.sin(t * np.pi / 6) + 0.02 * noise(900)) * np.where(t >= 700, 0.8, 1) * (t < 850)
    fall, outage, *_ = alarms_in(x)
    assert (fall.change_point, outage.change_point) == (700, 850)
    assert fall.percent == pytest.approx(-20, abs=3) and fall.jump == pytest.approx(-0.2 * np.exp(4.2), rel=0.2)
    assert outage.percent == pytest.approx(-100, abs=3)


def test_closed_hours_are_no_alarm():
    hours = pd.date_range("2024", periods=2400, freq="h")
    rate = 200 * (hours.hour > 6) * (hours.hour < 17) * np.where(np.arange(2400) >= 2000, 1.4, 1)
    assert starts(pd.Series(np.random.default_rng(0).poisson(rate), hours), 1000) == [2000]


def test_held_readings_count_once():
    x = np.repeat(stepped(8, 900, 1000), 4)
    assert starts(x, 1600) == [3600]


def test_noise_that_grows_is_soon_accepted():
    x = noise(3000) * np.where(np.arange(3000) >= 1000, 4, 1)
    assert len(starts(x)) <= 3 and max(starts(x), default=0) < 1100


@pytest.mark.parametrize("level", [0, 5e-9, 7])
def test_a_history_without_noise(level):
    monitor = Monitor([level] * 30)
    assert monitor.update([level] * 600 + [level + 1] + [level] * 5) == []
    (alarm,) = monitor.update([level + 2] * 600)
    assert alarm.change_point == 636 and alarm.jump == pytest.approx(2, rel=1e-3)


def test_units_do_not_matter():
    expected = [alarm[:2] for alarm in alarms_in(stepped(3), scale="linear")]
    for x in (1e-150 * stepped(3), -1e150 * stepped(3), 1e9 + stepped(3)):
        assert expected and [alarm[:2] for alarm in alarms_in(x, scale="linear")] == expected


def test_min_jump_and_direction():
    x = 200 + noise(1400) + np.repeat([0, 5, -15, 5], [600, 200, 300, 300])
    assert starts(x) == [600, 800, 1100]
    assert starts(x, min_jump=10) == starts(x, min_jump="5%") == [800, 1100]
    assert starts(x, direction="up") == [600, 1100] and starts(x, direction="down") == [800]
    assert starts(x, min_jump="30%") == [] and starts(x, min_jump=10, direction="up") == [1100]


def test_a_duration_is_counted_at_the_historys_rate():
    x = pd.Series(noise(501), pd.bdate_range("2024-01-01", periods=501))
    for duration in ("70 days", "10 weeks", pd.Timedelta(days=70), np.timedelta64(70, "D")):
        assert Monitor(x, false_alarm_every=duration).false_alarm_every == pytest.approx(50)
    months = pd.Series(noise(121), pd.period_range("2000", periods=121, freq="M"))
    assert Monitor(months, false_alarm_every="10 years").false_alarm_every == pytest.approx(120, abs=0.1)


@pytest.mark.parametrize(
    "labels",
    [
        pd.period_range("1950", periods=700, freq="M"),
        pd.timedelta_range(0, periods=700, freq="min"),
        pd.Index(np.arange(700) * 5 + 3),
        pd.Index(np.arange(700) / 4),
        pd.Index([f"commit {i * 7919 % 1000}" for i in range(700)]),
        pd.date_range("2024", periods=700, freq="250ms", tz="UTC+05:30"),
        pd.date_range("2024", periods=350).repeat(2),
    ],
    ids=["periods", "durations", "counts", "fractions", "text", "offset", "repeats"],
)
@pytest.mark.filterwarnings("ignore::wcmgsa.DataWarning")
def test_labels_of_every_kind_survive_a_save(labels, tmp_path):
    x = pd.Series(stepped(10), labels, name="$x^")
    Monitor(x.iloc[:500]).save(tmp_path / "state.json")
    monitor = Monitor.load(tmp_path / "state.json")
    (alarm,) = monitor.update(x.iloc[500:])
    assert (alarm.first_after, alarm.label) == (labels[600], labels[alarm.position]) and "rose by" in str(alarm)
    assert pickle.loads(pickle.dumps(monitor)).alarms[0][:5] == alarm[:5]
    ax = monitor.plot(Figure().subplots())
    ax.figure.draw_without_rendering()
    assert ax.get_title("left") == "$x^: 1 alarm in 200 points, after a history of 500"


def test_missing_values_keep_their_positions():
    x = stepped(10)
    x[[10, 550, 600, 601]] = np.nan
    with pytest.warns(DataWarning, match="dropped 1 missing"):
        monitor = Monitor(x[:500])
    assert monitor.update([]) == monitor.update(x[500:550]) == monitor.update(None) == []
    assert monitor.update(pd.Series(x[551:]))[0][:2] == (604, 602) and monitor.n == 700


def test_a_gap_in_a_walk_is_no_alarm():
    days = pd.date_range("2020", periods=1200)
    walks = [pd.Series(noise(1200, seed, 0).cumsum(), days).drop(days[600:1000]) for seed in range(10)]
    assert not any(map(starts, walks))


@pytest.mark.parametrize(
    ("new", "options", "message"),
    [
        (1.0, {"at": "2020-03-01"}, "time goes backwards: 2020-03-01 comes after 2020-04-09"),
        (1.0, {"at": pd.Timestamp("2020-04-09")}, "2020-04-09 has a value already"),
        ([1, 2, 3], {"at": ["2020-04-10", "2020-04-12", "2020-04-11"]}, "2020-04-11 comes after 2020-04-12"),
        (pd.Series([1, 2], pd.to_datetime(["2020-04-12", "2020-04-11"])), {}, "out of order"),
        (1.0, {"at": 5}, "labelled by dates"),
        (1.0, {"at": pd.Timestamp("2021", tz="UTC")}, "time zone"),
        (1.0, {"at": pd.DatetimeIndex([pd.NaT])}, "label is missing"),
        ([1, 2], {"at": "2021-01-01"}, "1 labels for 2 values"),
        ([1, np.inf], {}, "infinity at position 1"),
        (np.inf, {}, "infinity"),
        ([1, "two"], {}, "new must hold real numbers, but position 1"),
        ("3", {}, "sequence of numbers"),
        (np.ones((4, 2)), {}, "2 columns"),
    ],
)
def test_a_refused_update_leaves_the_state_as_it_was(new, options, message):
    monitor = Monitor(pd.Series(noise(100), pd.date_range("2020", periods=100)))
    before = pickle.dumps(monitor)
    with pytest.raises((ValueError, TypeError), match=message):
        monitor.update(new, **options)
    assert pickle.dumps(monitor) == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"false_alarm_every": 3}, "from 10 to"),
        ({"false_alarm_every": np.nan}, "false_alarm_every"),
        ({"false_alarm_every": True}, "false_alarm_every"),
        ({"false_alarm_every": "1000"}, "number of points, or a duration"),
        ({"false_alarm_every": "soon"}, "number of points, or a duration"),
        ({"false_alarm_every": "3 days"}, "indexed by dates"),
        ({"min_jump": -1}, "min_jump"),
        ({"min_jump": "5"}, "percentage such as"),
        ({"min_jump": "5%"}, "negative values"),
        ({"direction": "left"}, "direction must be"),
        ({"holidays": "US"}, "indexed by dates"),
    ],
)
def test_refusals_name_the_cause(options, message):
    with pytest.raises(ValueError, match=message):
        Monitor(noise(50), **options)


DAMAGES = {
    "cut short": (lambda text: text[: len(text) // 2], "damaged"),
    "empty": (lambda text: "", "damaged"),
    "edited": (lambda text: text.replace('"direction": "both"', '"direction": "up"'), "checksum"),
    "other JSON": (lambda text: "[1, 2]", "not a monitor's state"),
    "later": (lambda text: text.replace('"format": 1', '"format": 2'), "upgrade wcmgsa"),
}


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_state_is_refused(damage, tmp_path):
    (spoil, message), path = DAMAGES[damage], tmp_path / "state.json"
    path.write_text(spoil(STATE_1.read_text()))
    with pytest.raises(ValueError, match=message):
        Monitor.load(path)


def test_a_state_of_format_1_goes_on(tmp_path):
    """It was saved after 400 days from 2020-01-01, of 100 plus noise, less 3 at weekends, and 10 more from day 350."""
    (tmp_path / "indented.json").write_text(json.dumps(json.loads(STATE_1.read_text()), indent=2))
    monitor, days = Monitor.load(tmp_path / "indented.json"), pd.date_range("2021-02-04", periods=100)
    assert monitor.n == 400 and [alarm.first_after for alarm in monitor.alarms] == [pd.Timestamp("2020-12-16")]
    (alarm,) = monitor.update(pd.Series(110 + stepped(-11, 60, 100) - 3 * (days.day_of_week >= 5), days))
    assert isinstance(alarm, Alarm) and alarm.change_point == 460 and alarm.percent == pytest.approx(-10, abs=2)


@pytest.mark.parametrize("call", ["fsync", "replace"])
def test_an_interrupted_save_leaves_the_old_state(call, tmp_path, monkeypatch):
    monitor, path = Monitor(noise(50)), tmp_path / "state.json"
    monitor.save(path)
    monitor.update(noise(5))

    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, call, interrupt)
    with pytest.raises(KeyboardInterrupt):
        monitor.save(path)
    assert Monitor.load(path).n == 50 and list(tmp_path.iterdir()) == [path]
