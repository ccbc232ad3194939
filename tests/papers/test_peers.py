"""Edwards et al. (2024), and pyEDM's stored outputs."""

from dataclasses import replace

import naive
import numpy as np
import pytest

import edmviz as edm
from edmviz.data import authors

SELF = edm.LeaveOneOut("self")


def paper(series, E, **options):
    return edm.simplex(edm.embed(series, E=E, transform="forward_diff"), **options)


@pytest.mark.parametrize(
    ("on", "expected"),
    [
        ("transformed", [0.5962, 0.6950, 0.8282, 0.7741, 0.7606, 0.7858, 0.7726, 0.7405, 0.7128, 0.7086]),
        ("original", [0.1600, 0.2817, 0.5367, 0.5273, 0.4892, 0.4977, 0.4212, 0.3253, 0.2799, 0.2752]),
    ],
)
def test_edwards_skill_against_E(edwards, on, expected):
    scan = edm.scan_E(edwards, transform="forward_diff", on=on, common=False)
    assert scan.table["rho"].tolist() == pytest.approx(expected, abs=5e-5)
    assert scan.best == 3


def test_edwards_worked_example_and_rules(edwards):
    ours, theirs = paper(edwards, 2), paper(edwards, 2, cv=SELF)
    assert ours.trace(39).neighbours == [43, 11, 98]
    assert ours.transformed.table.loc[40, "predicted"] == pytest.approx(-3.82017, abs=5e-6)
    differ = (ours.transformed.table - theirs.transformed.table)["predicted"].abs() > 1e-12
    assert list(differ.index[differ] - 1) == [75, 94]
    changed = [fit.trace(t).prediction for t in (75, 94) for fit in (ours, theirs)]
    assert changed == pytest.approx([0.83788, 1.36774, 0.41234, 0.17735], abs=5e-6)
    rhos = [
        fit.transformed.skill.rho
        for fit in (theirs, paper(edwards, 3, cv=SELF), paper(edwards, 3, cv=edm.LeaveOneOut("strict")))
    ]
    assert rhos == pytest.approx([0.6929, 0.8279, 0.8226], abs=5e-5)
    stored = authors.read_r("edwards")["NY_lags_example_3"].set_index("t")
    predicted = ours.transformed.table["predicted"]
    np.testing.assert_allclose(predicted, stored.loc[predicted.index, "my.pred"], atol=1e-5)
    # rEDM lets no raw weight fall below 1e-6, which moves one prediction by more than 1e-5.
    traces = [theirs.trace(t - 1) for t in predicted.index]
    floored = [np.average(each.outcomes, weights=np.maximum(each.closeness, 1e-6)) for each in traces]
    np.testing.assert_allclose(floored, stored.loc[predicted.index, "rEDM.pred"], atol=1e-5)


def test_edwards_negative_forecasts(edwards):
    with pytest.warns(edm.DataWarning, match="14, 30, 34, 42 and 64.*smallest observed.*log.*differencing"):
        fit = paper(edwards, 3)
    with pytest.warns(edm.DataWarning, match="negative at 101"):
        assert fit.forecast().loc[101, "predicted"] == pytest.approx(-0.016717, abs=5e-7)
    assert fit.trace(99).prediction == pytest.approx(-0.077063, abs=5e-7)
    two = paper(edwards, 2)
    assert (two.table["predicted"] < 0).sum() + (two.forecast()["predicted"] < 0).sum() == 11


@pytest.mark.parametrize(
    ("intercept", "expected"),
    [
        (False, [0.8141, 0.8408, 0.8568, 0.8667, 0.8674, 0.8662, 0.8648]),
        (True, [0.8098, 0.8437, 0.8585, 0.8661, 0.8671, 0.8664, 0.8639]),
    ],
)
def test_edwards_smap(edwards, intercept, expected):
    scan = edm.scan_theta(
        paper(edwards, 3).space, theta=[0, 0.5, 1, 2, 3, 4, 5], intercept=intercept, on="transformed"
    )
    assert scan.table["rho"].tolist() == pytest.approx(expected, abs=5e-5)


def split(library, predict, exclude="self"):
    return edm.Split(library=library, predict=predict, exclude=exclude)


def gaps(fit, stored):
    """|ours − pyEDM's| for each prediction; pyEDM's last one may have no observation to be scored on."""
    theirs = stored["Predictions"].dropna().to_numpy()
    assert len(theirs) - len(fit.table) in (0, 1)
    return np.abs(fit.table["predicted"].to_numpy() - theirs[: len(fit.table)])


XYZ = {"lags": {"x_t": [0], "y_t": [0], "z_t": [0]}, "scale": False}


