"""Lyapunov exponents: known systems, naive loops, field data, and what is said and drawn."""

import numpy as np
import pandas as pd
import pytest
from chaos_systems import CHAOTIC, EXPONENTS, NOT_CHAOTIC, forced_ricker, simulate

import edmviz as edm
from edmviz.show.topics.chaos.picture import overview
from edmviz.studies.lyapunov.nudges import by_qr, follow

RICKER = edm.data.ricker(120, obs_noise=0.02)
MONTHS = pd.date_range("2000", periods=120, freq="MS")
both_recipes = pytest.mark.parametrize("as_published", [False, True])


def companion(slopes):
    return np.vstack([slopes, np.eye(len(slopes))[:-1]])


def said(result, phrase):
    return any(phrase in note for note in result.notes)


@pytest.mark.parametrize("E", [1, 2, 4])
def test_both_ways_of_following_a_nudge_match_a_product_of_matrices(E):
    slopes = np.random.default_rng(E).normal(size=(60, E))
    nudges, growth = follow(slopes, np.arange(60), tau=2)
    for phase in (0, 1):
        product = np.linalg.multi_dot([companion(each) for each in slopes[phase::2][::-1]])
        assert 2 * growth[phase::2].sum() == pytest.approx(np.log(np.linalg.norm(product @ nudges[phase])))
    product = np.linalg.multi_dot([companion(each) for each in slopes[[7, 5, 3]]])
    expected = np.log(np.abs(np.diag(np.linalg.qr(product)[1]))).max() / 6
    assert by_qr(slopes, np.array([3, 0]), np.array([3, 9]), tau=2)[0] == pytest.approx(expected)


def test_local_exponents_are_the_ricker_maps_own_slopes():
    series = edm.data.ricker(80)
    result = edm.lyapunov(series)
    expected = np.log(np.abs(1 - 3 * series.iloc[:-1]))
    assert result.table["local"].dropna().to_numpy() == pytest.approx(expected, abs=1e-4)
    assert result.exponent == pytest.approx(result.table["local"].mean())


@pytest.mark.parametrize("name", CHAOTIC)
@pytest.mark.parametrize("noise", [0, 0.01])
def test_chaotic_maps_are_found_with_their_exponents(name, noise):
    results = [edm.lyapunov(simulate(name, 200, noise, (7, i))) for i in range(3)]
    assert all(each.chaotic and each.spread[0] < each.exponent < each.spread[1] for each in results)
    assert np.mean([each.exponent for each in results]) == pytest.approx(EXPONENTS[name], abs=0.1)


def test_false_alarms_are_rare():
    found = [edm.lyapunov(simulate(name, 50, 0.1, (7, i))).chaotic for name in NOT_CHAOTIC for i in range(8)]
    assert np.mean(found) <= 0.05


def test_skewed_noise_fools_only_the_published_recipe_which_says_so():
    records = [np.exp(edm.data.linear(50, rng=seed)) for seed in range(10)]
    fooled = [each for x in records if (each := edm.lyapunov(x, as_published=True)).chaotic]
    assert fooled and all(said(each, "skewed noise") for each in fooled)
    assert not any(edm.lyapunov(x).chaotic for x in records)


@pytest.mark.parametrize("r", [3.2, 3.5, 3.83])
def test_a_cycle_with_no_noise_is_not_chaos(r):
    result = edm.lyapunov(edm.data.logistic(200, r=r).iloc[100:])
    assert not result.chaotic and said(result, "repeats every")


def test_steady_growth_is_not_chaos():
    result = edm.lyapunov(1.1 ** np.arange(50))
    assert result.exponent > 0.01 and not result.chaotic and said(result, "A trend")


def test_an_oversampled_flow_gets_wider_lags():
    result = edm.lyapunov(edm.data.lorenz(600)["x"])
    assert result.chaotic and result.settings["tau"] > 1
    assert result.exponent == pytest.approx(0.906 * 0.03, abs=0.02)


@pytest.mark.parametrize("r", [1.5, 3])
def test_a_season_is_allowed_for(r):
    values, truth = forced_ricker(120, np.random.default_rng(7), r, forcing=1)
    result = edm.lyapunov(pd.Series(values, MONTHS))
    assert result.exponent == pytest.approx(truth, abs=0.15)
    assert result.exponent == pytest.approx(edm.lyapunov(values, period=12).exponent)
    assert said(edm.lyapunov(values, period=12, remove="season", E=1), "Taking out the season")


@both_recipes
@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_units_do_not_matter(as_published, unit):
    plain, scaled = (edm.lyapunov(RICKER * each, as_published=as_published, E=1) for each in (1, unit))
    assert (scaled.exponent, scaled.lower) == pytest.approx((plain.exponent, plain.lower))


