"""A few lines to write, with a checker that recognises the usual mistakes."""

import ast
import copy
import html
import inspect
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import CodeType

import numpy as np
import pandas as pd

from edmviz.basics.text import escape, paragraphs
from edmviz.show import theme

from .question import card, fold

Function = Callable[..., object]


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
    cases: Sequence[tuple[object, ...]]
    mistakes: dict[str, Function]
    hint: str
    why: str

    def check(self, attempt: Function) -> "Feedback":
        """Try the learner's function. It never raises, so "Run all" works with the exercise left blank."""
        if not callable(attempt):
            return Feedback(self, False, "Give check the function itself, with no brackets after its name.")
        name = getattr(attempt, "__name__", "")
        correct, message = self._judge(attempt)
        if not correct and _has_blank(getattr(attempt, "__code__", None)):
            return Feedback(self, None, "Not finished yet. Replace every ... and run the cell again.", name)
        return Feedback(self, correct, message, name)

    def _judge(self, attempt: Function) -> tuple[bool, str]:
        answers = []
        for case in self.cases:
            try:
                answers.append(_answer(attempt, case))
            except Exception as error:  # Whatever the learner's code raises is feedback.
                return False, f"Given {self._given(case)}, yours stopped with {type(error).__name__}: {error}"
        if answers[0] is None:
            return False, "Your function gives nothing back. End it with a return line."
        right = self._answers(self.solution)
        matches = list(map(_same, answers, right))
        if all(matches):
            return True, f"Correct. {self.why}"
        for message, mistake in self.mistakes.items():
            if all(map(_same, answers, self._answers(mistake))):
                return False, f"Not quite. {message}"
        first = matches.index(False)
        got, wanted = _told_apart(answers[first], right[first])
        given = self._given(self.cases[first])
        return False, f"Not quite. Given {given}, yours returns {got}; it should return {wanted}."

    def _given(self, case: tuple[object, ...]) -> str:
        names = inspect.signature(self.solution).parameters
        return ", ".join(f"{name} = {_in_full(value)}" for name, value in zip(names, case, strict=False))

    def source(self, name: str = "") -> str:
        """The solution as a learner would write it. Under their function's `name`, it can be pasted in its place."""
        tree = ast.parse(inspect.getsource(self.solution))
        function = next(node for node in tree.body if isinstance(node, ast.FunctionDef))
        function.name = name if name.isidentifier() else function.name.lstrip("_")
        function.returns = None
        for argument in function.args.args:
            argument.annotation = None
        return ast.unparse(function)

    def _answers(self, function: Function) -> list[object]:
        return [_answer(function, case) for case in self.cases]


@dataclass(frozen=True, repr=False)
class Feedback:
    """The checker's reply, with the hint and the solution folded beneath. `correct` is None if blank."""

    task: Task
    correct: bool | None
    message: str
    name: str = ""  # Of the learner's function.

    @property
    def solution(self) -> str:
        """The solution that unfolds."""
        return self.task.source(self.name)

    def __repr__(self) -> str:
        return paragraphs(self.message)

    def _repr_html_(self) -> str:
        solution = f"<pre>{html.escape(self.solution)}</pre><p>{escape(self.task.why)}</p>"
        folds = fold("Hint", f"<p>{escape(self.task.hint)}</p>") + fold("Solution", solution)
        colour = {True: theme.GREEN, False: theme.RED, None: theme.GREY}[self.correct]
        return card(f"<p>{escape(self.message)}</p>{folds}", colour)


def _answer(function: Function, case: tuple[object, ...]) -> object:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return function(*copy.deepcopy(case))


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
    if isinstance(value, pd.Series | pd.DataFrame):
        values = value.tolist() if isinstance(value, pd.Series) else value.to_dict("list")
        numbered = value.index.equals(pd.RangeIndex(len(value)))
        index = "" if numbered else f", index={_in_full(value.index.tolist())}"
        return f"pd.{type(value).__name__}({_in_full(values)}{index})"
    if isinstance(value, np.ndarray):
        return f"np.array({_in_full(value.tolist())})"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {_in_full(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_in_full, value))}]"
    if isinstance(value, float):
        return repr(float(f"{value:.12g}")).replace("nan", "np.nan").replace("inf", "np.inf")
    return repr(value) if isinstance(value, str) else str(value)


def _told_apart(got: object, wanted: object) -> tuple[str, str]:
    """Two results, with more digits if they would otherwise look alike."""
    digits = 10 if _shown(got, 4) == _shown(wanted, 4) else 4
    return _shown(got, digits), _shown(wanted, digits)


def _shown(value: object, digits: int) -> str:
    """A result. Only one far longer than any right answer is abbreviated."""
    try:
        return np.array2string(np.asarray(value), precision=digits, threshold=60, separator=", ")
    except ValueError:
        return str(value)[:400]
