"""Paint a story's frames with matplotlib's renderer, as a still or as a GIF."""

import io
import warnings
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image

from edmviz.basics.arrays import Floats
from edmviz.show.render.saving import as_gif
from edmviz.show.theme import INK, ON_DARK, PAPER

from .frames import HEIGHT, WIDTH, Item, picture_at, positions_in
from .tables import Cue, Reel
from .words import coloured_lines

Rgba = tuple[float, float, float, float]
CAPTION = 96  # Pixels above the stage.
FRAME = 70  # Milliseconds, in a GIF.
LEVELS = ["behind", "area", "line", "dots", "handle", "label", "tick"]  # Ticks give way, so they come last.
NARROW = 0.93  # matplotlib's typeface is wider than a browser's.


def still(reel: Reel) -> bytes:
    """A PNG of the beat that best stands for the story."""
    cue = [cue for cue in reel.cues if cue.beat == reel.script.poster][-1]
    buffer = io.BytesIO()
    few_colours(paint(reel, cue, cue.seconds, zoom=1.4)).save(buffer, "png")
    return buffer.getvalue()


def gif(reel: Reel) -> bytes:
    """The whole story as an animated GIF."""
    frames, durations = [], []
    for cue in reel.cues:
        count = max(1, round(1000 * cue.seconds / FRAME))
        for step in range(1, count + 1):
            frames.append(few_colours(paint(reel, cue, cue.seconds * step / count)))
            durations.append(FRAME)
        durations[-1] += round(1000 * cue.rest)
    return as_gif(frames, durations)


def few_colours(image: Image.Image) -> Image.Image:
    """The image in the theme's colours and their tints. One palette for all frames keeps a GIF small."""
    return image.quantize(palette=_palette(), dither=Image.Dither.NONE)


@lru_cache(1)
def _palette() -> Image.Image:
    colours = np.array([to_rgba(colour)[:3] for colour in ON_DARK if colour != PAPER])
    strengths = np.r_[0.06, 0.12, np.linspace(0.2, 1, 9)]
    tints = 1 - strengths[:, None, None] * (1 - colours)
    tints = tints[tints.min(axis=-1) < 0.95]  # Paler ones would be taken for the paper.
    palette = Image.new("P", (1, 1))
    palette.putpalette([255, 255, 255, *np.round(255 * tints).astype(int).ravel().tolist()])
    return palette


def paint(reel: Reel, cue: Cue, elapsed: float, zoom: float = 1) -> Image.Image:
    """One moment, under its heading and sentence."""
    sheet = Sheet(zoom)
    sheet.write(reel.script.beats[cue.beat].title, (14, 32 - CAPTION), 21, to_rgba(INK), bold=True)
    sentence = reel.sentences[cue.beat].nearest(positions_in(cue, elapsed))[0]
    for number, runs in enumerate(coloured_lines(sentence, 112)):
        x, y = 14.0, 55 + 19 * number - CAPTION
        for text, colour in runs:
            x += sheet.write(text, (x, y), 14.5, to_rgba(colour or INK), bold=bool(colour))
    items = [item for item in picture_at(reel, cue, elapsed).values() if item.opacity > 0]
    for item in sorted(items, key=_level):
        sheet.draw(item)
    return Image.fromarray(np.asarray(sheet.renderer.buffer_rgba())).convert("RGB")


def _level(item: Item) -> int:
    """The order of painting."""
    level = next((name for name in ("behind", "tick") if name in item.shape.style), item.shape.kind)
    return LEVELS.index(level)


@lru_cache(2000)
def outline(text: str, bold: bool) -> tuple[Path, float]:
    """Text one pixel high as a path, and its width."""
    font = FontProperties(family="DejaVu Sans", weight="bold" if bold else "normal", size=100)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # A browser has the letters that this typeface lacks.
        vertices, codes = text_to_path.get_text_path(font, text, ismath=False)
        width = text_to_path.get_text_width_height_descent(f"|{text}|", font, ismath=False)[0]
    width -= text_to_path.get_text_width_height_descent("||", font, ismath=False)[0]
    points = np.reshape(vertices, (-1, 2)) * [NARROW, -1] / 100
    return Path(points, codes or None), width * NARROW / 100


