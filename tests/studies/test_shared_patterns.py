"""Cross mapping says when a shared trend or season could pass for a cause."""

import numpy as np
import pytest

import edmviz as edm


def test_cross_mapping_warns_of_trends_and_seasons():
    with pytest.warns(edm.DataWarning, match="each have a trend"):
        edm.ccm(edm.data.coupled(40).add(np.arange(40), axis=0), cause="x", effect="y", E=2, n=0)
    with pytest.warns(edm.DataWarning, match="period=12"):
        edm.ccm(edm.data.seasonal_pair(), cause="x", effect="y", E=2, n=19)
