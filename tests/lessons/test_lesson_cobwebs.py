"""The cobweb explorers, and what their lesson claims."""

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.explorers import Cobweb, DataCobweb
from edmviz.show.topics.cobweb.picture import MAPS


@pytest.mark.parametrize("model", MAPS)
def test_corners_alternate_between_the_curve_and_the_diagonal(model):
    web = Cobweb(model, step=40).current.panels[0]["library"]
    np.testing.assert_allclose(web.y[1::2], MAPS[model].rule(web.x[1::2], MAPS[model].chaotic), rtol=1e-8)
    np.testing.assert_array_equal(web.y[2::2], web.x[2::2])
    assert (web.x[0], web.y[0]) == (0.1, 0)


@pytest.mark.parametrize(("r", "period"), [(2.8, 1), (3.2, 2), (3.5, 4), (3.84, 3)])
def test_cycles(r, period):
    _, series, diagram = Cobweb(twin=True, step=40).set(r=r).current.panels
    assert np.isclose(diagram["library"].x, r).sum() == 2 * period  # Each stroke has two ends.
    if period != 3:
        values = series["data"].y
        assert values[-1] == pytest.approx(values[-1 - period], abs=0.002)
        assert np.abs(series["second"].y - values).max() < 0.03


def test_chaotic_twins_part_at_step_ten():
    series = Cobweb(twin=True, step=40).current.panels[1]
    assert (np.abs(series["second"].y - series["data"].y) > 0.1).argmax() == 10


@pytest.mark.parametrize(
    "options", [{"model": [1, 2, 3]}, {"model": "logistc"}, {"r": 5}, {"start": 0}, {"step": 0}]
)
def test_bad_settings(options):
    with pytest.raises(edm.DataError):
        Cobweb(**options)


@pytest.mark.parametrize("shuffle", [False, True])
def test_clockwise_with_three_arms_even_when_shuffled(shuffle):
    panel = DataCobweb().set(shuffle=shuffle).current.panels[1]
    x, y = panel["data"].x[1:], panel["data"].y[1:]
    np.testing.assert_array_equal(np.sign(np.diff(x)), np.sign(y - x)[:-1])
    for arm in ((abs(x) < 2) & (y > 3), (x > 3) & (y < -3), (x < -3) & (abs(y) < 2)):
        assert arm.sum() >= 4


@pytest.mark.parametrize("series", [edm.data.salmon(), edm.data.lynx()], ids=["salmon", "lynx"])
def test_shuffling_removes_the_lean_of_the_logs(series):
    explorer = DataCobweb(series, transform="log")
    clouds = [explorer.set(shuffle=shuffle).current.panels[1]["data"] for shuffle in (False, True)]
    true, shuffled = (pd.Series(cloud.x).corr(pd.Series(cloud.y)) for cloud in clouds)
    assert true > 0.45
    assert abs(shuffled) < 0.2


def test_logs_are_offered_only_for_positive_values():
    assert "logs" not in DataCobweb(edm.data.sunspots())._offered("view")
    with pytest.raises(edm.DataError, match="no log"):
        DataCobweb(edm.data.sunspots(), transform="log")