class Sheet:
    """A white page, in the stage's pixels."""

    def __init__(self, zoom: float) -> None:
        self.zoom = zoom
        self.taken: list[Bbox] = []
        self.renderer = RendererAgg(round(WIDTH * zoom), round((HEIGHT + CAPTION) * zoom), 72)
        np.asarray(self.renderer.buffer_rgba()).fill(255)
        self.to_page = Affine2D().translate(0, -HEIGHT).scale(zoom, -zoom)

    def draw(self, item: Item) -> None:
        """One shape."""
        shape, points = item.shape, item.drawn()
        colour = to_rgba(shape.colour, min(1, item.opacity))
        known = points[~np.isnan(points[:, :3]).any(axis=1)]
        if not len(known):
            return
        if shape.kind == "label":
            self.label(item, known[0], colour)
        elif shape.kind == "area":
            self.path(_joined(points), fill=colour, clip=item.clip)
        elif shape.kind == "line":
            line, dashed = points[:, :2], shape.style.get("dashed", False)
            if shape.style.get("arrow"):
                line = np.vstack([line, *_arrowheads(line)])
            self.path(_joined(line), colour, known[0, 2], dashed=dashed, clip=item.clip)
        elif shape.kind == "handle":
            paper = None if shape.style["moves"] == "freely" else to_rgba(PAPER, item.opacity)
            self.path(_circles(known), colour, 2.5, fill=paper)
            self.taken.append(Bbox.from_bounds(known[0, 0] - 11, known[0, 1] - 11, 22, 22))
        elif shape.style.get("hollow"):
            self.path(_circles(known), colour, 2.2, clip=item.clip)
        else:
            self.path(_circles(known), fill=colour, clip=item.clip)

    def label(self, item: Item, point: Floats, colour: Rgba) -> None:
        """Text beside a point. It stays on the stage, and a tick gives way to whatever it would touch."""
        x, y, size, side_x, side_y = point
        style, (left, _, right, _) = item.shape.style, item.clip
        if not item.text or (style.get("clip") and not left - 1 <= x <= right + 1):
            return
        bold = style.get("bold", False)
        half_wide, half_high = outline(item.text, bold)[1] * size / 2, size * 0.55
        x = np.clip(x + side_x * (style["gap"] + half_wide), half_wide + 1, WIDTH - half_wide - 1)
        y = np.clip(y - side_y * (style["gap"] + half_high), half_high, HEIGHT - half_high)
        box = Bbox.from_extents(x - half_wide - 2, y - half_high, x + half_wide + 2, y + half_high)
        if style.get("tick") and box.count_overlaps(self.taken):
            return
        if item.opacity > 0.5:
            self.taken.append(box)
        self.write(item.text, (x - half_wide, y + 0.35 * size), size, colour, bold=bold)

    def write(self, text: str, start: tuple[float, float], size: float, colour: Rgba, *, bold: bool) -> float:
        """Text from `start`, on its baseline, on a rim of paper. Returns its width."""
        letters, width = outline(text, bold)
        placed = letters.transformed(Affine2D().scale(size).translate(*start))
        self.path(placed, to_rgba(PAPER, 0.85 * colour[3]), 3)
        self.path(placed, fill=colour)
        return width * size

    def path(
        self,
        path: Path,
        stroke: Rgba | None = None,
        width: float = 0,
        *,
        fill: Rgba | None = None,
        dashed: bool = False,
        clip: Floats | None = None,
    ) -> None:
        """Stroke a path, fill it, or both."""
        pen = self.renderer.new_gc()
        pen.set_foreground(stroke or (0, 0, 0, 0))
        pen.set_linewidth(width * self.zoom)
        pen.set_capstyle("round")
        pen.set_snap(False)
        if dashed:
            pen.set_dashes(0, [4 * self.zoom, 5 * self.zoom])
        if clip is not None:
            left, top, right, bottom = clip
            pen.set_clip_rectangle(Bbox(self.to_page.transform([[left, bottom + 4], [right, top - 4]])))
        self.renderer.draw_path(pen, path, self.to_page, fill)


def _joined(points: Floats) -> Path:
    """A path through the points, starting afresh after each NaN."""
    known = ~np.isnan(points[:, 0] + points[:, 1])
    continues = np.r_[False, known[:-1]]
    return Path(points[known, :2], np.where(continues, Path.LINETO, Path.MOVETO)[known])


def _circles(points: Floats) -> Path:
    circle, shown = Path.unit_circle(), points[points[:, 2] > 0]
    vertices = shown[:, None, :2] + shown[:, 2, None, None] * np.asarray(circle.vertices)
    return Path(vertices.reshape(-1, 2), np.tile(np.asarray(circle.codes), len(shown)))


def _arrowheads(points: Floats) -> Iterator[Floats]:
    """Two barbs at the end of each unbroken run."""
    known = np.r_[False, ~np.isnan(points).any(axis=1), False]
    for end in np.flatnonzero(known[:-2] & known[1:-1] & ~known[2:]):
        tip, (across, down) = points[end], points[end] - points[end - 1]
        angles = np.arctan2(down, across) + np.array([0.45, -0.45])
        barbs = tip - min(8, np.hypot(across, down) / 2) * np.column_stack([np.cos(angles), np.sin(angles)])
        yield np.array([[np.nan, np.nan], barbs[0], tip, barbs[1]])
