"""A result can be handed on: its phases, percentages, adjusted series and wording."""

import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import wcmgsa
from wcmgsa import detect
from wcmgsa.results.report import as_json

T, Z = np.arange(400), np.random.default_rng(0).normal(size=400)
DAYS = pd.date_range("2021-01-04", periods=400)


def test_phases_tell_the_story_of_a_drifting_level():
    x = pd.Series((0.6 * (T[:120] < 70) + Z[:120]).cumsum(), pd.Index(T[:120] + 1900, name="year"))
    result = detect(x)
    rise, rest = result.phases.itertuples()
    assert not len(result.change_points) and (rise.start, rise.first, rest.last) == (0, 1900, 2019)
    assert abs(rest.start - 70) < 10 and 0.4 < rise.slope < 0.8 and not rest.tested
    assert f"Phases (a description, not a test): rose {rise.slope:.3g} per year until {rise.last}" in repr(result)
    assert "phases (not tested)" in result.plot(Figure().subplots()).get_legend_handles_labels()[1]


@pytest.mark.parametrize("method", [wcmgsa.wcm_gsa, wcmgsa.wcm_gls, detect])
def test_a_tested_step_starts_a_phase_and_has_a_percentage(method):
    with pytest.warns(wcmgsa.DataWarning):
        result = method(np.where(T == 9, np.nan, 40 + Z + 10 * (T >= 250)))
    assert result.phases.start.tolist() == [0, 250] and result.phases.tested.tolist() == [False, True]
    assert np.allclose(result.percents, 100 * result.jumps / result.means[0]) and "(25%)" in repr(result)
    assert json.loads(json.dumps(as_json(result), allow_nan=False))["phases"][1]["start"] == 250


def test_a_percentage_needs_a_level_that_cannot_be_negative():
    assert np.isnan(detect(Z + 10 * (T >= 250)).percents).all()


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_the_adjusted_series_has_no_season(scale):
    level, season = 100 + 30 * (T >= 250) + Z, 0.3 * np.sin(2 * np.pi * T / 7)
    result = detect(pd.Series(level * np.exp(season) if scale == "log" else level + 100 * season, DAYS), scale=scale)
    assert np.std(result.adjusted / level) < 0.005
    drawn = result.plot(Figure().subplots(), adjusted=True).lines[0].get_ydata()
    assert np.array_equal(drawn, result.adjusted)


def test_each_interface_gets_its_own_advice(run, tmp_path):
    result = wcmgsa.wcm_gls(x := Z + 4 * np.sin(T * np.pi / 6))
    assert "--" not in repr(result) + repr(result.diagnose()) + result._repr_html_() and "seasonal=12" in repr(result)
    np.savetxt(tmp_path / "x.txt", x)
    printed = run(tmp_path / "x.txt", "--method", "gls")[1]
    assert "--season 12" in printed and "seasonal=" not in printed
    assert detect(Z).diagnose() == [] and repr(detect(Z).diagnose()) != "[]"


def test_html_sets_no_colours_and_leads_with_the_answer():
    page = detect(40 + Z + 10 * (T >= 250))._repr_html_()
    assert page.index("The level rose") < page.index("<table>") < page.index("AR(") and "color" not in page


def test_n_changes_takes_the_near_misses_first():
    x = wcmgsa.datasets.electrical_equipment()
    result = detect(x)
    wanted = [*result.change_points, result.near_misses.position[0]]
    assert np.abs(np.subtract.outer(wanted, detect(x, n_changes=3).change_points)).min(axis=1).max() <= 2


def test_smooth_growth_is_not_a_staircase(paper_data):
    sales = pd.read_csv(paper_data / "real/quiet/antidiabetic_sales.csv", index_col=0, parse_dates=True).value
    assert not len(detect(sales, regressors=T[: len(sales)] >= 183).change_points)


def test_a_benchmark_history(paper_data):
    x = pd.read_csv(paper_data / "events/tigerbeetle.csv").tps
    low, high = detect(x[:165]).confint()[0]
    assert low <= 15 <= high
    assert np.allclose(detect(x, min_jump=1300).means[:2], [26730, 23830], rtol=0.01)


def test_a_coefficient_that_rounds_to_zero_is_printed_without_a_sign(monkeypatch):
    result = wcmgsa.wcm_gls(Z)
    assert "Noise: AR(" in str(result)  # the checks run on the true fit, and are kept
    monkeypatch.setattr(wcmgsa.Result, "ar", np.array([-0.16, -1e-17, 1e-17]))
    assert "AR(3) [-0.16, 0.00, 0.00]" in str(result)
