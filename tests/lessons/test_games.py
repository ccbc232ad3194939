"""The exercises in judgement show the fit's own numbers."""

import numpy as np
import pytest

import edmviz as edm
from edmviz.basics.text import num
from edmviz.exercises import games
from edmviz.show.player.words import plain

LYNX = edm.data.lynx()
FIT = edm.simplex(edm.embed(LYNX, E=2), cv=edm.Forward())


def test_a_sketch_is_scored_by_forecasts_that_know_nothing_later():
    said = plain(games.sketch(FIT, 1922, steps=3).reel.script.beats[-1].maths[0])
    forecast = edm.simplex(edm.embed(LYNX.loc[:1922], E=2)).forecast(3)["predicted"]
    misses = (forecast - LYNX.loc[1923:1925]).abs()
    assert said == f"Simplex missed by {', '.join(num(miss, 2) for miss in misses)}"


def test_picks_are_ranked_by_their_distance():
    script = games.pick_neighbours(FIT, 1886).reel.script
    ranked, dial = script.beats[1].maths[0], script.dials["first"]
    years = np.array(dial.texts, dtype=int)
    apart = [np.hypot(LYNX[t] - LYNX[1886], LYNX[t - 1] - LYNX[1885]) for t in years]
    for place, i in enumerate(np.argsort(apart), 1):
        verdict = "a neighbour" if place <= 3 else "not a neighbour"
        assert plain(ranked(first=dial.stops[i])) == f"{years[i]} ranks {place} of 64: {verdict}"


def test_games_that_cannot_be_played_say_why():
    with pytest.raises(edm.DataError, match="5 after it"):
        games.sketch(FIT, 1932)
    with pytest.raises(edm.DataError, match="E=2"):
        games.pick_neighbours(edm.simplex(edm.embed(LYNX, E=3)), 1886)
    with pytest.raises(edm.DataError, match="steps must be a whole number, 1 or more; got 0"):
        games.sketch(FIT, 1922, steps=0)
    with pytest.raises(edm.DataError, match="no series 'B'"):
        games.line_up({"A": LYNX}, shapes=["B"])
