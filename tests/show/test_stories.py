"""The stories' numbers, on their own data and on the reader's. test_story_player.py has the browser's part."""

import io
import re
import warnings
from functools import cache

import field_series
import numpy as np
import pandas as pd
import pytest
from PIL import Image

import edmviz as edm
from edmviz.show.player import frames
from edmviz.show.player.axes import Strip, unit
from edmviz.show.player.script import Beat, Dial, Script, Shot
from edmviz.show.player.shapes import WHOLE, Panel, Scale
from edmviz.show.player.story import Story
from edmviz.show.player.words import plain
from edmviz.show.theme import BLUE
from edmviz.show.topics.ccm.story import plankton_and_cod
from edmviz.show.topics.cobweb import story as cobweb
from edmviz.show.topics.library import story as library
from edmviz.show.topics.msy import story as msy


@cache
def told(name):
    return getattr(edm.stories, name)()


def at_end(story, beat, **stops):
    """The last shot of a beat, and the dials as it leaves them or as given."""
    cue, dials = [cue for cue in story.reel.cues if cue.beat == beat][-1], story.reel.script.dials
    return cue, cue.end | {name: list(dials[name].stops).index(stop) for name, stop in stops.items()}


def maths(story, beat, **stops):
    positions = at_end(story, beat, **stops)[1]
    return " | ".join(plain(line.nearest(positions)[0]) for line in story.reel.maths[beat])


def numbers_in(text):
    return [
        float(found.replace(",", "").replace("−", "-")) for found in re.findall(r"−?\d[\d,]*\.?\d*", text)
    ]


def drawn(story, beat, key, kind, **stops):
    """The pixels of one shape."""
    picture = frames.picture_of(story.reel, *at_end(story, beat, **stops))
    (item,) = (item for item in picture.values() if (item.shape.key, item.shape.kind) == (key, kind))
    return item.drawn()[:, :2]


@pytest.mark.parametrize("name", edm.stories.__all__)
def test_each_is_one_small_piece_with_a_still(name, tmp_path):
    story = told(name)
    path = story.save(tmp_path / "story.html")
    page, (data, metadata) = path.read_text(encoding="utf-8"), story._repr_mimebundle_()
    assert path.stat().st_size < 1e6
    assert data["text/html"] in page
    assert re.findall(r"https?://[^\"\\]*", page) == ["http://www.w3.org/2000/svg"]
    assert len(metadata["image/png"]["alt"]) > 60
    assert len(Image.open(io.BytesIO(data["image/png"])).getcolors()) > 20
    assert story.notes
    for beat in story.reel.script.beats:
        assert beat.maths


def test_the_pins_heights_are_the_points_coordinates():
    lynx = edm.data.lynx()
    story = edm.animate(lynx, tau=2, transform="log")
    for year in (1830, 1866, 1934):
        t = year - 1821
        assert numbers_in(maths(story, 2, t=t).split("|")[1])[:3] == [year, lynx[year], lynx[year - 2]]
        blue, pink = (drawn(story, 2, f"pin {j}", "line", t=t) for j in (0, 1))
        across, (point,) = drawn(story, 2, "leg 1", "line", t=t), drawn(story, 2, "point", "dots", t=t)
        assert point == pytest.approx([across[1, 0], blue[1, 1]])
        assert across[1, 0] - across[0, 0] == pytest.approx(pink[0, 1] - pink[1, 1])


def test_each_gap_between_the_pins_reads_its_own_earlier_year():
    lynx = edm.data.lynx()
    story = edm.animate(lynx, tau=2, transform="log")
    gaps = story.reel.script.dials["fold"]
    assert gaps.texts == ["1 year", "2 years", "3 years", "4 years", "5 years"]
    for tau, fold in enumerate(gaps.stops, 1):
        shown = numbers_in(maths(story, 3, t=1866 - 1821, fold=fold).split("|")[1])
        assert shown == [1866, lynx[1866], lynx[1866 - tau], tau]


