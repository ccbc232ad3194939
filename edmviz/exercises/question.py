"""A prediction to commit to before the reveal."""

import zlib
from dataclasses import dataclass

from edmviz.basics.text import escape
from edmviz.show import theme

CHOICE_LOOK = "border:1px solid rgba(128,128,128,0.45);border-radius:6px;margin:6px 0"
# Run when a choice unfolds. An untrusted notebook drops it, and loses only the reminder.
REMEMBER_FIRST = (
    "const note = this.parentNode.querySelector('small');"
    "if (this.open && !note.dataset.answered) {"
    "note.dataset.answered = 'yes';"
    "note.textContent = 'Your first answer: ' + this.firstChild.textContent }"
)


def card(body: str, colour: str = theme.BLUE) -> str:
    """A box with a coloured edge, in the page's own text colour."""
    look = f"border-left:4px solid {colour};padding:4px 12px;margin:4px 0;line-height:1.5;max-width:820px"
    return f'<div style="{look}">{body}</div>'


def fold(summary: str, body: str) -> str:
    """HTML that unfolds on a click or a key."""
    return f'<details><summary style="cursor:pointer">{escape(summary)}</summary>{body}</details>'


class Right(str):
    """The feedback on a question's right choice."""


@dataclass(eq=False, repr=False)
class Question:
    """A multiple-choice question. It shows as plain HTML, so it needs no kernel and survives a save.

    Attributes:
        prompt: The question.
        choices: Each choice with its feedback, of which one is `Right`. A wrong one should be a real misconception.
    """

    prompt: str
    choices: dict[str, str]

    def __repr__(self) -> str:
        return self.prompt

    def _repr_html_(self) -> str:
        """Each choice unfolds to its own feedback. They share a name, so opening one closes the last."""
        name = f"question-{zlib.crc32(self.prompt.encode())}"
        choices = ""
        for text, feedback in self.choices.items():
            if isinstance(feedback, Right):
                reply = card(f"Yes. {escape(feedback)}", theme.GREEN)
            else:
                reply = card(f"Not quite. {escape(feedback)}", theme.RED)
            choices += (
                f'<details name="{name}" style="{CHOICE_LOOK}" ontoggle="{REMEMBER_FIRST}">'
                f'<summary style="cursor:pointer;padding:6px 10px">{escape(text)}</summary>'
                f'<div style="padding:0 10px 6px">{reply}</div></details>'
            )
        reminder = "<small>Decide, then click your answer. A guess is fine.</small>"
        return card(f"<b>{escape(self.prompt)}</b>{choices}{reminder}")
