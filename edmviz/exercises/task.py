"""A few lines to write, with a checker that recognises the usual mistakes."""

import ast
import copy
import html
import inspect
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import CodeType
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.text import escape, paragraphs
from edmviz.show import theme

from .question import card, fold

Function = Callable[..., Any]


@dataclass(frozen=True, repr=False)
class Task:
    """A function for the learner to finish.

    Attributes:
        solution: A right answer. Its source, less the annotations, is what the learner can unfold.
        cases: Argument tuples to try it on. They must tell every mistake from the solution.
        mistakes: What to say, for each usual mistake, with a function that makes it.
        hint: A nudge.
        why: Why the solution is right.
    """

    solution: Function
    cases: Sequence[tuple[Any, ...]]
    mistakes: dict[str, Function]
    hint: str
    why: str

    def check(self, attempt: Function) -> "Feedback":
        """Try the learner's function. It never raises, so "Run all" works with the exercise left blank."""
        if not callable(attempt):
            return Feedback(self, False, "Give check the function itself, with no brackets after its name.")
        reply = self._judge(attempt)
        if not reply.correct and _has_blank(getattr(attempt, "__code__", None)):
            return Feedback(self, None, "Not finished yet. Replace every ... and run the cell again.")
        return reply

    def _judge(self, attempt: Function) -> "Feedback":
        try:
            answers = self._answers(attempt)
        except Exception as error:  # Whatever the learner's code raises is feedback.
            return Feedback(self, False, f"Your function stopped with {type(error).__name__}: {error}")
        if answers[0] is None:
            return Feedback(self, False, "Your function gives nothing back. End it with a return line.")
        right = self._answers(self.solution)
        if all(map(_same, answers, right)):
            return Feedback(self, True, f"Correct. {self.why}")
        for message, mistake in self.mistakes.items():
            if all(map(_same, answers, self._answers(mistake))):
                return Feedback(self, False, f"Not quite. {message}")
        i = [*map(_same, answers, right)].index(False)
        names = inspect.signature(self.solution).parameters
        given = ", ".join(
            f"{name} = {_in_full(value)}" for name, value in zip(names, self.cases[i], strict=False)
        )
        got, wanted = _shown(answers[i]), _shown(right[i])
        return Feedback(
            self, False, f"Not quite. Given {given}, yours returns {got}; it should return {wanted}."
        )

    @property
    def source(self) -> str:
        """The solution as a learner would write it."""
        tree = ast.parse(inspect.getsource(self.solution))
        function = next(node for node in tree.body if isinstance(node, ast.FunctionDef))
        function.name = function.name.lstrip("_")
        function.returns = None
        for argument in function.args.args:
            argument.annotation = None
        return ast.unparse(function)

    def _answers(self, function: Function) -> list[Any]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return [function(*copy.deepcopy(case)) for case in self.cases]


@dataclass(frozen=True, repr=False)
class Feedback:
    """The checker's reply, with the hint and the solution folded beneath. `correct` is None if blank."""

    task: Task
    correct: bool | None
    message: str

    def __repr__(self) -> str:
        return paragraphs(self.message)

    def _repr_html_(self) -> str:
        solution = f"<pre>{html.escape(self.task.source)}</pre><p>{escape(self.task.why)}</p>"
        folds = fold("Hint", f"<p>{escape(self.task.hint)}</p>") + fold("Solution", solution)
        colour = {True: theme.GREEN, False: theme.RED, None: theme.GREY}[self.correct]
        return card(f"<p>{escape(self.message)}</p>{folds}", colour)


def _same(a: object, b: object) -> bool:
    try:
        x, y = np.asarray(a, dtype=float), np.asarray(b, dtype=float)
    except (TypeError, ValueError):
        return False
    return x.shape == y.shape and np.allclose(x, y, rtol=1e-6, atol=1e-9, equal_nan=True)


def _has_blank(constant: object) -> bool:
    """Whether compiled code, or one of its constants, holds a `...` that is still to be filled in."""
    if isinstance(constant, CodeType):
        return any(map(_has_blank, constant.co_consts))
    if isinstance(constant, tuple):  # In x[..., 0] it is numpy's own notation.
        return bool(constant) and all(part is ... for part in constant)
    return constant is ...


def _in_full(value: object) -> str:
    """An input, whole and unrounded, so that the learner can paste it and try it."""
    if isinstance(value, pd.Series):
        return f"pd.Series({_in_full(value.tolist())})"
    if isinstance(value, np.ndarray):
        return f"np.array({_in_full(value.tolist())})"
    if isinstance(value, list):
        return f"[{', '.join(map(_in_full, value))}]"
    if isinstance(value, float):
        return "np.nan" if np.isnan(value) else repr(float(f"{value:.12g}"))
    return str(value)


def _shown(value: object) -> str:
    """A result. Only one far longer than any right answer is abbreviated."""
    try:
        return np.array2string(np.asarray(value), precision=4, threshold=60, separator=", ")
    except ValueError:
        return str(value)[:400]