def test_a_series_forecasts_itself_from_its_past_alone():
    logs = np.log(edm.data.lynx().to_numpy())
    story, origin = edm.animate(edm.data.lynx(), tau=2, transform="log"), 1910 - 1821
    past = np.arange(2, origin - 10 + 1)
    apart = np.hypot(logs[past] - logs[origin], logs[past - 2] - logs[origin - 2])
    near, distances = past[np.argsort(apart)[:3]], np.sort(apart)[:3]
    expected = [np.average(logs[near + h], weights=np.exp(-distances / distances[0])) for h in range(1, 11)]
    series, forecast = (
        drawn(story, 4, "past", "line", origin=origin),
        drawn(story, 4, "forecast", "line", origin=origin),
    )
    to_logs = np.polyfit(series[:, 1], logs[origin - len(series) + 1 : origin + 1], 1)
    assert np.polyval(to_logs, forecast[1:, 1]) == pytest.approx(expected)


def test_neighbours_on_the_rebuilt_shape_huddle_on_the_true_one():
    story = told("attractor")
    everywhere, shares = drawn(story, 6, "orbit", "line"), []
    for t in range(20, 399, 7):
        here, near = (drawn(story, 6, key, "dots", t=t) for key in ("orbit now", "orbit near"))
        shares.append(
            np.linalg.norm(near - here, axis=1).mean() / np.linalg.norm(everywhere - here, axis=1).mean()
        )
    assert np.median(shares) < 0.25
    assert max(shares) < 1


def test_the_cobweb_follows_the_logistic_map():
    assert cobweb.run(0.3, 3.25) == pytest.approx(edm.data.logistic(31, r=3.25, x0=0.3))
    assert [cobweb.long_run(r) for r in (2.9, 3.25, 3.5, 3.55, 3.9)] == [
        "it settles down",
        "it repeats every 2 years",
        "it repeats every 4 years",
        "it repeats every 8 years",
        "chaos: never an exact repeat",
    ]
    assert numbers_in(maths(told("cobweb"), 0, start=0.5))[-1] == 0.725


def test_the_simplex_story_shows_the_fits_own_prediction():
    story, fit = told("simplex"), edm.simplex(edm.embed(edm.data.lynx(), E=2), cv=edm.Forward(1865))
    for year in (1870, 1904, 1927):
        trace = fit.trace(year)
        shown = numbers_in(maths(story, 6, focal=year - 1821).split("|")[1])
        assert shown[1:7:2] == pytest.approx(trace.weights, abs=0.005)
        assert shown[2:7:2] == pytest.approx(trace.outcomes)
        assert shown[7:] == pytest.approx([trace.predicted, trace.observed], rel=0.005)
    assert "holds 3 points" in maths(story, 3)
    (centre,), ring = drawn(story, 3, "flying 0", "dots")[:1], drawn(story, 3, "circle", "line")
    assert np.ptp(np.linalg.norm(ring - centre, axis=1)) < 1e-6  # The axes are equal.


def test_the_hidden_answer_changes_nothing_until_the_cover_lifts():
    def pictures(series):
        story = edm.animate(edm.simplex(edm.embed(series, E=2), cv=edm.Forward(1865)), t=1907)
        return [
            np.concatenate(
                [item.points for item in frames.picture_of(story.reel, *at_end(story, beat)).values()]
            )
            for beat in range(6)
        ]

    lynx, other = edm.data.lynx(), edm.data.lynx()
    other[1908] = 3000
    same = [
        np.array_equal(a, b, equal_nan=True) for a, b in zip(pictures(lynx), pictures(other), strict=True)
    ]
    assert same == [True] * 5 + [False]


def test_the_library_counts_are_equation_11_of_edwards():
    for E in library.DIMENSIONS:
        for t in library.FOCAL_TIMES:
            expected = None if t < E else 50 - 2 * (E + 1) if t <= 50 - E - 2 else t - E
            assert library.size(t, E) == expected
    assert maths(told("library"), 3, t=47, E=3).startswith("46 brackets − 1 focal − 1 with the answer = 44")


def test_the_smap_story_shows_the_fits_own_errors():
    story, space = told("smap"), edm.embed(edm.data.ricker(noise=0.1), E=1)
    for theta in (0, 2, 8):
        assert numbers_in(maths(story, 4, theta=theta))[0] == pytest.approx(
            edm.smap(space, theta=theta).skill.mae, rel=0.005
        )
    assert numbers_in(maths(story, 5, theta=20))[2] > 100  # The twin gains nothing.