@both_recipes
def test_absent_dates_are_gaps_and_settings_give_the_same_fit(as_published):
    blank = RICKER.mask(RICKER.index.isin([30, 31, 77]))
    table = pd.DataFrame({"when": MONTHS, "N": blank.to_numpy()}).dropna()
    result = edm.lyapunov(table, time="when", as_published=as_published, tau=1)
    assert result.chaotic and result.table.index.equals(MONTHS)
    assert result.table["local"].iloc[[29, 30, 76]].isna().all()
    again = edm.lyapunov(blank, as_published=as_published, **result.settings)
    assert again.exponent == pytest.approx(result.exponent)


@both_recipes
def test_zeros_and_negative_values(as_published):
    counts = (RICKER * 10).round()
    result = edm.lyapunov(counts, as_published=as_published, form="log", E=1)
    lifted = edm.lyapunov(counts + 1, as_published=as_published, form="log", E=1)
    assert said(result, "1 was added") and result.exponent == pytest.approx(lifted.exponent)
    below = edm.lyapunov(RICKER - 1, as_published=as_published, E=1)
    assert below.chaotic and below.settings["form"] == "change"


def test_short_series_pool_into_one_rule():
    jars = pd.concat({i: edm.data.ricker(8, x0=0.1 + i / 15) for i in range(20)}, names=["jar"])
    result = edm.lyapunov(jars, group="jar")
    truth = np.log(np.abs(1 - 3 * jars.drop(8, level=1))).groupby("jar").mean()
    assert result.chaotic and (result.by_group["states"] == 7).all()
    assert result.by_group["exponent"].to_numpy() == pytest.approx(truth, abs=1e-3)


def test_unlike_and_unused_groups_are_noted():
    sites = pd.concat(
        {"a": RICKER.iloc[:60], "b": 100 * RICKER.iloc[60:], "c": RICKER.iloc[:1]}, names=["site"]
    )
    assert said(edm.lyapunov(sites, group="site", E=1), "scale='group'")
    scaled = edm.lyapunov(sites, group="site", scale="group", E=1)
    assert scaled.chaotic and said(scaled, "1 of the groups") and not said(scaled, "scale='group'")


def test_the_seed_moves_only_the_spread():
    one, same, other = (edm.lyapunov(RICKER, rng=seed) for seed in (1, 1, 2))
    assert one.spread == same.spread != other.spread and one.exponent == other.exponent


@both_recipes
def test_no_chaos_is_never_called_stable(as_published):
    result = edm.lyapunov(edm.data.ricker(50, r=1.5, noise=0.2), as_published=as_published)
    scene, text = overview(result), " ".join(repr(result).split())
    assert not result.chaotic and "does not rule chaos out" in text
    assert "stab" not in " ".join([text, scene.alt, scene.caption, *(each.title for each in scene.panels)])
    assert ("sampling spread" in text) == (result.spread is not None) == (not as_published)


@pytest.mark.parametrize(("r", "noise", "parting"), [(3, 0, True), (1.6, 0.15, False)])
def test_the_twins_part_or_close_as_the_exponent_says(r, noise, parting):
    result = edm.lyapunov(edm.data.ricker(80, r=r, noise=noise))
    twins, record, *_ = overview(result).panels
    (lines,) = [mark for mark in twins.marks if mark.kind == "line" and mark.role != "data"]
    widths = np.ptp(lines.y.reshape(14, -1)[:, :-1], axis=0)
    assert (widths[-1] > widths[0]) == parting
    assert np.log(widths[-1] / widths[0]) / (len(widths) - 1) == pytest.approx(result.exponent, abs=0.1)
    assert len(record["third"].x) == (result.table["local"] > 0).sum()


@both_recipes
def test_field_data_can_be_drawn(as_published):
    counts = (RICKER * 5).round().set_axis(MONTHS)[MONTHS.month > 2]
    sites = pd.concat({"north": counts[:50], "south": counts[50:]}, names=["site"])
    result = edm.lyapunov(sites, group="site", as_published=as_published, E=2, tau=1)
    assert len(edm.plot(result, panels="all").axes) == 4
    record = overview(result).panels[1]
    assert len(record["third"].x) == (result.table["local"] > 0).sum()


@pytest.mark.parametrize(
    ("series", "options", "phrase"),
    [
        (RICKER.iloc[:10], {}, "too short"),
        (RICKER.iloc[:10], {"as_published": True}, "too short"),
        (RICKER.mask(RICKER.index % 4 == 0), {"as_published": True, "E": 1}, "long run with no gap"),
        (RICKER, {"tau": 200}, "lower E or tau"),
        (RICKER, {"E": 10**6}, "limited to 20"),
        (RICKER, {"period": 60}, "three cycles"),
        (RICKER, {"form": "logs"}, "Did you mean 'log'"),
        (RICKER - 1, {"form": "log"}, "negative values"),
        (RICKER, {"as_published": "yes"}, "as_published"),
        (np.ones(50), {}, "constant"),
        (np.arange(5001), {}, "limited to 5,000"),
    ],
)
def test_refusals_name_the_cause(series, options, phrase):
    with pytest.raises(edm.DataError, match=phrase):
        edm.lyapunov(series, **options)
