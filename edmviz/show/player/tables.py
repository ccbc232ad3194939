"""Work out a script in advance: every shape and sentence at every stop, and when each shot plays.

The browser and the GIF both read these tables. Neither computes anything else about the data.
"""

import inspect
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .script import FLAT, Dial, Layer, OnDials, Script, Words
from .shapes import Shape
from .words import plain

Positions = Mapping[str, float]  # Where each dial stands, counted in stops. The view is "round" and "above".
WORDS_A_SECOND = 4.0
LEAST_REST = 1.2  # Seconds at the end of a beat.


@dataclass(frozen=True, eq=False)
class Table:
    """Values with an axis for each of `dials`, then one for the points."""

    dials: tuple[str, ...]
    values: np.ndarray

    def nearest(self, positions: Positions) -> np.ndarray:
        """The points at the nearest stops."""
        return self.values[tuple(int(positions[name] + 0.5) for name in self.dials)]

    def between(self, positions: Positions) -> np.ndarray:
        """The points, moved part of the way where a dial stands between two stops."""
        values = self.values
        for name in self.dials:
            stop, part = divmod(positions[name], 1)
            if part:
                values = (1 - part) * values[int(stop)] + part * values[int(stop) + 1]
            else:
                values = values[int(stop)]
        return np.where(np.isnan(values), self.nearest(positions), values)


@dataclass(frozen=True, eq=False)
class Track:
    """One shape through all the stops of its layer's dials."""

    shape: Shape  # For what never changes: its key, kind, colour, place and style.
    numbers: dict[str, Table]
    text: Table | None


@dataclass(frozen=True)
class Cue:
    """A shot on the clock. `rest` is the time left for reading, after the last shot of a beat."""

    beat: int
    layers: list[int]
    time: float
    seconds: float
    glide: float
    rest: float
    steady: bool
    start: dict[str, float]
    end: dict[str, float]
    moves: list[str]  # The dials that it takes back from the reader.


@dataclass(frozen=True, eq=False)
class Reel:
    """A script, worked out."""

    script: Script
    layers: list[list[Track]]
    sentences: list[Table]
    maths: list[list[Table]]
    cues: list[Cue]


def work_out(script: Script) -> Reel:
    """Run every layer and sentence at every stop of the dials that it names."""
    used = [layer for beat in script.beats for shot in beat.shots for layer in shot.layers]
    layers = [layer for i, layer in enumerate(used) if layer not in used[:i]]
    sentences = [words_table(beat.sentence, script.dials) for beat in script.beats]
    lines = {line: words_table(line, script.dials) for beat in script.beats for line in beat.maths}
    maths = [[lines[line] for line in beat.maths] for beat in script.beats]
    tracks = [tracks_of(layer, script.dials) for layer in layers]
    return Reel(script, tracks, sentences, maths, cues_of(script, layers, sentences))


def at_every_stop(source: Layer | Words, dials: Mapping[str, Dial]) -> tuple[dict[str, int], list[Any]]:
    """The number of stops of each dial that `source` names, and its result for every combination."""
    if not callable(source):
        return {}, [source]
    if isinstance(source, OnDials):
        names = source.dials
    else:
        arguments = inspect.signature(source).parameters.values()
        names = [argument.name for argument in arguments if argument.default is argument.empty]
    combinations = itertools.product(*(dials[name].stops for name in names))
    results = [source(**dict(zip(names, stops, strict=True))) for stops in combinations]
    return {name: len(dials[name].stops) for name in names}, results


def words_table(words: Words, dials: Mapping[str, Dial]) -> Table:
    """A sentence or a line of an equation, at every stop."""
    sizes, texts = at_every_stop(words, dials)
    return stacked(texts, sizes, None, "")


def tracks_of(layer: Layer, dials: Mapping[str, Dial]) -> list[Track]:
    """A layer's shapes at every stop. It must return the same shapes each time, in the same order."""
    sizes, pictures = at_every_stop(layer, dials)
    tracks = []
    for versions in zip(*pictures, strict=True):
        shape, along = versions[0], versions[0].style.get("along")
        assert all(each.colour == shape.colour for each in versions), f"{shape.key} must keep its colour"
        numbers = {
            name: stacked([version.numbers[name] for version in versions], sizes, along, np.nan)
            for name in shape.numbers
        }
        text = None
        if shape.text is not None:
            text = stacked([version.text for version in versions], sizes, along, "")
        tracks.append(Track(shape, numbers, text))
    return tracks


def stacked(
    versions: Sequence[ArrayLike | None], sizes: dict[str, int], along: str | None, blank: float | str
) -> Table:
    """One of a shape's arrays at every stop, as one table. Short versions are filled out with `blank`."""
    if all(version is versions[0] for version in versions):
        versions, sizes = versions[:1], {}
    kind = object if isinstance(blank, str) else float
    arrays = [np.array(version, dtype=kind, ndmin=1) for version in versions]
    dials, rows = tuple(sizes), arrays[0].shape[:-1]
    if rows:
        assert along is not None, "an array of two dimensions needs along="
        dials = (*dials, along)
    points = max(1, *(array.shape[-1] for array in arrays))
    values = np.full((len(arrays), *rows, points), blank, dtype=kind)
    for slot, array in zip(values, arrays, strict=True):
        slot[..., : array.shape[-1]] = array
    return without_idle_dials(dials, values.reshape(*sizes.values(), *rows, points))


def without_idle_dials(dials: tuple[str, ...], values: np.ndarray) -> Table:
    """A table with only the dials that change something."""
    kept: list[str] = []
    for name in dials:
        first = values.take([0], axis=len(kept))
        both_missing = (values != values) & (first != first)
        if ((values == first) | both_missing).all():
            values = values.take(0, axis=len(kept))
        else:
            kept.append(name)
    return Table(tuple(kept), values)


def cues_of(script: Script, layers: list[Layer], sentences: list[Table]) -> list[Cue]:
    """Put the shots end to end, and note where every dial stands as each begins and ends."""

    def positions(stops: Mapping[str, object]) -> dict[str, float]:
        return {name: list(script.dials[name].stops).index(stop) for name, stop in stops.items()}

    standing = positions({name: dial.first for name, dial in script.dials.items()})
    standing["round"], standing["above"] = FLAT
    cues: list[Cue] = []
    time = 0.0
    for number, beat in enumerate(script.beats):
        reading = len(plain(sentences[number].values.flat[0]).split()) / WORDS_A_SECOND
        rest = max(LEAST_REST, reading - sum(shot.seconds for shot in beat.shots))
        for shot in beat.shots:
            start = standing | positions(shot.start)
            standing = start | positions(shot.end)
            moves = [*shot.start, *shot.end]
            if shot.view is not None:
                standing["round"], standing["above"] = shot.view
                moves += ["round", "above"]
                if shot.glide == 0:
                    start["round"], start["above"] = shot.view
            cue = Cue(
                beat=number,
                layers=[layers.index(layer) for layer in shot.layers],
                time=time,
                seconds=shot.seconds,
                glide=min(shot.glide, shot.seconds) if cues else 0,
                rest=rest if shot is beat.shots[-1] else 0,
                steady=shot.steady,
                start=start,
                end=standing,
                moves=moves,
            )
            cues.append(cue)
            time += cue.seconds + cue.rest
    return cues