def test_the_yield_curve_is_rickers_and_needs_hard_fishing():
    u = np.array(msy.RATES[:32])
    exact = u / (1 - u) * msy.K * (1 + np.log(1 - u) / msy.R)
    assert [msy.CATCHES[rate] for rate in u] == pytest.approx(exact)
    every_year, light_years = (msy.plausible(limit)[1].max(axis=1) for limit in (0.6, 0.25))
    assert every_year.min() < exact.max() < every_year.max()
    assert np.ptp(light_years) > 3 * np.ptp(every_year)
    assert light_years.min() < exact.max() < light_years.max()


LEFT_OUT = {
    "gaps": "Missing at 8 times",
    "monthly": "5 coordinates",
    "sites": "66 times",
    "long": "of (its |the )?(10,000|9,9\\d\\d)",
    "changes": "Y is the change in N",
}


@pytest.mark.parametrize("case", field_series.SPACES)
@pytest.mark.parametrize("method", ["space", "simplex", "smap"])
def test_field_data_stay_on_the_stage(case, method):
    space = field_series.SPACES[case]()
    subject = {
        "space": lambda: space,
        "simplex": lambda: edm.simplex(space),
        "smap": lambda: edm.smap(space, theta=2),
    }
    story = edm.animate(subject[method]())
    assert len(story._repr_html_()) < 1e6
    if case in LEFT_OUT and (case, method) != ("sites", "smap"):
        assert re.search(LEFT_OUT[case], " ".join(story.notes))
    for beat in range(len(story.reel.script.beats)):
        cue, positions = at_end(story, beat)
        assert "nan" not in plain(story.reel.sentences[beat].nearest(positions)[0]) + maths(story, beat)
        for item in frames.picture_of(story.reel, cue, positions).values():
            x, y = item.drawn()[:, :2].T
            if item.shape.kind == "handle":
                assert 0 <= x[0] <= frames.WIDTH and 0 <= y[0] <= frames.HEIGHT
            elif item.shape.kind == "dots" and not item.shape.style.get("clip"):
                assert not ((x < 0) | (x > frames.WIDTH) | (y < 0) | (y > frames.HEIGHT)).any()


@pytest.mark.parametrize(
    ("first", "pace", "called", "ticks"),
    [
        (1900, 1, "year", {0: "1900", 10: "1910", 20: "1920"}),
        (1900.5, 1, "year", {0: "1900.5", 10: "1910.5", 20: "1920.5"}),
        (2000, 0.5, "step", {0: "2000", 10: "2005", 20: "2010"}),
        (0, 0.01, "step", {0: "0", 10: "0.1", 20: "0.2"}),
    ],
)
def test_a_time_axis_shows_the_users_own_numbers(first, pace, called, ticks):
    years = pd.Index(first + pace * np.arange(60), name="year")
    timeline = edm.embed(edm.data.ricker(60).set_axis(years), E=2).timeline
    assert ticks.items() <= Strip(timeline, np.arange(60)).scale().ticks.items()
    assert unit(timeline) == called


def test_random_tables_give_a_story_or_a_remedy():
    random, stories = np.random.default_rng(0), 0
    for _ in range(60):
        T = int(random.choice([5, 8, 15, 40, 130]))
        values = random.poisson(random.choice([0.3, 4, 5000]), T).astype(float)
        values[random.random(T) < random.choice([0, 0.1, 0.4])] = np.nan
        index = pd.date_range("1990", periods=T, freq=random.choice(["YS", "MS", "D", "6h"]))
        options = {
            "E": int(random.integers(1, 5)),
            "tau": int(random.integers(1, 3)),
            "horizon": int(random.integers(1, 3)),
        }
        for method in (lambda space: space, edm.simplex, lambda space: edm.smap(space, theta=1)):
            try:
                space = edm.embed(pd.Series(values, index), **options)
                subject = method(space)
            except edm.DataError:
                continue
            try:
                story = edm.animate(subject)
                assert "<img" in story._repr_html_()
                assert not re.search(r"\bnan\b", " ".join([*story.notes, maths(story, 1)]))
                stories += 1
            except edm.DataError as error:  # Only a handful of points is too few.
                assert "Lower E or tau" in str(error)
                assert space.usable.sum() < 8
    assert stories > 60


