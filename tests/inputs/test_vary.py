"""A varied space is the one that `embed` would have made."""

from dataclasses import replace

import pytest
from numpy.testing import assert_allclose, assert_array_equal

import edmviz as edm
from edmviz.inputs.embedding import own_lags, vary

SEA = edm.data.el_nino().iloc[:60]


@pytest.mark.parametrize("remove", [None, ["season", "trend"]])
@pytest.mark.parametrize(("E", "horizon"), [(3, 1), (3, 4)])
def test_a_varied_space_equals_a_fresh_one(remove, E, horizon):
    first = edm.embed(SEA, E=1, remove=remove)
    varied = vary(first, coordinates=own_lags(first.target, E), horizon=horizon)
    fresh = edm.embed(SEA, E=E, horizon=horizon, remove=remove)
    for name in ("X", "y", "expected", "observed"):
        assert_array_equal(getattr(varied, name), getattr(fresh, name))


def test_the_season_is_fitted_once_and_never_lent_to_other_values():
    first = edm.embed(SEA, E=1, remove="season")
    varied = vary(first, coordinates=own_lags(first.target, 2))
    assert varied.levels is first.levels and varied.expected is first.expected
    doubled = replace(varied, values={first.target: 2 * SEA.to_numpy()})
    assert_allclose(doubled.y, 2 * first.y, atol=1e-12)
    assert_allclose(doubled.expected, 2 * first.expected)
