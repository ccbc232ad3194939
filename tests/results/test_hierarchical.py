"""The hierarchical GP, against GPEDM, a textbook loop, the plain GP, and attempts to make it see its answers."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.core.fast.hyper import Pooling
from edmviz.core.kernel import Prior, kinship, log_posterior
from edmviz.core.model import Method, Model
from edmviz.exercises.pooling import weather_ponds
from edmviz.show.render import plotly

pytestmark = pytest.mark.filterwarnings("ignore::edmviz.DataWarning")
FIXED = {"phi": [0.8, 0.2], "signal": 1.3, "noise": 0.07, "similarity": 0.6}
ONE_OUT, TIME_OUT = edm.LeaveOneOut("self", groups="own"), edm.LeaveOneOut("self")
APART = [edm.Forward(2012), edm.KFold(3), edm.Split(library=(2000, 2013), predict=(2014, 2022))]


def sites(gap=True):
    """Three sites of different size and length. One starts late, and one has a gap."""
    series = {}
    for i, (name, first, T) in enumerate([("a", 2000, 24), ("b", 2002, 16), ("late", 2013, 11)]):
        values = 10**i * edm.data.ricker(T, r=2.4 + 0.2 * i, noise=0.15, rng=i).to_numpy()
        series[name] = pd.Series(values, pd.RangeIndex(first, first + T, name="year"), name="N")
    table = pd.concat(series, names=["site"])
    return table.drop(("a", 2007)) if gap else table


def embedded(table=None, **options):
    return edm.embed(
        sites() if table is None else table, group="site", **{"E": 2, "scale": "group"} | options
    )


@cache
def fitted():
    return edm.gp(embedded(transform="log"), hierarchical=True)


def shrimp(zones):
    return edm.embed(zones, target="cpue", group="zone", E=5, transform="log", scale="group")


def matches_gpedm(fit, phi, noise, signal, similarity, inside, outside):
    for found, printed in zip(fit.phi, phi, strict=True):
        assert found == (pytest.approx(printed, rel=0.02) if printed else pytest.approx(0, abs=0.001))
    assert (fit.noise, fit.signal) == pytest.approx((noise, signal), rel=0.02)
    assert fit.similarity == pytest.approx(similarity, abs=0.005)
    assert fit.r_squared["pooled"] == pytest.approx(outside, abs=0.001)
    seen = type(fit)(fit.space, edm.LeaveOneOut("none"), fit.method)
    assert seen.r_squared["pooled"] == pytest.approx(inside, abs=0.001)


def test_gpedm_on_two_theta_logistic_populations(reference):
    import rdata

    table = rdata.read_rda(reference / "gpedm" / "thetalog2pop.rda")["thetalog2pop"]
    space = edm.embed(table, target="Abundance", time="Time", group="Population", E=3, scale="group")
    fit = edm.gp(space, hierarchical=True, cv=ONE_OUT)
    matches_gpedm(fit, [0.5317, 0, 0], 0.012223, 2.5273, 0.3273, 0.9934, 0.9912)
    curve = fit.responses.table.iloc[[0, 12, 24]]
    np.testing.assert_allclose(curve["value"], [-0.014, 0.849, 1.713], atol=0.001)
    np.testing.assert_allclose(curve["predicted"], [-0.041, 1.379, 0.023], atol=0.001)


def test_gpedm_on_the_shrimp_zones(authors_data):
    zones = edm.data.shrimp_zones()
    assert zones.groupby("zone").size().tolist() == [33] * 9 and zones.index.name == "year"
    free, same, apart = (
        edm.gp(shrimp(zones), hierarchical=True, similarity=rho, cv=TIME_OUT)
        for rho in (None, 0.9999, 0.0001)
    )
    matches_gpedm(free, [0.13, 0, 0.0613, 0.1778, 0.0377], 0.6467, 0.2658, 0.917, 0.6194, 0.5533)
    assert free.r_squared["within groups"] == pytest.approx(0.27, abs=0.005)
    matches_gpedm(same, [0.067, 0.0012, 0.0259, 0.1073, 0.0202], 0.6568, 0.5214, 0.9999, 0.6028, 0.5556)
    assert apart.r_squared["pooled"] == pytest.approx(0.5287, abs=0.001)


def test_refitted_forward_pooling_beats_separate_fits_which_beat_the_zone_mean(authors_data):
    zones, errors = edm.data.shrimp_zones(), []
    for year in range(2010, 2020):
        past = zones[zones.index < year]
        pooled = edm.gp(shrimp(past), hierarchical=True).forecast()["predicted"]
        for zone, cpue in past.groupby("zone")["cpue"]:
            alone = edm.gp(edm.embed(cpue, E=5, transform="log")).forecast()["predicted"].item()
            observed = zones[zones["zone"] == zone].loc[year, "cpue"]
            errors.append(np.r_[np.log([pooled[zone, year], alone]), np.log(cpue).mean()] - np.log(observed))
    hierarchical, separate, mean = np.sqrt(np.mean(np.square(errors), axis=0))
    assert hierarchical < separate < mean
    assert (hierarchical, mean) == pytest.approx((0.529, 0.698), abs=0.001)


@pytest.mark.parametrize("cv", [ONE_OUT, TIME_OUT], ids=str)
def test_held_out_predictions_equal_a_textbook_loop(cv):
    N = sites(gap=False)
    lags = pd.concat([N.groupby("site").shift(lag) for lag in (1, 2, 0)], axis=1, keys=range(3))
    centre, size = (lags.groupby("site").transform(how) for how in ("mean", "std"))
    rows = ((lags - centre) / size).dropna()
    X, y = rows[[0, 1]].to_numpy(), rows[2].to_numpy()
    site, year = (rows.index.get_level_values(level).to_numpy() for level in (0, 1))
    K = 1.3 * np.exp(-((X[:, None] - X) ** 2) @ FIXED["phi"]) * np.where(site[:, None] == site, 1, 0.6)
    fit = edm.gp(embedded(N), hierarchical=True, cv=cv, **FIXED)
    for i, time in enumerate(rows.index):
        keep = year != year[i] if cv is TIME_OUT else np.arange(len(y)) != i
        weights = np.linalg.solve(K[np.ix_(keep, keep)] + 0.07 * np.eye(keep.sum()), K[i, keep])
        mean = centre[2][time] + size[2][time] * weights @ y[keep]
        assert fit.table["predicted"][time] == pytest.approx(mean)
        assert fit.sd[time] == pytest.approx(np.sqrt(1.37 - weights @ K[i, keep]))


@pytest.mark.parametrize("similarity", [None, 0, 0.4])
def test_the_objective_and_its_gradient(similarity):
    rng = np.random.default_rng(0)
    X, y, group = rng.normal(size=(12, 2)), rng.normal(size=12), rng.integers(3, size=12)
    pooling, free = Pooling(X, y, group, Prior(), similarity), rng.normal(size=4 + (similarity is None))

    def plain(free):
        hyper, rho = pooling.settings(free)
        prior = np.log(rho * (1 - rho)) if similarity is None else 0
        return -log_posterior(hyper, Prior(), X, y, kinship(group, group, rho)) - prior

    value, gradient = pooling(free)
    assert value == pytest.approx(plain(free))
    slopes = [(plain(free + step) - plain(free - step)) / 2e-6 for step in 1e-6 * np.eye(len(free))]
    np.testing.assert_allclose(gradient, slopes, atol=1e-6)


@pytest.mark.parametrize("cv", [edm.LeaveOneOut(), edm.Forward()], ids=str)
def test_identical_dynamics_on_one_scale_are_the_plain_gp(cv):
    space = embedded(transform="log", scale=False)
    same, plain = edm.gp(space, hierarchical=True, similarity=1, cv=cv), edm.gp(space, cv=cv)
    pd.testing.assert_frame_equal(same.table, plain.table)
    pd.testing.assert_frame_equal(same.forecast(2), plain.forecast(2))
    assert same.aic == pytest.approx(plain.aic)


def test_independent_groups_ignore_each_other():
    changed = sites()
    changed["b"] = changed["b"].to_numpy()[::-1]
    for similarity, same in ((0, True), (0.5, False)):
        one, other = (
            edm.gp(embedded(table), hierarchical=True, **FIXED | {"similarity": similarity}).table.loc["a"]
            for table in (sites(), changed)
        )
        assert np.allclose(one, other) == same


def test_names_order_and_units_of_the_groups_change_nothing():
    table = sites()
    table["b"] = table["b"].to_numpy() * 1e6 + 5
    one = edm.gp(embedded(), hierarchical=True)
    other = edm.gp(embedded(table.rename({"a": "z"}).sort_index()), hierarchical=True)
    assert other.similarity == pytest.approx(one.similarity, abs=1e-3)
    np.testing.assert_allclose(other.table.loc["z"], one.table.loc["a"], rtol=1e-3)


@pytest.mark.parametrize("rng", range(3))
def test_similarity_tells_one_rule_from_two(rng):
    def found(other):
        both = pd.concat({"a": edm.data.ricker(30, noise=0.1, rng=rng), "b": other}, names=["site"])
        return edm.gp(embedded(both.rename("N"), E=1, scale=False), hierarchical=True).similarity

    assert found(edm.data.ricker(30, noise=0.1, rng=rng + 9)) > 0.9
    assert found(1 + 0.5 * edm.data.linear(30, rng=rng)) < 0.7


@pytest.mark.parametrize("transform", ["log", "log_diff"])
@pytest.mark.parametrize("year", [2013, 2018, 2022])
def test_forward_sees_no_later_value_in_any_group(transform, year):
    def predicted(table):
        fit = edm.gp(embedded(table, transform=transform), hierarchical=True, cv=APART[0], starts=1)
        return fit.table["predicted"].loc[lambda found: found.index.get_level_values(1) <= year]

    changed = sites()
    later = changed.index.get_level_values("year") >= year
    changed[later] *= np.random.default_rng(0).uniform(2, 9, later.sum())
    before = predicted(sites())
    assert len(before) and ("late" in before) == (year > 2013)
    pd.testing.assert_series_equal(predicted(changed), before, rtol=1e-12)


@pytest.mark.parametrize("scale", ["group", False])
@pytest.mark.parametrize("cv", [edm.LeaveOneOut(), ONE_OUT, *APART], ids=str)
def test_a_trace_equals_the_table(cv, scale):
    fit = edm.gp(embedded(transform="log", scale=scale), hierarchical=True, cv=cv, **FIXED)
    for (site, year), predicted in fit.table["predicted"].iloc[::3].items():
        trace = fit.trace((site, year - 1))
        assert (trace.predicted, trace.sd) == pytest.approx((predicted, fit.sd[site, year]))
        discount = [1 if other == site else 0.6 for other, _ in trace.neighbours]
        np.testing.assert_allclose(trace.closeness, discount * np.exp(-(trace.distances**2)), atol=1e-12)


def test_the_fast_path_equals_retraining_for_each_row():
    fit = edm.gp(embedded(), hierarchical=True, cv=APART[2], **FIXED)
    np.testing.assert_allclose(fit.predictions, Method.held_out(fit.method, fit.library))


@pytest.mark.parametrize("transform", ["log", "log_diff"])
def test_each_group_has_a_model_that_makes_its_forecast(transform):
    fit = edm.gp(embedded(transform=transform), hierarchical=True)
    space, forecast = fit.space, fit.forecast(2)
    assert forecast.index.tolist()[::2] == [("a", 2024), ("b", 2018), ("late", 2024)]
    assert ((forecast["lower"] < forecast["predicted"]) & (forecast["predicted"] < forecast["upper"])).all()
    for group, span in enumerate(space.timeline.spans()):
        last, states = np.array([span.stop - 1]), space.X[space.usable][:5]
        for step, each in enumerate([fit, fit.ahead(2)]):
            found = each.space.restore(each.model_for(group).predict(space.X[last]), last)
            assert found.item() == pytest.approx(forecast["predicted"].iloc[2 * group + step])
        model = fit.model_for(group)
        np.testing.assert_allclose(model.jacobian(states), Model.jacobian(model, states), atol=1e-6)


def test_the_model_without_a_group_is_the_shared_map():
    space = embedded(scale=False, transform="log")
    states = space.X[space.usable]
    apart, same = (edm.gp(space, hierarchical=True, **FIXED | {"similarity": rho}) for rho in (0, 1))
    np.testing.assert_allclose(apart.model.predict(states), space.y[space.usable].mean())
    np.testing.assert_allclose(same.model.predict(states), same.model_for(1).predict(states))


def test_r_squared_is_of_the_logs():
    observed, predicted = np.log(fitted().table).T.to_numpy()
    means = np.log(fitted().table["observed"]).groupby("site").transform("mean")
    totals = np.array([observed.var(), np.mean((observed - means) ** 2)])
    np.testing.assert_allclose(fitted().r_squared, 1 - np.mean((observed - predicted) ** 2) / totals)


def test_the_summary_doubts_a_similarity_that_comes_from_shared_weather():
    space = edm.embed(weather_ponds(), target="N", group="pond", E=3)
    fit = edm.gp(space, hierarchical=True)
    assert fit.similarity > 0.9 and "says little" in " ".join(repr(fit).split())
    assert "says little" not in " ".join(repr(fitted()).split())


def test_responses_are_in_each_groups_own_units():
    table = fitted().responses.table
    assert table.groupby(["group", "coordinate"]).size().tolist() == [25] * 6
    for site, curve in table[table["coordinate"] == "N(t)"].groupby("group"):
        logs = np.log(sites()[site])
        ends = [logs.min() - 0.01 * np.ptp(logs), logs.max() + 0.01 * np.ptp(logs)]
        np.testing.assert_allclose(np.log(curve["value"].iloc[[0, -1]]), ends)
        assert logs.min() < np.log(curve["predicted"]).mean() < logs.max()
        assert ((curve["lower"] < curve["predicted"]) & (curve["predicted"] < curve["upper"])).all()


def test_a_response_recovers_each_groups_slope_on_a_driver():
    rng, parts = np.random.default_rng(0), {}
    for site, slope in (("up", 2), ("down", -1)):
        warmth = rng.normal(15, 2, 30)
        parts[site] = pd.DataFrame(
            {"sst": warmth, "N": 50 + slope * np.roll(warmth, 1) + rng.normal(0, 0.1, 30)}
        )
    space = embedded(pd.concat(parts, names=["site"]), E=None, target="N", lags={"sst": [0]})
    curves = edm.gp(space, hierarchical=True).responses.table.groupby("group")
    slopes = {site: np.polyfit(curve["value"], curve["predicted"], 1)[0] for site, curve in curves}
    assert slopes == pytest.approx({"up": 2, "down": -1}, rel=0.05)


def test_the_explanation_adds_up():
    explanation = edm.explain(fitted(), t=("b", 2010))
    steps = {equation.name: equation.lines for equation in explanation.equations}
    _, total, answer = steps["Prediction"][0].replace("−", "-").replace("×", "*").split(" = ")
    assert eval(total) == pytest.approx(float(answer), abs=2e-3)
    assert "e−1" not in steps["Prediction"][0] and "similarity" in explanation.words


def awkward():
    """Monthly counts with zeros, beside a constant site and one too short to take part."""
    months, rng = pd.date_range("2020-01-01", periods=40, freq="MS", name="month"), np.random.default_rng(0)
    series = {name: pd.Series(rng.poisson(2, 40), months) for name in ("<b>", "$x$")}
    series |= {"flat": pd.Series(3, months[5:]), "stub": pd.Series([1, 4], months[-2:])}
    return pd.concat(series, names=["site"]).rename("N")


@pytest.mark.parametrize(
    "options",
    [
        {"transform": "log1p"},
        {"transform": "diff", "scale": False},
        {"transform": "forward_diff", "E": 1, "horizon": 2},
    ],
    ids=str,
)
def test_awkward_data_can_be_fitted_forecast_and_shown(options):
    fit = edm.gp(embedded(awkward(), **options), hierarchical=True, cv=edm.Forward(), starts=1)
    assert any("Nothing is learnt from stub" in note for note in fit.notes)
    numbers = [fit.table, fit.forecast(), fit.r_squared, fit.responses.table.iloc[:, 2:]]
    assert all(np.isfinite(each.to_numpy()).all() for each in numbers)
    assert "nan" not in f"{fit} {fit.responses} {edm.explain(fit)}".lower().split()
    explorer = edm.explore(fit)
    explorer.clicked(int(np.flatnonzero(fit.space.usable)[-1]))
    assert explorer.settings["group"] == fit.space.timeline.label(np.flatnonzero(fit.space.usable)[-1])[0]
    assert not explorer.set(similarity=0).message.value and plotly.figure(explorer.current)
    picture = edm.plot(fit.responses, group="flat")
    assert picture.alt.endswith("with a band for flat.") and picture.png().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"similarity": 1.2}, "from 0 to 1"),
        ({"similarity": "high"}, "similarity must be"),
        ({"similarity": 1, "hierarchical": False}, "Add hierarchical=True"),
        ({"hierarchical": "yes"}, "Choose from True and False"),
        (FIXED | {"similarity": None}, "give similarity too"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(edm.DataError, match=message):
        edm.gp(embedded(), **{"hierarchical": True} | options)


def test_bad_data():
    with pytest.raises(edm.DataError, match="group="):
        edm.gp(edm.embed(edm.data.lynx(), E=2), hierarchical=True)
    with pytest.raises(edm.DataError, match=r"two groups or more, and only a "):
        edm.gp(embedded(sites().iloc[:25]), hierarchical=True)
    with pytest.raises(edm.DataError, match="limited to 2,000 rows"):
        long = pd.concat({site: edm.data.linear(1100, rng=site) for site in (1, 2)}, names=["site"])
        edm.gp(embedded(long), hierarchical=True)
    with pytest.raises(edm.DataError, match="no group 'c'"):
        edm.plot(fitted().responses, group="c")