@pytest.mark.parametrize(
    ("output", "data", "options", "cv", "theta"),
    [
        ("Smplx_E3_block_3sp", "block_3sp", {"target": "x_t", "E": 3}, split((1, 100), (101, 195)), None),
        ("Smplx_E3_embd_block_3sp", "block_3sp", {"target": "x_t", **XYZ}, split((1, 99), (100, 198)), None),
        (
            "Smplx_exclRadius",
            "circle",
            {"target": "y", "lags": {"x": [0, 1]}},
            split((1, 100), (21, 81), 5),
            None,
        ),
        ("SMap_circle_E4", "circle", {"target": "x", "E": 4}, split((1, 100), (110, 160)), 3),
        (
            "SMap_circle_E2_embd",
            "circle",
            {"target": "x", "lags": {"x": [0], "y": [0]}, "scale": False},
            SELF,
            3,
        ),
    ],
)
def test_pyedm_predictions(pyedm, output, data, options, cv, theta):
    space = edm.embed(pyedm(data), **options)
    fit = edm.simplex(space, cv=cv) if theta is None else edm.smap(space, theta=theta, cv=cv)
    assert gaps(fit, pyedm(output)).max() < 1e-5
    if output == "SMap_circle_E2_embd":
        assert fit.coefficients.mean().tolist()[1:] == pytest.approx([0.99801, 0.06311], abs=1e-5)


def test_pyedm_negative_horizon(pyedm):
    space = edm.embed(pyedm("block_3sp"), target="y_t", lags={"x_t": [0, 1, 2]}, horizon=-2)
    stored = pyedm("Smplx_negTp_block_3sp")
    assert (gaps(edm.simplex(space, cv=split((1, 100), (50, 80))), stored) > 1e-5).sum() == 1
    # pyEDM adds the horizon to the lags, so its library starts at row 5, though rows 3 and 4 are complete.
    assert gaps(edm.simplex(space, cv=split((3, 100), (50, 80))), stored).max() < 1e-5


def test_pyedm_theta_scan(pyedm):
    stored, series = pyedm("PredictNonlinear").set_index("theta")["rho"], pyedm("TentMapNoise")["TentMap"]
    ours = edm.scan_theta(edm.embed(series, E=4), theta=stored.index, cv=split((1, 500), (501, 800))).table[
        "rho"
    ]
    np.testing.assert_allclose(ours.loc[:10], stored.loc[:10], atol=1e-4)
    # The gap, which is widest at θ = 15 and 20, comes from pyEDM dropping the farthest library point.
    table = naive.rows(series, 4)
    points = np.array([table[s][0] for s in range(4, 500)])
    nearest = {t: 4 + np.argsort(np.linalg.norm(points - table[t][0], axis=1)) for t in range(501, 801)}
    for theta in (15, 20):
        for rho, kept in ((ours, 496), (stored, 495)):
            predicted = [naive.smap(table, t, rows[:kept], theta) for t, rows in nearest.items()]
            assert np.corrcoef(predicted, series.loc[502:801])[0, 1] == pytest.approx(rho[theta], abs=1e-6)


def test_pyedm_horizon_scan(pyedm):
    cv = split((1, 150), (151, 198))
    scan = edm.scan_horizon(pyedm("block_3sp"), target="x_t", E=3, horizon=range(1, 16), common=False, cv=cv)
    np.testing.assert_allclose(scan.table["rho"], pyedm("PredictInterval")["rho"], atol=1e-5)


@pytest.mark.parametrize(("effect", "cause"), [("anchovy", "np_sst"), ("np_sst", "anchovy")])
def test_pyedm_cross_mapping(pyedm, effect, cause):
    stored = pyedm("CCM_anch_sst")
    ours = edm.ccm(
        pyedm("sardine_anchovy_sst"),
        cause=cause,
        effect=effect,
        E=3,
        sizes=stored["LibSize"],
        samples=2000,
        n=0,
        rng=0,
    ).table
    error = (ours["upper"] - ours["lower"]) / 3.29 / np.sqrt(100)  # Of a mean of pyEDM's 100 draws.
    assert ((ours["rho"] - stored[f"{effect}:{cause}"].to_numpy()).abs() < 3.5 * error).all()


def test_pyedm_multiview(pyedm):
    with pytest.warns(edm.DataWarning, match="too high"):
        fit = edm.multiview(
            pyedm("block_3sp"),
            target="x_t",
            columns=["x_t", "y_t", "z_t"],
            E=3,
            scale=False,
            rank_on="focal",
            cv=split((1, 100), (101, 198)),
        )
    stored, predictions = pyedm("Multiview_combos")["rho"], pyedm("Multiview_pred")
    assert (np.abs(fit.views["rho"] - stored) > 1e-5).sum() == (gaps(fit, predictions) > 1e-5).sum() == 1
    # Our views all share the same rows. pyEDM gives those with shorter lags one more; then all agree.
    views = [view.coordinates for view in fit.method.choose(fit.library)]
    alone = [edm.simplex(replace(fit.space, coordinates=view), cv=fit.cv) for view in views]
    np.testing.assert_allclose([each.skill.rho for each in alone], stored, atol=1e-5)
    mean = np.mean([each.predictions for each in alone], axis=0)
    np.testing.assert_allclose(mean, predictions["Predictions"].dropna()[: len(mean)], atol=1e-5)
