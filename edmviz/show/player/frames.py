"""From the tables to a picture in pixels, for a still or a GIF. `picture.js` does the same in a browser."""

from dataclasses import dataclass, replace

import numpy as np

from edmviz.basics.arrays import Floats

from .shapes import MARGINS, STAGE, Place, Shape
from .tables import Cue, Positions, Reel, Track

WIDTH = 900
HEIGHT = round(WIDTH * STAGE["wide"])


@dataclass(frozen=True, eq=False)
class Item:
    """One shape in pixels, which count from the top left."""

    shape: Shape
    points: Floats  # For each: x, y, size, and the two parts of a label's side.
    clip: Floats  # Left, top, right, bottom.
    opacity: float
    first: float
    last: float
    text: str = ""

    def drawn(self) -> Floats:
        """The points from `first` to `last`. An end between two points slides along the line."""
        start, stop = max(self.first, 0), min(self.last, len(self.points) - 1)
        if not stop >= start:
            return self.points[:0]
        places = np.unique(np.r_[start, np.arange(np.ceil(start), stop), stop])
        before, after = self.points[np.floor(places).astype(int)], self.points[np.ceil(places).astype(int)]
        return before + (after - before) * (places % 1)[:, None]


Picture = dict[str, Item]


def ease(part: float) -> float:
    """Slow at both ends."""
    return part * part * (3 - 2 * part)


def positions_in(cue: Cue, elapsed: float) -> Positions:
    """Where every dial stands, `elapsed` seconds into a shot."""
    part = min(1, elapsed / cue.seconds)
    if not cue.steady:
        part = ease(part)
    return {name: start + (cue.end[name] - start) * part for name, start in cue.start.items()}


def picture_at(reel: Reel, cue: Cue, elapsed: float) -> Picture:
    """What is on show `elapsed` seconds into a shot."""
    picture = picture_of(reel, cue, positions_in(cue, elapsed))
    if elapsed >= cue.glide:
        return picture
    earlier = reel.cues[reel.cues.index(cue) - 1]
    return blend(picture_of(reel, earlier, earlier.end), picture, ease(elapsed / cue.glide))


def picture_of(reel: Reel, cue: Cue, positions: Positions) -> Picture:
    """A shot's layers at these positions of the dials."""
    picture = {}
    for track in (track for layer in cue.layers for track in reel.layers[layer]):
        item, shape = item_of(track, positions), track.shape
        if track.text is None:
            picture[f"{shape.key}|{shape.kind}|{len(item.points)}"] = item
            continue
        for i, text in enumerate(track.text.nearest(positions)):
            name = f"{shape.key}|label|{text}"
            if name in picture or not shape.style.get("tick"):
                name = f"{shape.key}|label|#{i}"
            picture[name] = replace(item, points=item.points[i : i + 1], text=text, first=0, last=0)
    return picture


def item_of(track: Track, positions: Positions) -> Item:
    """One shape, in pixels."""
    got = {name: table.between(positions) for name, table in track.numbers.items()}
    across, up = got["x"], got["y"]
    if "z" in got:
        across, up = project(across, up, got["z"], positions)
    left, top, right, bottom = frame = frame_of(track.shape.place)
    if "in_other" in got:  # A thread ends in another panel.
        other = frame_of(Place(**track.shape.style["other"]))
        left, top, right, bottom = np.where(got["in_other"], other[:, None], frame[:, None])
    x = left + (right - left) * (across + got.get("shift", 0))
    y = bottom + (top - bottom) * up
    side = got.get("side_x", 0), got.get("side_y", 0)
    points = np.column_stack(np.broadcast_arrays(x, y, got["size"], *side))
    return Item(
        track.shape,
        points,
        clip=frame if track.shape.style.get("clip") else np.array([0.0, 0, WIDTH, HEIGHT]),
        opacity=got.get("opacity", [1])[0],
        first=got.get("first", [0])[0],
        last=got.get("last", [len(points) - 1])[0],
    )


def frame_of(place: Place) -> Floats:
    """The plotting area of a place: left, top, right, bottom."""
    left, right = place.wide[0] * WIDTH + MARGINS["left"], place.wide[1] * WIDTH - MARGINS["right"]
    top, bottom = MARGINS["top"], HEIGHT - MARGINS["bottom"]
    spare = (right - left - (bottom - top)) / 2 if place.square else 0
    across, down = max(0, spare), max(0, -spare)
    return np.array([left + across, top + down, right - across, bottom - down])


def project(x: Floats, y: Floats, z: Floats, positions: Positions) -> tuple[Floats, Floats]:
    """A unit cube seen from round and above, shrunk as far as it needs to stay in its panel."""
    around, above = np.radians([positions["round"], positions["above"]])
    wide = abs(np.cos(around)) + abs(np.sin(around))
    zoom = max(wide, np.cos(above) + wide * abs(np.sin(above))) ** -0.55
    across = (x - 0.5) * np.cos(around) - (z - 0.5) * np.sin(around)
    near = (x - 0.5) * np.sin(around) + (z - 0.5) * np.cos(around)
    up = (y - 0.5) * np.cos(above) - near * np.sin(above)
    return 0.5 + zoom * across, 0.5 + zoom * up


def blend(before: Picture, after: Picture, part: float) -> Picture:
    """Part of the way from one picture to the next: what both hold glides, and the rest fades."""
    picture = {}
    for name, old in before.items():
        if name not in after:
            picture[name] = replace(old, opacity=old.opacity * max(0, 1 - 1.6 * part))
    for name, new in after.items():
        if name not in before:
            picture[name] = replace(new, opacity=new.opacity * max(0, 1.6 * part - 0.6))
            continue
        old = before[name]
        nearer = old if part < 0.5 else new
        moved = {
            field: (1 - part) * getattr(old, field) + part * getattr(new, field)
            for field in ("points", "clip", "opacity", "first", "last")
        }
        moved["points"] = np.where(np.isnan(moved["points"]), nearer.points, moved["points"])
        picture[name] = replace(nearer, **moved)
    return picture