def test_a_fishery_shows_its_own_yield_curve_and_caveats():
    curve = edm.fishery(edm.data.harvested(), index="index", catch="catch", E=2).msy(draws=100, rng=1)
    story = edm.animate(curve)
    assert numbers_in(maths(story, 2, u=0.3))[-1] == pytest.approx(curve.table.loc[0.3, "yield"], rel=0.005)
    assert set(curve.caveats) < set(story.notes)
    assert "2 years of escapement" in " ".join(edm.animate(curve.fit).notes)


def test_the_growth_model_tells_its_band_and_why_it_gives_no_advice():
    light = edm.data.harvested(system="beverton-holt", history="light")
    curve = edm.fishery(light, index="index", catch="catch", model="growth").msy(draws=100, rng=1)
    story, row = edm.animate(curve), curve.table.loc[0.3]
    assert numbers_in(maths(story, 2, u=0.3))[-3:] == pytest.approx(
        row[["lower", "upper", "yield"]].tolist(), rel=0.005
    )
    assert curve.advice is None and set(curve.caveats) < set(story.notes)


def cross_map(data, cause="x", effect="y", **options):
    """A small cross map, whose warnings are left to the story's notes."""
    with warnings.catch_warnings(action="ignore", category=edm.DataWarning):
        return edm.ccm(
            data, cause=cause, effect=effect, **{"E": 2, "n": 39, "samples": 5, "rng": 0} | options
        )


def titles(story):
    return [beat.title for beat in story.reel.script.beats]


def test_plankton_drive_cod_and_the_story_says_no_more():
    data = plankton_and_cod()
    result, story = cross_map(data, "plankton", "cod"), told("cross_map")
    assert result.evidence == "supported"
    assert abs(data.corr().iloc[0, 1]) < 0.2
    assert result.reverse.table["rho"].max() < 0.2
    assert titles(story)[2:5] == [
        "Neighbours in cod huddle in plankton",
        "The other way, they scatter",
        "More data, a tighter huddle",
    ]
    assert numbers_in(maths(story, 6))[:4] == pytest.approx(
        [result.rho, 1999, result.reverse.rho, 1999], abs=0.005
    )


@pytest.mark.parametrize("lag", [0, 2, -1])
def test_threads_join_the_nearest_moments_to_their_own_times(lag):
    data = edm.data.coupled(120)
    story = edm.animate(cross_map(data, lag=lag, tau=2, n=0))
    for beat, dial, source, target in ((2, "asked", "y", "x"), (3, "reverse", "x", "y")):
        states = pd.concat([data[source].shift(2), data[source]], axis=1)
        states = states[data[target].shift(lag).notna()].dropna()
        keys = {"y": "effect shape", "x": "cause shape"}
        shapes = {
            name: dict(zip(data.index[2:], drawn(story, beat, keys[name], "dots"), strict=True))
            for name in keys
        }
        for stop in (5, 50, 100):
            focal, *near = map(int, numbers_in(maths(story, beat, **{dial: stop}).split("|")[0]))
            distances = ((states - states.loc[focal]) ** 2).sum(axis=1).drop(focal)
            assert near == distances.nsmallest(6).index.tolist()
            threads = drawn(story, beat, f"{dial} threads", "line", **{dial: stop})
            for t, start, end in zip(near, threads[0::3], threads[1::3], strict=True):
                assert start == pytest.approx(shapes[source][t])
                assert end == pytest.approx(shapes[target].get(t - lag, [np.nan] * 2), nan_ok=True)


