"""A network is `ccm` for every pair, with an allowance for their number."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import scipy
import webs

import edmviz as edm
from edmviz.core.fast.neighbours import nearest
from edmviz.inputs.cv import library_of
from edmviz.show.topics.network.picture import overview
from edmviz.studies import repeat
from edmviz.studies.network import neighbours
from edmviz.studies.network.adjust import adjusted_p
from edmviz.studies.network.links import Link
from edmviz.studies.network.result import go_betweens, tabulate

POND = edm.data.food_web()
POND_LINKS = {("algae", "daphnia"), ("algae", "snails"), ("daphnia", "perch"), ("perch", "mayflies")}


def random(seed=0):
    return np.random.default_rng(seed)


def late_counts():
    """Two series that start late together, so that as a pair they have a timeline of their own."""
    table = webs.counts(random(), 4, 60)
    table.iloc[:7, 1:] = np.nan
    return table


def every_other_month():
    table = webs.seasons(random(), 4, 120)
    table.iloc[1::2, 1:] = np.nan
    return table


def gappy_sites():
    table = webs.sites(random(), 3, 120, webs.counts).reset_index()
    table.loc[table["site"] == "b", ["s0", "s1"]] = np.nan
    table.loc[[3, 70], "s2"] = np.nan
    return table


MAPS = webs.maps(random(), 3, 60)
CASES = {
    "E chosen": (MAPS, {}),
    "tau chosen, at a lag": (MAPS, {"E": [2, 3], "tau": None, "lag": 2}),
    "long": (webs.with_gaps(random(), webs.maps(random(), 3, 400).round(1)), {"E": 3}),
    "zeros": (webs.counts(random(), 3, 60), {"E": 2, "transform": "log1p"}),
    "zeros and gaps": (webs.with_gaps(random(), webs.counts(random(), 3, 80)), {"E": [1, 2, 3]}),
    "a late start": (late_counts(), {"E": 2}),
    "ties by time": (late_counts(), {"E": 2, "ties": "time"}),
    "seasons": (webs.seasons(random(), 3, 60).reset_index(), {"E": 2, "remove": ["season", "trend"]}),
    "two steps": (every_other_month(), {"E": 1, "remove": "season"}),
    "sites": (gappy_sites(), {"E": 2, "time": "year", "group": "site", "scale": "group"}),
    "differences": (MAPS, {"E": 2, "transform": "log_diff", "cv": edm.LeaveOneOut("strict")}),
    "a transform each": (MAPS, {"E": 2, "transform": {"s0": "forward_diff", "s1": "log"}}),
    "folds": (webs.gappy(random(), 3, 80), {"E": 2, "cv": edm.KFold(3)}),
    "forward": (
        webs.trends(random(), 3, 60),
        {"E": 2, "cv": edm.Forward(), "remove": "trend", "scale": True},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_each_pair_has_the_skill_that_ccm_gives_it(case):
    data, options = CASES[case]
    tables = [edm.network(data, n=n, rng=0, **options).table for n in (0, 19)]
    for cause, effect in tables[0].index:
        alone = edm.ccm(data, cause=cause, effect=effect, n=0, samples=1, **options)
        for row in (table.loc[cause, effect] for table in tables):
            assert (row["rho"], row["E"], row["tau"]) == (
                pytest.approx(alone.rho, abs=1e-10),
                alone.E,
                alone.tau,
            )
        assert alone.lags[tables[1].loc[(cause, effect), "lag"]] == pytest.approx(alone.lags.max(), abs=1e-10)


@pytest.mark.parametrize("seed", range(8))
def test_shortlists_give_the_neighbours_of_a_fresh_search(seed):
    rng = random(seed)
    data = webs.with_gaps(rng, webs.red_noise(rng, 2, 150).round(seed % 3))
    space = edm.embed(data, target="s0", lags={"s1": range(1 + seed % 4)}, horizon=0)
    library = library_of(
        space, [edm.LeaveOneOut(), edm.LeaveOneOut(5), edm.KFold(3), edm.Forward()][seed // 2]
    )
    rows, apart = neighbours.Shortlists(0.9).nearest(library, space.E + 1)
    np.testing.assert_array_equal(rows, nearest(library, space.E + 1)[0])
    np.testing.assert_allclose(apart, nearest(library, space.E + 1)[1], atol=1e-12)


@pytest.mark.parametrize("n", [0, 19])
def test_each_series_is_searched_once_whatever_the_gaps(n, monkeypatch):
    searched, tree = [], scipy.spatial.KDTree
    monkeypatch.setattr(scipy.spatial, "KDTree", lambda points: searched.append(points) or tree(points))
    edm.network(webs.gappy(random(), 5, 100), E=2, n=n, rng=0)
    assert len(searched) == 5


def test_rho_matches_kedm():
    kedm = pytest.importorskip("kedm", reason="needs the bench extra")
    ours = edm.network(POND, E=3, n=0).matrix.to_numpy()
    theirs = kedm.xmap(POND.to_numpy(), [3] * 6).T
    assert np.nanmax(np.abs(ours - theirs)) < 1e-3


def test_the_pond_is_recovered_with_the_verdicts_of_ccm():
    net = edm.network(POND, E=2, n=199, rng=0)
    assert set(net.pairs("supported")) == POND_LINKS
    assert net.table.index.names == ["cause", "effect"]
    assert (net.table["p_adjusted"] >= net.table["p_value"]).all()
    assert net.matrix.loc["algae", "snails"] == net.table.loc[("algae", "snails"), "rho"]
    assert "may be indirect" in repr(net)
    for (cause, effect), row in net.table.query("p_value < 0.2").iterrows():
        alone = edm.ccm(POND, cause=cause, effect=effect, E=2, n=199, rng=1)
        assert row["p_value"] == pytest.approx(alone.p_value, abs=0.12)
        if row["p_adjusted"] <= 0.025:
            assert row["evidence"] == alone.evidence


@pytest.mark.parametrize(
    ("beaten_by", "n", "evidence"),
    [
        (0, 19, "supported"),
        (4, 199, "supported"),
        (5, 199, "doubtful"),
        (9, 199, "doubtful"),
        (10, 199, "unsupported"),
    ],
)
def test_the_adjusted_p_settles_the_verdict(beaten_by, n, evidence):
    null = np.linspace(-0.5, 0.5, n)
    link = Link(null[-1 - beaten_by] + 1e-4, 2, 1, 0, null, "supported", "")
    table, _ = tabulate({("a", "b"): link})
    assert table[["p_adjusted", "evidence"]].iloc[0].tolist() == [(beaten_by + 1) / (n + 1), evidence]


def test_lag_says_when():
    pair = edm.data.coupled(200)
    table = edm.network(pair.assign(y=pair["y"].shift(2)), E=2, n=19, rng=0).table
    assert table.loc[("x", "y"), "lag"] == 3


def test_the_adjustment_matches_a_loop():
    rng = random()
    rho, null = rng.uniform(0, 0.5, 7), rng.normal(0, 0.1, (49, 7)) * rng.uniform(0.5, 2, 7)
    z = np.arctanh(np.vstack([rho, null]))
    z = (z - z.mean(axis=0)) / z.std(axis=0)
    left, expected, worst = list(range(7)), {}, 0
    while left:
        best = max(left, key=lambda pair: z[0, pair])
        worst = expected[best] = max(worst, sum(max(draw[left]) >= z[0, best] for draw in z) / 50)
        left.remove(best)
    np.testing.assert_allclose(adjusted_p(rho, null), [expected[pair] for pair in range(7)])


def test_the_adjustment_holds_its_level_and_strong_links_cost_no_power():
    rng, spread = random(), np.geomspace(0.02, 0.2, 90)
    draws = np.tanh(rng.normal(0, spread, (500, 100, 90)))
    assert 0.025 < np.mean([adjusted_p(each[0], each[1:]).min() <= 0.05 for each in draws]) < 0.075
    null, rho = np.tanh(rng.normal(0, spread, (1000, 90))), np.zeros(90)
    rho[0] = 4 * spread[0]
    alone = adjusted_p(rho, null)[0]
    rho[50:] = 0.99
    assert adjusted_p(rho, null)[0] <= alone <= 0.05


def test_a_pure_season_is_untestable_as_a_cause():
    data = webs.seasons(random(), 2, 96).assign(daylight=np.sin(np.arange(96) * np.pi / 6))
    net = edm.network(data, E=2, n=39, rng=0)
    assert net.pairs("untestable") == [("daylight", "s0"), ("daylight", "s1")]
    assert "nothing but its season" in net.reasons["daylight", "s0"]


def test_go_betweens():
    assert go_betweens([("a", "b"), ("b", "c"), ("a", "c"), ("c", "a"), ("a", "d")]) == {("a", "c"): ["b"]}


@pytest.mark.parametrize("n", [0, 19])
def test_series_that_never_overlap_are_named_and_the_rest_go_on(n):
    data = webs.maps(random(), 3, 100).assign(observer="me")
    data.loc[50:, "s0"], data.loc[:55, "s1"] = np.nan, np.nan
    with pytest.warns(edm.DataWarning):
        net = edm.network(data, E=2, n=n, rng=0)
    assert net.table.index[net.table["rho"].isna()].tolist() == [("s0", "s1"), ("s1", "s0")]
    assert "'observer'" in net.notes[0] and "s0 → s1 and s1 → s0" in net.notes[1]
    assert "nan" not in repr(net).lower()
    scene = overview(net)
    assert np.argwhere(~np.isnan(scene.panels[-1]["rho"].values)).tolist() == [[0, 2], [1, 2], [2, 0], [2, 1]]
    assert scene.caption.endswith("A blank pair could not be cross-mapped.")
    assert edm.plot(net).alt == scene.alt


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (POND["algae"], {}, "two or more columns"),
        (POND, {"columns": ["algae", "pike"]}, "no column 'pike'"),
        (POND.assign(pike=0), {}, "'pike' is constant"),
        (POND.assign(pike=-POND["perch"]), {"transform": "log"}, "'pike' is negative"),
        (POND, {"E": 0}, "E must be"),
        (POND.head(4), {"E": 3}, "too short"),
        (POND, {"n": 10**7}, "n is limited"),
        (POND, {"null": "fase"}, "Did you mean 'phase'"),
        (POND, {"cv": 4}, "cv must be"),
        (POND, {"target": "algae"}, "sets target itself"),
        (POND, {"executor": 4}, "executor must be"),
        (random().normal(size=(20, 501)), {}, "limited to 500 series"),
    ],
)
def test_mistakes_are_named(data, options, message):
    with pytest.raises(edm.DataError, match=message):
        edm.network(data, **{"n": 19} | options)


@pytest.mark.parametrize("n", [0, 19])
def test_an_executor_changes_no_number(n):
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    data, options = webs.gappy(random(), 3, 80), {"E": [2, 5], "n": n, "rng": 0}
    with (
        distributed.LocalCluster(n_workers=1, dashboard_address=None, host="127.0.0.1") as cluster,
        distributed.Client(cluster) as client,
        ThreadPoolExecutor(2) as threads,
    ):
        tables = [
            edm.network(data, executor=each, **options).table
            for each in (None, threads, client.get_executor())
        ]
    for table in tables[1:]:
        pd.testing.assert_frame_equal(table, tables[0], check_exact=True)


def test_a_slow_network_shows_its_progress(monkeypatch, capsys):
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    monkeypatch.setattr(repeat, "PATIENCE", 0)
    edm.network(MAPS, E=2, n=19, rng=0)
    assert "causes" in capsys.readouterr().err


def test_the_picture_draws_each_link_from_its_cause_to_its_effect():
    net = edm.network(POND, E=2, n=99, rng=0)
    graph, matrix = overview(net).panels
    np.testing.assert_array_equal(matrix["rho"].values, net.matrix)
    nodes = graph["series"]

    def series_at(x, y):
        return nodes.text[np.hypot(nodes.x - x, nodes.y - y).argmin()]

    lines = [mark for mark in graph.marks if mark.key == "supported"]
    heads = [mark for mark in graph.marks if mark.key == "supported head"]
    drawn = {
        (series_at(line.x[0], line.y[0]), series_at(head.x[0, 1], head.y[0, 1]))
        for line, head in zip(lines, heads, strict=True)
    }
    assert drawn == POND_LINKS


@pytest.mark.parametrize(("series", "n"), [*itertools.product([2, 7], [0, 19]), (50, 0)])
def test_no_name_is_cut_off_or_lies_on_another(series, n):
    data = webs.maps(random(), series, 30).add_prefix("Pseudocalanus $elongatus$ ")
    figure = edm.plot(edm.network(data, E=2, n=n, rng=0))
    figure.draw_without_rendering()
    for ax in figure.axes:
        texts = [*ax.texts, *ax.get_xticklabels(), *ax.get_yticklabels()]
        boxes = [text.get_window_extent().padded(-1) for text in texts if text.get_text()]
        assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.get_points())
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
