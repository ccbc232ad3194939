"""Scans and other choices made from the data: what they score, and what they may know."""

import numpy as np
import pandas as pd
import pytest

import edmviz as edm

VALUES = edm.data.ricker(42, noise=0.1).to_numpy()


def pair(seed, T):
    return pd.DataFrame(np.random.default_rng(seed).lognormal(size=(T, 2)), columns=["x", "z"])


def test_scans_score_on_common_times_and_say_that_the_winner_is_flattered():
    scan = edm.scan_E(VALUES, by="mae")
    assert scan.table["n"].tolist() == [36] * 6
    assert scan.best == scan.table["mae"].idxmin()
    assert "nested()" in repr(scan)
    assert edm.scan_E(VALUES, common=False).table["n"].tolist() == [41, 40, 39, 38, 37, 36]
    decay = edm.scan_horizon(edm.data.logistic(200), E=1, horizon=[1, 6, 12]).table["rho"]
    assert decay.is_monotonic_decreasing


@pytest.mark.parametrize(
    "fit",
    [
        lambda data, cv: edm.multiview(data, target="x", E=2, cv=cv),
        lambda data, cv: edm.select(data, target="x", candidates={"z": [0, 1], "x": [1]}).nested(cv=cv),
        lambda data, cv: edm.scan_E(data["x"], E=[1, 2, 3]).nested(cv=cv),
        lambda data, cv: edm.scan_theta(edm.embed(data["x"], E=2)).nested(cv=cv),
        lambda data, cv: edm.simplex(edm.embed(data["x"], E=2, remove=["season", "trend"], period=4), cv=cv),
    ],
    ids=["multiview", "select", "E", "theta", "removal"],
)
def test_choices_use_only_the_past(fit):
    data = pair(0, 60)
    changed = pd.concat([data[:45], pair(1, 60)[45:] * 9])
    a, b = (fit(each, edm.Forward(30)) for each in (data, changed))
    np.testing.assert_allclose(a.table.loc[:45, "predicted"], b.table.loc[:45, "predicted"], rtol=1e-9)
    assert [a.trace(t).predicted for t in (33, 50)] == pytest.approx(
        a.table.loc[[34, 51], "predicted"].tolist()
    )
    assert a.trace(59).predicted == pytest.approx(a.forecast().iloc[0, 0])
    assert "In equations" in edm.explain(a, 33)._repr_html_()
