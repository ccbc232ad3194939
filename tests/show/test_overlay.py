"""While Play runs, the overlay draws the marks that move. They must be where plotly would put them."""

import io

import numpy as np
import pytest
from browser import CHROMIUM, chromium
from PIL import Image, ImageColor

import edmviz as edm
from edmviz.show import theme
from edmviz.show.render import animation
from edmviz.show.scene import Axis, Mark, Panel, Scene

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH, or set CHROMIUM")
pytest.importorskip("playwright.sync_api")

SHOW = "([at, playing]) => view.show(player.frames.get(at), { playing })"
NAME = "<b>a & b</b> $x$"


@pytest.fixture(scope="module")
def page():
    with chromium(width=900, height=600) as page:
        yield page
        assert not page.errors


def moving_marks(step, solid):
    """A blue point, an orange line and purple words, on axes of very different sizes."""
    x, y = np.array([1.0, 4, 7, 2]) + step, np.array([20.0, 200, 400, 300]) * (1 + step)
    z = np.array([-0.4, 0.3, -0.1, 0.5]) if solid else None

    def at(rows):
        return x[rows], y[rows], z[rows] if solid else None

    marks = [
        Mark("points", "focal", *at([0]), label=""),
        Mark("line", "neighbour", *at([1, 2]), label="", size=2),
        Mark("text", "prediction", *at([3]), text=[NAME]),
    ]
    deep = Axis("z", (-0.5, 0.7)) if solid else None
    panel = Panel("", Axis("x", (0, 10)), Axis("y", (10, 1000), log=True), marks, z=deep)
    return Scene([panel], alt="Three marks.", height=400)


def visit(page, path, scenes):
    page.goto(animation.save(scenes, path).as_uri())
    page.wait_for_selector(".edm-scene[data-drawn]")


def middles(page):
    """The middle of the box round each mark's pixels, in a screenshot."""
    page.wait_for_timeout(400)
    pixels = np.array(Image.open(io.BytesIO(page.locator(".edm-plot").screenshot())).convert("RGB"), int)
    found = []
    for colour in (theme.BLUE, theme.ORANGE, theme.PURPLE):
        inked = np.argwhere(np.abs(pixels - ImageColor.getrgb(colour)).max(axis=2) < 45)
        found.append((inked.min(axis=0) + inked.max(axis=0)) / 2)
    return np.array(found)


@pytest.mark.parametrize("solid", [False, True])
def test_the_overlay_puts_marks_where_plotly_does(page, tmp_path, solid):
    visit(page, tmp_path / "a.html", [moving_marks(step, solid) for step in (0, 1)])
    first = middles(page)
    page.evaluate(SHOW, [1, True])
    assert page.locator(".edm-overlay text").all_text_contents() == [NAME]
    if solid:  # The overlay must follow a turn.
        page.locator(".edm-panel").press("ArrowLeft")
    overlaid = middles(page)
    page.evaluate(SHOW, [1, False])
    assert page.locator(".edm-overlay").count() == 0
    plotted = middles(page)
    assert np.abs(plotted - first).max() > 20
    assert overlaid[:2] == pytest.approx(plotted[:2], abs=1.5)
    assert overlaid[2] == pytest.approx(plotted[2], abs=4)  # WebGL sets its own type.


def test_play_uses_the_overlay_and_pause_hands_back(page, tmp_path):
    visit(page, tmp_path / "a.html", edm.explorers.ShadowManifold().frames())
    page.get_by_role("button", name="Play").click()
    page.wait_for_function("document.querySelectorAll('.edm-overlay path').length === 2 * (12 + 1)")
    page.get_by_role("button", name="Pause").click()
    page.wait_for_selector(".edm-overlay", state="detached")
    assert page.evaluate("view.cells.map((cell) => cell.plot.data[1].x.length)") == [12, 12]
