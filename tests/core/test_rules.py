"""The rows that a rule opens and closes."""

import edmviz as edm

VALUES = edm.data.ricker(42, noise=0.1).to_numpy()


def test_split_ranges_and_reasons():
    space = edm.embed(VALUES, E=2)
    cv = edm.Split(library=[(0, 9), (20, 26)], predict=(22, 35))
    assert space.library(22, cv=cv) == [*range(1, 9), 21, 25]
    reasons = edm.simplex(space, cv=cv).trace(22).excluded
    expected = [
        "a lag is missing",
        "outside the library period",
        "the focal point itself",
        "holds the predicted value",
        "outcome unknown",
    ]
    assert reasons[[0, 9, 22, 23, 41]].tolist() == expected
