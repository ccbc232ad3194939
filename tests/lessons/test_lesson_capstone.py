"""The capstone's mysteries keep their secrets, and its scorer is right and forgiving."""

import itertools

import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import edmviz as edm
from edmviz.exercises import capstone
from edmviz.exercises.mystery import CLUES, TIE, mysteries
from edmviz.exercises.mystery_series import KINDS
from edmviz.exercises.scoreboard import scoreboard

PUZZLE = mysteries(0)
TRUTH = {"A": "chaotic", "B": "noise", "C": "linear", "D": "driven"}
FLAT = {name: np.full(5, PUZZLE[name]["abundance"].mean()) for name in PUZZLE}


def truth(puzzle):
    return {name: each.truth for name, each in puzzle.score(dict.fromkeys(puzzle, "noise")).diagnoses.items()}


def shown(card):
    InteractiveShell.instance()
    try:
        with capture_output() as captured:
            card._ipython_display_()
    finally:
        InteractiveShell.clear_instance()
    return [output.data for output in captured.outputs]


def test_a_seed_gives_the_same_series_on_every_machine():
    assert truth(PUZZLE) == TRUTH
    assert mysteries(1).abundances.iloc[-1].tolist() == [840.2, 3040.4, 219.3, 72723.4]


def test_only_the_dynamics_tell_the_kinds_apart():
    seen = set()
    for puzzle in map(mysteries, range(40)):
        kinds = truth(puzzle)
        assert sorted(kinds.values()) == sorted(KINDS)
        assert not any(kind in repr(puzzle) for kind in KINDS)
        flat = {name: np.full(5, mean) for name, mean in puzzle.abundances.mean().items()}
        for name, outcome in puzzle.score(forecasts=flat).forecasts.items():
            table = puzzle[name]
            assert list(table) == ["abundance", "temperature", "rainfall", "wind"]
            assert table.index.equals(pd.RangeIndex(1921, 2021))
            assert not table.attrs
            assert (table > 0).all(axis=None)
            assert 0.099 < table["abundance"].std() / table["abundance"].mean() < 0.182
            seen |= {(kinds[name], name), (kinds[name], outcome.units)}
    assert len(seen) == 4 * (4 + 4)


def test_the_driver_acts_as_the_feedback_says():
    for puzzle in map(mysteries, range(10)):
        name = next(name for name, kind in truth(puzzle).items() if kind == "driven")
        rhos = puzzle[name].drop(columns="abundance").corrwith(puzzle[name]["abundance"].shift(-1))
        driver = rhos.abs().idxmax()
        said = f"High {driver} {'raises' if rhos[driver] > 0 else 'lowers'} the next year's"
        assert said in repr(puzzle.score({name: "driven"}))


def test_changing_a_table_changes_no_mystery():
    table = PUZZLE["A"]
    table.iloc[:] = 0
    assert (PUZZLE["A"] > 0).all(axis=None)


@pytest.mark.parametrize("blank", [..., None, "", "...", [], [...] * 5])
def test_blanks_reveal_nothing(blank):
    answers = dict.fromkeys(PUZZLE, blank)
    for card in PUZZLE.score(answers, answers), PUZZLE.score(blank, blank):
        assert repr(card).startswith("No answers yet")
        assert card.diagnoses == card.forecasts == {}
    with pytest.raises(edm.DataError, match="nothing to draw yet"):
        edm.plot(card)


def test_each_answer_reveals_only_its_own_secret():
    card = PUZZLE.score({"A": " Chaotic "}, {"C": FLAT["C"]})
    assert (list(card.diagnoses), list(card.forecasts)) == (["A"], ["C"])
    assert card.diagnoses["A"].correct
    assert [panel.title for panel in card.current.panels[::2]] == ["Series C"]
    assert "Still to finish: A, B, C and D" in " ".join(repr(card).split())
    text, picture = shown(card)
    assert "Ricker" in text["text/html"]
    assert "image/png" in picture
    assert len(shown(PUZZLE.score({"A": "noise"}))) == 1


