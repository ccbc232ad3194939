"""What the lesson on fooling yourself says of its six cases, beyond the numbers that its cells print."""

import warnings

import numpy as np
import pytest

import edmviz as edm
from edmviz.exercises import pitfalls as exercises

MAKERS = [
    exercises.salmon_run,
    exercises.three_rivers,
    exercises.daily_oxygen,
    exercises.survey,
    exercises.recruits_and_climate,
    exercises.seals_and_cod,
]


@pytest.mark.parametrize("make", MAKERS)
def test_data_follow_the_seed_and_are_positive(make):
    assert make().equals(make(0))
    assert not make(0).equals(make(1))
    numbers = make().drop(columns=["river", *(f"index {i}" for i in range(1, 31))], errors="ignore")
    assert (numbers.to_numpy() > 0).all()


def test_the_run_is_the_salmon_shuffled():
    assert sorted(exercises.salmon_run()) == sorted(edm.data.salmon())


def test_joined_rivers_beat_every_baseline_without_a_warning():
    rivers = exercises.three_rivers()
    joined = edm.simplex(edm.embed(rivers["trout"].to_numpy(), E=2))
    grouped = edm.simplex(edm.embed(rivers, E=2, group="river"))
    assert joined.skill.rho > 0.9
    assert joined.skill.mae < joined.baselines["mae"].min()
    assert joined.baselines["mae"]["mean"] > 1600
    assert joined.skill.n - grouped.skill.n == 4
    assert joined.notes == []
    table = grouped.table.reset_index()
    assert abs(exercises.within_rho.solution(table["observed"], table["predicted"], table["river"])) < 0.3


def test_oxygen_is_predicted_from_the_days_around_the_answer():
    oxygen = exercises.daily_oxygen()
    fit = edm.simplex(edm.embed(oxygen, E=4, tau=7, horizon=30))
    assert sorted(day + 30 for day in fit.trace(200).neighbours) == [227, 228, 229, 231, 232]
    assert fit.skill.mae < fit.baselines["mae"].min() / 2
    assert "cv=Forward()" in edm.checkup(oxygen).table.loc["oversampling", "advice"]


def test_the_centred_mean_holds_the_answer_and_gets_past_the_guards():
    survey = exercises.survey()
    catch = survey["catch"]
    survey["smooth"] = catch.rolling(3, center=True).mean()
    rebuilt = 3 * survey["smooth"] - catch - catch.shift(1)
    np.testing.assert_allclose(rebuilt.iloc[1:-1], catch.iloc[2:])
    space = edm.embed(survey, target="catch", lags={"catch": [0, 1], "smooth": [0]}, scale=False)
    assert edm.simplex(space).notes == []
    assert edm.simplex(space, cv=edm.Forward(30)).baselines["mae"]["linear AR"] < 1e-6


def test_a_shared_trend_works_both_ways_and_is_warned_of():
    sea = exercises.seals_and_cod()
    with pytest.warns(edm.DataWarning) as caught:
        backwards = edm.ccm(sea, cause="cod", effect="seals", E=3, null="phase", n=99, rng=0)
    assert any("each have a trend" in str(each.message) for each in caught)
    assert backwards.rho > 0.9
    assert backwards.p_value <= 0.05
    assert edm.ccm(sea, cause="cod", effect="seals", E=3, n=99, rng=0).evidence == "unsupported"
    assert "remove='trend'" in edm.checkup(sea["cod"]).table.loc["trend", "advice"]


def test_many_times_averages_quietly():
    def experiment(seed):
        warnings.warn("Held back.", edm.DataWarning, stacklevel=1)
        return {"seed": seed, "odd": seed % 2 == 1}

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert exercises.many_times(experiment, 4).to_dict() == {"average of 4": {"seed": 1.5, "odd": 0.5}}
    with pytest.raises(edm.DataError, match="times must be a whole number"):
        exercises.many_times(experiment, 0)
