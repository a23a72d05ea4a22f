"""Times that repeat are analysed in the given order, with a note."""

import numpy as np
import pandas as pd
import pytest

import wcmgsa
from wcmgsa.core.series import clock


def local(step):
    return pd.date_range("2021-10-30 20:00", periods=300, freq=step, tz="Europe/London").tz_localize(None)


DAYS = pd.date_range("2021-01-01", periods=100).repeat(3)
LABELS = {
    "an hour": local("h"),
    "an hour of minutes": local("10min"),
    "three a day": DAYS,
    "with a zone": DAYS.tz_localize("Asia/Tokyo"),
    "dates": pd.Index(DAYS.date),
    "text": DAYS.strftime("%Y-%m-%d"),
    "months": DAYS.to_period("M"),
    "years": pd.Index(np.arange(1900, 1930).repeat(10)),
    "durations": DAYS - DAYS[0],
    "all one": DAYS[:1].repeat(300),
}


@pytest.mark.parametrize("kind", LABELS)
def test_repeated_times(method, step, kind):
    labels = LABELS[kind]
    with pytest.warns(wcmgsa.DataWarning, match="repeated time.*given order") as caught:
        result = method(pd.Series(step, labels))
    assert len(caught) == 1 and caught[0].filename == __file__
    assert result.change_points.tolist() == [150] and result.last_before[0] == labels[149]
    assert "1 change" in result.summary() and (np.diff(clock(labels, 300)) > 0).all()


@pytest.mark.parametrize("kind", ["an hour of minutes", "three a day", "years"])
def test_regular_repeats_tick_evenly(kind):
    np.testing.assert_allclose(clock(LABELS[kind], 300), np.arange(300), atol=1e-9)


@pytest.mark.parametrize("order", [[*range(40), 41, 40, *range(42, 300)], [*range(200), *range(100)]])
def test_a_muddle_is_still_refused(step, order):
    with pytest.raises(ValueError, match="out of order"):
        wcmgsa.wcm_gsa(pd.Series(step, pd.date_range("2021-10-30", periods=300, freq="10min")[order]))