def test_every_wrong_diagnosis_has_its_own_feedback():
    for name, kind in TRUTH.items():
        for answer in set(KINDS) - {kind}:
            marked = PUZZLE.score({name: answer}).diagnoses[name]
            assert not marked.correct
            assert marked.feedback.endswith(CLUES[kind][answer])


def test_errors_are_in_the_series_units_beside_the_baselines():
    past = PUZZLE["C"]["abundance"].to_numpy()
    future = PUZZLE.score(forecasts=FLAT).forecasts["C"].table["observed"]
    card = PUZZLE.score(TRUTH, {"C": future + np.array([10, -10, 20, -20, 40])})
    outcome, rows = card.forecasts["C"], np.column_stack([np.ones(99), past[1:], past[:-1]])
    line = [rows[-1] @ np.linalg.lstsq(rows[:-h], past[1 + h :])[0] for h in range(1, 6)]
    baselines = [np.abs(future - each).mean() for each in (past.mean(), past[-1], line)]
    assert outcome.errors.tolist() == pytest.approx([20, *baselines])
    assert outcome.saving == pytest.approx(1 - 20 / min(baselines))
    assert "20.0 spawners" in outcome.feedback
    assert "4 of 4. Forecasts that beat every baseline: 1 of 1." in " ".join(repr(card).split())
    through_time, bars = card.current.panels
    assert through_time["truth"].y.tolist() == future.tolist()
    assert bars["predicted"].y == pytest.approx([20])


def test_a_tie_is_no_win():
    outcome = PUZZLE.score(forecasts=FLAT).forecasts["B"]
    card = PUZZLE.score(forecasts={"B": outcome.table[outcome.errors.drop("yours").idxmin()]})
    assert "ties" in card.forecasts["B"].feedback
    assert "0 of 1" in repr(card)


@pytest.mark.parametrize(("word", "name"), [("Chaos", "A"), ("noisy", "B"), ("random", "B"), ("driver", "D")])
def test_another_word_for_the_right_answer_is_right(word, name):
    marked = PUZZLE.score({name: word}).diagnoses[name]
    assert marked.correct and marked.feedback.startswith(f"Yes, it is {TRUTH[name]}. ")


@pytest.mark.parametrize(
    "code",
    [
        'puzzle.score({"A": "chaotc"})',
        'puzzle.score({"E": "noise"})',
        'puzzle.score(TRUTH, {"B": FLAT["B"] / 1000})',
        'puzzle.score(TRUTH, {"B": [1, 2]})',
        'puzzle["a"]',
        'exercises.mysteries("one")',
        'exercises.evidence("A")',
        'exercises.evidence(puzzle["A"]["abundance"])',
        'exercises.evidence(puzzle["A"].tail(2))',
        'exercises.forecast_as("nonlinear", puzzle["A"])',
        'exercises.forecast_as(puzzle["A"], "noise")',
    ],
)
def test_a_slip_gets_two_lines_in_a_notebook_and_reveals_nothing(code, monkeypatch):
    shell, lines = InteractiveShell.instance(), []
    try:
        monkeypatch.setattr(shell, "_showtraceback", lambda kind, error, shown: lines.extend(shown))
        shell.push({"puzzle": PUZZLE, "exercises": capstone, "TRUTH": TRUTH, "FLAT": FLAT})
        assert shell.run_cell(code).result is None
    finally:
        InteractiveShell.clear_instance()
    assert len(lines) == 2 and "still have your first try" in lines[1]


