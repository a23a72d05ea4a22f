"""The answers of the R programs, and the paper's published dates."""

import json
from pathlib import Path

import numpy as np
import pytest

import wcmgsa
from wcmgsa import baselines, datasets
from wcmgsa.baselines import ar1_parameters, isolate_path, long_run_variance
from wcmgsa.core.checks import standardise

REFERENCE = Path(__file__).parent / "reference"
R_ANSWERS = json.loads((REFERENCE / "r_answers.json").read_text())
COMPARATORS = json.loads((REFERENCE / "comparators.json").read_text())["series"]


@pytest.mark.parametrize("case", R_ANSWERS, ids=lambda case: case["name"])
def test_r_answers(case):
    authors = wcmgsa.wcm_gsa(case["x"], rules="authors", **case["settings"])
    assert authors.change_points.tolist() == case["authors"]
    assert authors.refined.tolist() == case["authors_refined"]
    np.testing.assert_allclose(authors.path, case["path"], rtol=0, atol=1e-4)
    assert wcmgsa.wcm_gsa(case["x"], rules="breakfast", **case["settings"]).change_points.tolist() == case["breakfast"]


@pytest.mark.parametrize("case", COMPARATORS, ids=lambda case: case["id"])
def test_comparators(case, request):
    column = case["id"].removeprefix("hadcet_")
    x = np.array(case["x"] if "x" in case else datasets.hadcet(request.getfixturevalue("paper_data"))[column])
    phi, variance = ar1_parameters(x, 0.001)
    assert (phi, variance**0.5) == pytest.approx((case["decafs"]["phi"], case["decafs"]["sigma"]), abs=1e-3)
    for readout in ("exact", "legacy"):
        assert baselines.decafs(x, readout=readout).tolist() == case["decafs"][f"cpts_{readout}"]
    assert long_run_variance(x) == pytest.approx(case["depsmuce"]["lrv"])
    for name in ("depsmuce", "sncp"):
        for alpha, points in case[name]["cpts"].items():
            assert getattr(baselines, name)(x, alpha=float(alpha)).tolist() == points
    assert isolate_path(standardise(x)).tolist() == case["idetect"]["path"]
    assert baselines.idetect(x).tolist() == case["idetect"]["cpts"]
    assert baselines.segneigh(x, n_changes=case["segneigh"]["q"]).tolist() == case["segneigh"]["cpts"]


@pytest.mark.parametrize(
    ("column", "r2", "dates"),
    [
        ("NO2", 0.1077, "2003-01-31 2007-03-17 2007-11-15 2008-10-26 2010-07-25 2018-10-13 2019-03-30 2020-03-18"),
        ("NOX", 0.1436, "2001-03-15 2018-05-13 2019-03-22 2020-03-18"),
    ],
)
def test_london(paper_data, column, r2, dates):
    root, holidays = np.sqrt(datasets.london(paper_data)[column].dropna()), datasets.bank_holidays(paper_data)
    fit = wcmgsa.seasonal_fit(root, month=True, weekday=True, holidays=holidays, train=("2004", "2010"))
    assert (len(root), fit.n_train, round(fit.adjusted_r2, 4)) == (7139, 2508, r2)
    assert list(wcmgsa.wcm_gsa(fit.adjusted, n_models=10).last_before.strftime("%Y-%m-%d")) == dates.split()


@pytest.mark.parametrize(("column", "years"), [("mean", [1892, 1988]), ("max", [1892, 1988]), ("min", [1892, 1987])])
def test_hadcet(paper_data, column, years):
    assert list(wcmgsa.wcm_gsa(datasets.hadcet(paper_data)[column], p_max=5, min_spacing=10).last_before) == years
