"""Messages are written for Python. This puts them in the words of the page, the command or the report.

An argument that the reader can set becomes its field or its flag. Advice that only Python can follow is left out.
"""

import ast
import re
from collections.abc import Iterable

from edmviz.basics.text import capital

NO_VALUE = object()  # For an argument that is only named, as in "give sep=".
QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
LITERAL = rf"{QUOTED}|\[(?:{QUOTED}|[^\]])*\]|True|False|None|-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
ARGUMENT = rf"\b(?:(?P<verb>[Gg]ive|[Uu]se|[Aa]dd|[Tt]ry) )?(?P<name>[a-z_]+)=(?P<value>{LITERAL})?"
ARGUMENT_OR_QUOTE = re.compile(rf"{ARGUMENT}|(?<!\w)(?:{QUOTED})(?!\w)")
CODE = re.compile(r"\b[a-z_]+=|\b(?:edm|pd)\.\w|\w\(\)|\b(?:pandas|DataFrame|LeaveOneOut|read_table)\b")
CLAUSE = re.compile(r"(,? or |; |, and |: )")
SENTENCE = re.compile(r"(?<=[.?])\s+(?![a-z]+\b[^.=_])")
SETTING = re.compile(r"\b(E|n|k|tau|theta|horizon)=(?=\d)")  # These state a fact, and ask for nothing.
REWORDED = {  # Advice that is worth keeping, and that would not survive losing its code.
    r"Similar sites can be pooled with group=\.": "Pooling similar sites can help.",
    r"If there are several values a year, give period=\.": "That needs dates, or the number of values in a year.",
    r"Lower level= or use": "Ask for a lower level, or use",
    r"With n=(\d+) surrogates": r"With \1 surrogates",
    r", with remove='trend' or by differencing": " by differencing",
    r" \(transform='log' or 'log_diff'\)": "",
    r" Lower E\.|, so keep E small": "",
    r"Lower E or fill the gap": "Fill the gap",
    r"Lower E(, tau or the horizon)?,( or)? use": "Use",
    r" or exclude fewer rows with cv=( \(.*?\))?": "",
    r"transform='log1p' or 'sqrt'": "transform='log1p', or give transform='sqrt'",
    r"transform='diff' or none": "transform='diff', or give transform=None",
    r"Leave out transform= and remove=": "Give transform=None",
    r"Check period=, or use 'phase'": "Check period=",
    r", start the held-out period later, or leave remove= out": "",
    r"Start the test later with cv=.*": "Give method='single'.",
    r"pool similar sites with group=": "pool similar sites",
    r"this index. Bin dates by name \('month'\)": "these times. Merge dates by a unit such as the month",
    r"regularise is limited": "Merging is limited",
}
FIRST_MASK = 0xF0000  # The first of many characters for private use.


class Masks:
    """Text that must not be reworded. One character stands in for each piece, until it is restored."""

    def __init__(self) -> None:
        self.texts: dict[str, str] = {}

    def cover(self, text: str) -> str:
        """A new character, to stand in for this text."""
        mask = chr(FIRST_MASK + len(self.texts))
        self.texts[mask] = text
        return mask

    def restore(self, text: str) -> str:
        """Put every piece back, the latest first, since it may hold earlier masks."""
        for mask, original in reversed(self.texts.items()):
            text = text.replace(mask, original)
        return text


class Voice:
    """How one kind of reader is told to set an option. This one is a report's, who has nothing to set."""

    def option(self, name: str, value: object) -> str | None:
        """Words for an option and its value; None if this reader cannot set it."""
        return None

    def order(self, name: str, value: object) -> str | None:
        """The same as an instruction, to replace "give name=value"."""
        return "choose the square-root transform" if (name, value) == ("transform", "sqrt") else None

    def say(self, message: object, names: Iterable[object] = ()) -> str:
        """A message with no Python in it. The user's own `names`, and anything quoted, stay as they are."""
        text, masks = str(message), Masks()
        for name in sorted(map(str, names), key=len, reverse=True):
            if name in text and (CODE.search(name) or SETTING.search(name)):
                text = text.replace(name, masks.cover(name))
        for pattern, words in REWORDED.items():
            text = re.sub(pattern, words, text)
        text = ARGUMENT_OR_QUOTE.sub(lambda found: self._reworded(found, masks), text)
        text = SETTING.sub(r"\1 = ", text)
        sentences = map(_without_code, SENTENCE.split(text))
        return masks.restore(" ".join(filter(None, sentences)))

    def _reworded(self, found: re.Match[str], masks: Masks) -> str:
        """Mask a quotation, or the reader's words for an argument. One that has none is left, to be cut out."""
        verb, name = found["verb"], found["name"]
        if not name:
            return masks.cover(found[0])
        value = _value(masks.restore(found["value"] or ""))
        words = self.order(name, value) if verb else self.option(name, value)
        if words is None:
            return found[0]
        return masks.cover(capital(words) if verb and verb.istitle() else words)


REPORT = Voice()


def _value(text: str) -> object:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return NO_VALUE


def _without_code(sentence: str) -> str:
    """A sentence up to its first clause of code. One that opens with code goes whole."""
    code = CODE.search(sentence)
    if code is None:
        return sentence
    breaks = list(CLAUSE.finditer(sentence, 0, code.start()))
    return f"{sentence[: breaks[-1].start()]}." if breaks else ""
