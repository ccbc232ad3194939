"""Every lesson's exercises: solutions pass, each usual mistake is recognised, and blanks do no harm."""

import importlib
import pkgutil
import re

import numpy as np
import pandas as pd
import pytest

from edmviz import exercises
from edmviz.basics.text import escape
from edmviz.exercises.question import Question, Right
from edmviz.exercises.task import Task


def every(kind):
    for module in pkgutil.iter_modules(exercises.__path__):
        for name, value in vars(importlib.import_module(f"edmviz.exercises.{module.name}")).items():
            if isinstance(value, kind):
                yield pytest.param(value, id=f"{module.name}.{name}")


@pytest.mark.parametrize("task", list(every(Task)))
def test_task(task):
    learner = {"np": np, "pd": pd, "edm": importlib.import_module("edmviz")}
    exec(task.source(), learner)  # The solution as it is shown must work when pasted.
    reply = task.check(list(learner.values())[-1])
    assert (reply.correct, reply.message) == (True, f"Correct. {task.why}")
    assert task.mistakes
    for message, mistake in task.mistakes.items():
        assert task.check(mistake).message == f"Not quite. {message}"
    assert task.check(lambda *_: ...).correct is None
    assert task.check(lambda *_: ... / 2).correct is None
    assert task.check(lambda *_: [1, ...]).correct is None
    assert "ZeroDivisionError" in task.check(lambda *_: 1 / 0).message
    assert "should return" in task.check(lambda *_: "text").message
    assert "<summary" in task.check(lambda *_: ...)._repr_html_()


@pytest.mark.parametrize("question", list(every(Question)))
def test_question(question):
    assert len(set(question.choices.values())) == len(question.choices) >= 3
    (right,) = [text for text, feedback in question.choices.items() if isinstance(feedback, Right)]
    shown = re.findall(r"<details.*?</details>", question._repr_html_())
    assert len(shown) == len(question.choices)
    for choice, text in zip(shown, question.choices, strict=True):
        assert escape(text) in choice and escape(question.choices[text]) in choice
        assert (">Yes. " in choice) == (text == right)
        assert (">Not quite. " in choice) == (text != right)


def first_times(x, factor):
    return x[0] * factor


VALUES = np.r_[np.arange(20) + 0.123456, np.nan]
TASK = Task(first_times, [(VALUES, 2.0)], mistakes={}, hint="", why="")


def test_an_error_that_mentions_ellipsis_is_not_a_blank():
    reply = TASK.check(lambda x, factor: x[factor])
    assert reply.correct is False and "IndexError" in reply.message
    assert TASK.check(lambda x, factor: x[..., 1] * factor).correct is False
    assert TASK.check(lambda x, factor: x[..., 0] * factor).correct


@pytest.mark.parametrize(
    "attempt",
    [
        lambda x, factor: x[x == ...][0],  # The error says nothing of the blank.
        lambda x, factor: x[...].sum(),  # There is no error at all.
        lambda x, factor: [np.arange(..., ...) for _ in x],
        lambda x, factor: (..., ...),
    ],
)
def test_a_blank_is_noticed_whatever_it_leads_to(attempt):
    assert TASK.check(attempt).correct is None


def test_the_failing_input_can_be_pasted():
    given = re.search(r"Given (.*), yours", TASK.check(lambda x, factor: 0).message)[1]
    pasted = eval(f"dict({given})")
    np.testing.assert_allclose(pasted["x"], VALUES, rtol=1e-10)
    assert pasted["factor"] == 2


@pytest.mark.parametrize("task", list(every(Task)))
def test_each_task_s_input_gives_the_promised_answer_when_pasted(task):
    for wrong in (lambda *_: "text", lambda *_: 1 / 0):
        given = re.search(r"Given (.*), yours", task.check(wrong).message)[1]
        pasted = task.solution(**eval(f"dict({given})"))
        np.testing.assert_allclose(pasted, task.solution(*task.cases[0]), rtol=1e-8)


@pytest.mark.parametrize(
    "table",
    [
        pd.Series(["Ash", "Birch"]),
        pd.Series([1.5, np.inf], [1990, 1992]),
        pd.DataFrame({"count": np.arange(100.0), "site": "North"}, range(1900, 2000)),
    ],
)
def test_a_pasted_table_keeps_its_words_years_and_every_row(table):
    task = Task(lambda table: len(table), [(table,)], mistakes={}, hint="", why="")
    assert eval(re.search(r"Given table = (.*), yours", task.check(lambda table: 0).message)[1]).equals(table)


def test_a_near_miss_is_shown_with_enough_digits_to_see_it():
    got, wanted = re.findall(r"returns? ([\d.]+\d)", TASK.check(lambda x, factor: 0.24691).message)
    assert (got, wanted) == ("0.24691", "0.246912")


def test_the_solution_takes_the_name_of_the_learner_s_function():
    def mine(x, factor):
        return ...

    assert "def mine(x, factor):" in TASK.check(mine)._repr_html_()
    assert TASK.check(lambda *_: 0).solution == TASK.source()