def test_the_estimates_the_curves_and_the_huddle_are_the_results_own():
    data = edm.data.coupled(120)
    result = cross_map(data, lag=1)
    story = edm.animate(result)
    trace = result.fit.trace(110)
    t = list(story.reel.script.dials["t"].texts).index("109")
    shown = numbers_in(maths(story, 5, t=t).split("|")[1])
    assert shown == pytest.approx([109, trace.observed, trace.prediction], rel=0.005)
    truth, estimates = drawn(story, 6, "cause path", "line"), drawn(story, 6, "cause estimates", "line")
    to_values = np.polyfit(truth[:, 1], data["x"].iloc[-len(truth) :], 1)
    assert np.polyval(to_values, estimates[t, 1]) == pytest.approx(trace.prediction)
    for size, rho in result.table["rho"].items():
        assert numbers_in(maths(story, 6, size=size))[:2] == pytest.approx([rho, size], abs=0.005)

    effect = np.column_stack([data["y"].shift(1), data["y"]])[2:]
    cause = np.column_stack([data["x"].shift(2), data["x"].shift(1)])[2:]
    in_effect, in_cause = (np.linalg.norm(each[:, None] - each, axis=2) for each in (effect, cause))
    huddle = np.take_along_axis(in_cause, in_effect.argsort(axis=1)[:, 1:7], axis=1).mean()
    chance = in_cause.sum() / (len(cause) * (len(cause) - 1))
    said = numbers_in(plain(story.reel.script.beats[2].sentence))[-1]
    assert said == pytest.approx(100 * (1 - huddle / chance), abs=1.5)


def paired_sites():
    sizes = {"North": (50, 1), "South": (40, 10), "West": (12, 3)}
    tables = [
        (k * edm.data.coupled(T, x_on_y=0.2, rng=T)).assign(site=name) for name, (T, k) in sizes.items()
    ]
    return pd.concat(tables)


def monthly_with_gaps():
    data = edm.data.coupled(120).set_axis(pd.date_range("2000-01", periods=120, freq="MS"))
    return data.mask(np.random.default_rng(0).random(data.shape) < 0.12)


CROSS_MAPS = {  # Each with something that its headings or notes must say.
    "no link": (lambda: cross_map(edm.data.coupled(150, x_on_y=0)), "scatter too.*cannot redraw.*No clear"),
    "two-way": (lambda: cross_map(edm.data.coupled(150, y_on_x=0.1, x_on_y=0.2)), "they (huddle|gather)"),
    "wrong way": (
        lambda: cross_map(edm.data.coupled(x_on_y=0.6), "y", "x"),
        "doubtful.*may run the other way",
    ),
    "season": (lambda: cross_map(edm.data.seasonal_pair(), E=3, period=12), "No clear.*all 3 coordinates"),
    "few surrogates": (lambda: cross_map(edm.data.coupled(60), n=5), "It is untestable.*cannot reach"),
    "no test": (lambda: cross_map(edm.data.coupled(60), E=1, n=0, sizes=[20]), "No test was run of.*E = 1"),
    "gaps": (
        lambda: cross_map(monthly_with_gaps(), transform="log_diff"),
        "change in the log of x.*Missing at 27",
    ),
    "sites": (lambda: cross_map(paired_sites(), group="site"), "scatter within groups.*pool the groups"),
    "past only": (lambda: cross_map(edm.data.coupled(80), cv=edm.Forward()), "allowed by past data only"),
    "long": (lambda: cross_map(edm.data.coupled(1500), n=0), "dots are thinned"),
    "two effects": (
        lambda: cross_map(edm.data.coupled(60).eval("z = y ** 2"), effect=["y", "z"]),
        "drives y and z.*only y is drawn",
    ),
    "alternate years": (
        lambda: cross_map(edm.data.coupled(120).assign(x=lambda data: data["x"].iloc[::2])),
        "Too few values of x follow one another",
    ),
}


@pytest.mark.parametrize("case", CROSS_MAPS)
def test_a_cross_map_is_told_as_it_came_out(case):
    make, expected = CROSS_MAPS[case]
    story = edm.animate(result := make())
    assert re.search(expected, " ".join(titles(story) + story.notes))
    assert {result.sentence, *result.notes} < set(story.notes)
    assert len(story._repr_html_()) < 1e6
    check_cross_map(story, result)


def check_cross_map(story, result):
    supported, beats = result.evidence == "supported", story.reel.script.beats
    assert beats[-1].title.startswith("Evidence that") == supported
    assert ("there is a record" in beats[2].sentence) == supported
    assert not (supported and re.search("scatter|cannot", beats[2].title + beats[-2].title))
    for number, beat in enumerate(beats):
        assert "nan" not in plain(beat.sentence) + maths(story, number)
        for item in frames.picture_of(story.reel, *at_end(story, number)).values():
            x, y = item.drawn()[:, :2].T
            if item.shape.kind == "handle":
                assert 0 <= x[0] <= frames.WIDTH and 0 <= y[0] <= frames.HEIGHT
            assert not ((x < 0) | (x > frames.WIDTH) | (y < 0) | (y > frames.HEIGHT)).any(), item.shape.key


