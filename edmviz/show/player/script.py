"""When things are drawn: a story is beats, a beat is shots, and a shot is layers.

A *dial* is anything that varies, such as the year or θ. It has a fixed list of stops. A *layer* is a
function that returns shapes, and whose arguments are named after the dials it depends on. So dragging,
the keyboard and Play all do the same thing: they turn dials. A layer that needs no argument can be
just a list of shapes.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Generic, TypeVar

from .shapes import Shape

Layer = list[Shape] | Callable[..., list[Shape]]
Words = str | Callable[..., str]  # Like a layer, a function's arguments name dials.
FLAT = (0.0, 0.0)
Made = TypeVar("Made")


class OnDials(Generic[Made]):
    """A function as a layer or a line, where the dials are not named like its arguments. It takes them in order."""

    def __init__(self, function: Callable[..., Made], *dials: str) -> None:
        self.function, self.dials = function, list(dials)

    def __call__(self, **stops: object) -> Made:
        return self.function(*(stops[name] for name in self.dials))


@dataclass(frozen=True)
class Dial:
    """Something that varies, the values it can take, and the one it starts at."""

    label: str
    stops: Sequence[object]
    first: object
    texts: Sequence[str] | None = None  # How a screen reader says each stop.


@dataclass(frozen=True)
class Shot:
    """A stretch of time with the same layers on show.

    Attributes:
        seconds: How long the dials and the view take to move.
        start: Dials that jump to a stop as the shot begins.
        end: Dials that move to a stop as it runs.
        view: Degrees round and above, from which solid panels come to be seen. By default, as before.
        glide: Seconds in which the last shot's shapes become this one's.
        steady: Move the dials at an even pace, without easing.
    """

    layers: Sequence[Layer]
    seconds: float = 1.0
    _: KW_ONLY
    start: Mapping[str, object] = field(default_factory=dict)
    end: Mapping[str, object] = field(default_factory=dict)
    view: tuple[float, float] | None = None
    glide: float = 0.9
    steady: bool = False


@dataclass(frozen=True)
class Beat:
    """One idea: a heading, a sentence, the lines of its equation, and what to try."""

    title: str
    sentence: Words
    maths: Sequence[Words]
    shots: Sequence[Shot]
    hint: str = ""


@dataclass(frozen=True)
class Script:
    """A whole story.

    Attributes:
        alt: Describes the still, which is the end of the beat numbered `poster`, from 0.
        notes: Where the data come from, and what the picture leaves out.
    """

    title: str
    dials: Mapping[str, Dial]
    beats: Sequence[Beat]
    _: KW_ONLY
    alt: str
    poster: int
    notes: Sequence[str] = ()
