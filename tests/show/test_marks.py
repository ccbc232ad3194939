"""The pieces that pictures share, and the case studies' pictures that are made of them."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_array_equal

from edmviz.show import marks, sites
from edmviz.show.scene import Axis, Mark, Panel
from edmviz.show.topics.chaos import rogers2022
from edmviz.show.topics.salmon import ye2015


def test_a_bundle_and_crossbars_are_broken_between_their_pieces():
    curves = marks.bundle("path", [1, 2], np.array([[3, 4], [5, 6]]))
    assert_array_equal([curves.x, curves.y], [[1, 2, nan, 1, 2, nan], [3, 4, nan, 5, 6, nan]])
    bars = marks.crossbars("path", [[3, 4], [5, 6]], [0, 1])
    assert_array_equal([bars.x, bars.y], [[3, 4, nan, 5, 6, nan], [0, 0, nan, 1, 1, nan]])


def test_some_points_keep_their_own_sizes_and_texts():
    points = Mark("points", "data", [1, 2, 3], [4, 5, 6], size=np.array([7, 8, 9]), text=["a", "b", "c"])
    kept = marks.some(points, np.array([True, False, True]), role="library")
    assert_array_equal([kept.x, kept.y, kept.size], [[1, 3], [4, 6], [7, 9]])
    assert (kept.text, kept.role) == (["a", "c"], "library")


@pytest.mark.parametrize(
    ("count", "wide", "spans"),
    [
        (1, False, [6]),
        (4, False, [3, 3, 3, 3]),
        (5, False, [2, 2, 2, 3, 3]),
        (7, False, [2, 2, 2, 2, 2, 2, 2]),
        (5, True, [6, 3, 3, 3, 3]),
        (7, True, [3, 3, 3, 3, 3, 3, 3]),
    ],
)
def test_tiles_fill_their_rows_and_the_rest_are_folded(count, wide, spans):
    tiles = sites.tiled([Panel("", Axis(), Axis(), [])] * count, 6, wide=wide)
    assert [tile.span for tile in tiles] == spans
    assert [tile.folded for tile in tiles] == [place >= 6 for place in range(count)]


def test_a_census_counts_each_taxon_and_draws_far_exponents_at_the_edge():
    table = pd.DataFrame({"taxon": ["fish", "birds", "fish"], "exponent": [0.3, -5, 0.05]})
    (panel,) = rogers2022.census(table.assign(chaotic=[True, False, False])).panels
    assert panel.title == "1 of 3 series are called chaotic"
    assert panel.y.ticks == {0: "birds: 0 of 1", 1: "fish: 1 of 2"}
    assert panel["library"].x.tolist() == [-1.2, 0.05] and panel["library"].y.round().tolist() == [0, 1]


def test_a_shuffled_search_counts_the_shuffles_that_do_as_well():
    (panel,) = ye2015.shuffled_search(pd.Series([0.1, 0.4, 0.5, 0.7]), 0.5).panels
    assert panel.title.startswith("2 of 4 shuffled")
    assert panel["null"].y.sum() == 4 and panel["highlight"].x.tolist() == [0.5, 0.5]