@pytest.mark.parametrize(
    ("diagnoses", "forecasts", "message"),
    [
        (["noise"] * 4, None, "by name, in curly brackets"),
        ({"a": "noise"}, None, "Did you mean 'A'"),
        ({"A": "chaotc"}, None, "For A: .* Did you mean 'chaotic'"),
        ({"A": [1, 2]}, None, "one word in quotes"),
        (None, FLAT["A"], "by name, in curly brackets"),
        (None, {"B": np.log(FLAT["B"])}, "of logs or changes"),
        (None, {"B": 100 * FLAT["B"]}, "of another series"),
        (None, {"B": 1.7 * FLAT["B"]}, "of another series"),
        (None, {"B": FLAT["B"] * [1, 1, 10, 1, 1]}, "for 2023 is .* mistyped"),
        (None, {"A": 3}, "has 1 value"),
        (None, {"A": "high"}, "not a list of numbers"),
        (None, {"A": [1, 2, ..., 4, 5]}, "not a list of numbers"),
        (None, {"A": edm.simplex(edm.embed(PUZZLE["A"]["abundance"], E=1))}, r"fit.forecast\(5\)"),
        (None, {"A": [1, 2, np.nan, 4, 5]}, "missing or infinite"),
        (None, {"A": PUZZLE["A"].tail()}, "no column called 'predicted'"),
        (None, {"A": PUZZLE["A"]["abundance"].tail()}, "is for 2016, .* for 2021 to 2025"),
    ],
)
def test_bad_answers_say_what_is_wanted(diagnoses, forecasts, message):
    with pytest.raises(edm.DataError, match=message):
        PUZZLE.score(diagnoses, forecasts)


@pytest.mark.parametrize("seed", [-1, 1.5, "one", None, ...])
def test_bad_seeds(seed):
    with pytest.raises(edm.DataError, match="seed must be a whole number"):
        mysteries(seed)


def test_one_forecast_given_for_two_series_is_a_slip():
    puzzle, shared = next(
        (puzzle, {first: np.full(5, level), second: np.full(5, level)})
        for puzzle in map(mysteries, range(100))
        for (first, level), (second, other) in itertools.combinations(puzzle.abundances.mean().items(), 2)
        if abs(level / other - 1) < 0.1
    )
    with pytest.raises(edm.DataError, match="very same forecast"):
        puzzle.score(forecasts=shared)


def test_each_diagnosis_gets_the_forecast_that_the_lesson_names():
    table = PUZZLE["D"]
    E, past = capstone.evidence(table).E, table["abundance"]
    with_driver = edm.embed(table, target="abundance", lags={"abundance": list(range(E)), "temperature": [0]})
    fits = {
        "linear": edm.smap(edm.embed(past, E=E), theta=0),
        "chaos": edm.scan_theta(edm.embed(past, E=E), by="mae").fit,
        "driven": edm.smap(with_driver, theta=0),
    }
    for word, fit in fits.items():
        assert capstone.forecast_as(word, table).equals(fit.forecast(5)["predicted"])
    assert capstone.forecast_as("noise", table).to_dict() == dict.fromkeys(range(2021, 2026), past.mean())
    assert capstone.forecast_as(..., table) is None


def test_the_evidence_names_no_diagnosis_even_for_thirty_years():
    found = capstone.evidence(PUZZLE["A"].tail(30))
    assert not any(kind in repr(found) + found._repr_html_() for kind in KINDS)
    assert found.diagnosis == "chaotic"


def test_only_the_chaotic_series_of_set_1_rewards_a_larger_theta():
    def best_gain(name):
        space = edm.embed(mysteries(1)[name]["abundance"], E=2)
        return max(scoreboard(edm.smap(space, theta=theta, cv=edm.Forward())).gain for theta in (0, 2, 4, 8))

    assert best_gain("C") > 0.25 and best_gain("B") < 0.03


def test_the_workflow_solves_the_notebooks_two_seeds():
    results = capstone.trial([0, 1])
    assert results["answer"].tolist() == results["truth"].tolist()
    assert results.loc[1].query(f"saving > {TIE}")["truth"].tolist() == ["chaotic"]


def test_every_chaotic_setting_magnifies_small_differences():
    for r in np.arange(280, 306) / 100:
        counts = edm.data.ricker(1000, r=r, noise=0.02)
        assert np.log(np.abs(1 - r * counts)).mean() > 0.1  # The Lyapunov exponent.