def test_random_cross_maps_give_a_story_or_a_remedy():
    random, stories = np.random.default_rng(0), 0
    for _ in range(25):
        T = int(random.choice([8, 15, 40]))
        values = random.poisson(random.choice([0.3, 4, 5000]), (T, 2)).astype(float)
        values[random.random((T, 2)) < random.choice([0, 0.1, 0.4])] = np.nan
        index = pd.date_range("1990", periods=T, freq=random.choice(["YS", "MS", "6h"]))
        E, tau, lag = random.integers([1, 1, -2], [4, 3, 3]).tolist()
        try:
            result = cross_map(pd.DataFrame(values, index, ["x", "y"]), E=E, tau=tau, lag=lag, n=19)
        except edm.DataError:
            continue
        try:
            story = edm.animate(result)
        except edm.DataError as error:
            assert "Lower E or tau" in str(error)
            assert len(result.fit.library.focal) < 12
            continue
        check_cross_map(story, result)
        stories += 1
    assert stories > 10


def test_results_that_hold_a_fit_tell_its_story():
    lynx = edm.data.lynx()
    assert "simplex" in repr(edm.animate(edm.scan_E(lynx)))
    assert "S-map" in repr(edm.animate(edm.scan_theta(edm.embed(lynx, E=2))))
    assert "attractor" in repr(edm.animate(field_series.sites(), group="site"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: edm.animate("lynx.csv"), "no story for this str. Give a series, a state space"),
        (
            lambda: edm.animate(edm.gp(edm.embed(edm.data.ricker(20), E=1))),
            "edm.simplex, edm.smap, edm.ccm or edm.fishery",
        ),
        (lambda: edm.animate(edm.embed(edm.data.lynx(), E=2), E=3), "E= would have no effect"),
        (lambda: edm.animate(edm.data.lynx(), theta=3), "no option 'theta'"),
        (lambda: edm.animate(edm.simplex(edm.embed(edm.data.lynx(), E=2)), t=1934), "Pick an earlier t"),
        (lambda: edm.animate([1, 2, 4, 3]), "Too few times"),
        (lambda: edm.stories.attractor(tau=2), "Give the series too"),
    ],
)
def test_what_it_cannot_tell_is_refused_with_a_remedy(call, message):
    with pytest.raises(edm.DataError, match=message):
        call()


def test_saving_never_overwrites_and_a_gif_moves(tmp_path):
    panel = Panel("only", WHOLE, Scale("x", 0, 1), Scale("y", 0, 1))
    shot = Shot([lambda x: [panel.dots("dot", BLUE, x, 0.5, size=20)]], 0.7, end={"x": 1}, steady=True)
    story = Story(
        Script("A dot", {"x": Dial("x", [0, 1], 0)}, [Beat("Go", "It moves.", [], [shot])], alt="", poster=0)
    )
    gif, centres = Image.open(story.save(tmp_path / "dot.gif")), []
    for frame in range(gif.n_frames):
        gif.seek(frame)
        red, _, blue = np.asarray(gif.convert("RGB"), dtype=int).transpose(2, 0, 1)
        centres.append(np.nonzero(blue - red > 100)[1].mean())
    left, _, right, _ = frames.frame_of(WHOLE)
    assert centres[:-1] == pytest.approx(np.linspace(left, right, 11)[1:-1], abs=1)

    before = (tmp_path / "dot.gif").read_bytes()
    with pytest.raises(edm.DataError, match="overwrite=True"):
        told("cobweb").save(tmp_path / "dot.gif")
    assert (tmp_path / "dot.gif").read_bytes() == before
    (tmp_path / "dot.gif").write_bytes(b"stale")
    assert story.save(tmp_path / "dot.gif", overwrite=True).read_bytes() == before
    with pytest.raises(edm.DataError, match=r"\.html or \.gif"):
        story.save(tmp_path / "dot.mp4")
