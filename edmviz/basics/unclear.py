"""The error for data that could mean two things. It holds its cause and its choices, apart from their wording."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from .errors import DataError

Function = Literal["read_table", "regularise", "analyse"]  # Those that take an answer.


@dataclass(frozen=True)
class Choice:
    """One way to go on.

    Attributes:
        label: What it means, in words with no code, fit for a button: "03/04/2020 is 3 April".
        options: The arguments that say so. Each replaces any earlier value, so a list is given whole.
        function: The function that takes them.
    """

    label: str
    options: dict[str, Any]
    function: Function = "read_table"

    def as_python(self) -> str:
        """What to type in Python."""
        arguments = ", ".join(f"{name}={value!r}" for name, value in self.options.items())
        if self.function == "regularise":
            return f"use edm.regularise(data, {arguments})"
        return f"give {arguments}"


@dataclass(eq=False)
class Unclear(DataError):
    """A question that only the user can answer. Python, the command and the page each word the choices.

    Attributes:
        cause: What was found, and where, in whole sentences with no code.
        choices: The answers. Following one must lead to the right result, if it is the true one.
        lines: The lines of the file that are concerned, counting from 1.
        rows: The cells of the heading and of those lines, as written, by line. `read_table` fills them in.
    """

    cause: str
    choices: Sequence[Choice]
    lines: Sequence[int] = ()
    rows: dict[int, list[str]] = field(default_factory=dict)

    def worded(self, remedy: Callable[[Choice], str]) -> str:
        """The cause, then each choice with what `remedy` says to do about it."""
        return " ".join([self.cause, *(f"{choice.label}: {remedy(choice)}." for choice in self.choices)])

    def __str__(self) -> str:
        return self.worded(Choice.as_python)

    def __reduce__(self) -> tuple[Any, ...]:
        return Unclear, (self.cause, self.choices, self.lines, self.rows)
