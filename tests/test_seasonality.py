"""Seasonal adjustment neither absorbs nor invents a shift."""

import numpy as np
import pandas as pd
import pytest

import wcmgsa
from wcmgsa.study import arma_noise


@pytest.mark.parametrize(("period", "cycles"), [(7, 40), (12, 20), (52, 5), (100, 4), (365, 4)])
@pytest.mark.parametrize("jump", [0, 6])
def test_a_plain_period(period, cycles, jump):
    rng, n = np.random.default_rng(period), period * cycles
    k = int(0.63 * n)
    x = np.tile(3 * rng.normal(size=period), cycles) + rng.normal(size=n) + jump * (np.arange(n) >= k)
    result = wcmgsa.wcm_gls(wcmgsa.seasonal_adjust(x, period=period))
    assert result.change_points.tolist() == [k] * bool(jump) and result.jumps == pytest.approx(
        [jump] * bool(jump), abs=0.5
    )


@pytest.mark.parametrize("date", ["2022-07-01", "2022-03-17", "2022-01-01"])
def test_two_years_of_days(date):
    days = pd.date_range("2021-01-01", "2022-12-31")
    noise = arma_noise(ar=[0.3])(np.random.default_rng(1), 730)
    x = pd.Series(noise + 4 * np.cos(days.month * np.pi / 6) - 3 * (days.day_of_week > 4) + 6 * (days >= date), days)
    result = wcmgsa.wcm_gls(wcmgsa.seasonal_adjust(x, month=True, weekday=True))
    assert list(result.first_after) == [pd.Timestamp(date)] and result.jumps[0] == pytest.approx(6, abs=0.4)


@pytest.mark.parametrize(("freq", "period"), [("D", 7), ("MS", 12), ("h", 24), ("B", 5)])
def test_absent_rows_do_not_shift_the_cycle(freq, period):
    x = pd.Series(np.arange(240.0) % period, pd.date_range("2000-01-03", periods=240, freq=freq))
    x.iloc[3] = np.nan
    adjusted = wcmgsa.seasonal_adjust(x.drop(x.index[[50, 51, 130]]), period=period)
    assert np.ptp(adjusted.dropna()) < 1e-9 and adjusted.isna().sum() == 1


@pytest.mark.parametrize(
    ("pattern", "message"),
    [({}, "say what"), ({"month": True}, "indexed by dates"), ({"period": 1}, "period"), ({"period": 200}, "two full"),
     ({"period": 50, "train": (0, 20)}, "longer training"), ({"period": 5, "train": (900, 999)}, "train has 0")],
)  # fmt: skip
def test_refusals(step, pattern, message):
    with pytest.raises(ValueError, match=message):
        wcmgsa.seasonal_adjust(step, **pattern)
