"""Explorers and questions, in a real JupyterLab and Chromium. The tests share one of each."""

from types import SimpleNamespace

import pytest
from browser import (
    CHROMIUM,
    IDLE,
    after_redraw,
    chromium,
    command,
    evaluate,
    lab,
    run_all,
    wait_until,
    write_notebook,
)

import edmviz as edm
from edmviz.show import theme

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH, or set CHROMIUM")
expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)

# A point that goes round a ring: flat, in 3-D if `solid`, and with one folded panel.
RING = """
import numpy as np, edmviz as edm
from edmviz.exercises.start import after_a_boom
from edmviz.explorers.base import Explorer
from edmviz.show.explorer.controls import slider
from edmviz.show.scene import Axis, Mark, Panel, Scene

class Ring(Explorer):
    plays = "t"
    def __init__(self, solid=False):
        self.solid, self.clicks = solid, []
        super().__init__(t=slider("t", range(290)), r=slider("r", [1, 2]))
    def clicked(self, point):
        self.clicks.append(point)
        self.set(t=point)
    def scene(self, t, r):
        axis = Axis("", (-3, 3))
        z, deep = ([0], axis) if self.solid else (None, None)
        marks = [Mark("points", "focal", [r * np.cos(t / 9)], [r * np.sin(t / 9)], z, label=""),
                 Mark("points", "library", [0], [0], z, ids=[7], size=8, label="")]
        ring = Panel("Ring", axis, axis, marks, z=deep, equal=True)
        side, extra = (Panel("More", axis, axis, [Mark("line", "data", [0, 1], [0, r])], folded=f) for f in (False, True))
        return Scene([ring, side, extra], alt="A ring", caption=f"t = {t}, r = {r}.")
"""
SQUARE = """e => { const { xaxis, yaxis } = e.querySelector('.js-plotly-plot')._fullLayout;
  return (xaxis.c2p(1) - xaxis.c2p(0)) / (yaxis.c2p(0) - yaxis.c2p(1)) }"""
RANGE = "e => e.querySelector('.js-plotly-plot')._fullLayout.xaxis.range"
CAMERA = "e => e.querySelector('.js-plotly-plot')._fullLayout.scene._scene.getCamera().eye"
# Widgets' scripts wait until anywidget has given up on one. A fixed delay would race with its timer.
SLOW_START = """() => { const create = URL.createObjectURL;
  window.gaveUp = new Promise((resolve) => {
    for (const kind of ["error", "unhandledrejection"])
      addEventListener(kind, (e) => /Failed to initialize/.test(e.reason ?? e.message) && resolve());
  });
  URL.createObjectURL = (blob) => {
    if (!/javascript/.test(blob.type)) return create(blob);
    return create(new Blob(["await window.gaveUp;", blob], { type: blob.type }));
  } }"""


@pytest.fixture(scope="module")
def jupyter(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    with lab(folder) as address, chromium(height=2400) as page:
        yield SimpleNamespace(folder=folder, address=address, page=page)


@pytest.fixture(scope="module")
def running(jupyter):
    cells = [RING, "(flat := Ring())", "(solid := Ring(solid=True))", "edm.explorers.Simplex(t=39)"]
    write_notebook(jupyter.folder / "live.ipynb", *cells)
    page, received = jupyter.page, []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: received.append(len(frame))))
    run_all(page, jupyter.address("live.ipynb"))
    assert sum(received) < 3e6
    return page


@pytest.fixture
def page(running):
    running.errors.clear()
    yield running
    assert not running.errors


def explorer(page, number):
    whole = page.locator(".edm-explorer").nth(number)
    return SimpleNamespace(
        scene=whole.locator(".edm-scene"),
        caption=whole.locator(".edm-caption"),
        handles=whole.locator(".noUi-handle"),
        readout=whole.locator(".widget-readout").first,
        panels=whole.locator(".edm-panel"),
        button=lambda name: whole.get_by_role("button", name=name),
    )


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, x, y):
    page.mouse.move(x, y)
    page.mouse.down()
    page.wait_for_timeout(200)
    page.mouse.move(x + 70, y + 50, steps=4)
    page.mouse.up()


def test_folded_panels_equal_axes_narrow_screens_and_the_dark_theme(page):
    ring = explorer(page, 0)
    expect(page.locator(".edm-still:visible")).to_have_count(0)
    expect(ring.panels).to_have_count(2)
    after_redraw(page, ring.scene, ring.button("More panels (1)").click)
    expect(ring.scene.locator(".js-plotly-plot")).to_have_count(3)
    ring.button("Fewer panels").click()
    expect(ring.panels).to_have_count(2)

    for width, stacked in ((520, True), (1280, False)):
        after_redraw(page, ring.scene, lambda w=width: page.set_viewport_size({"width": w, "height": 2400}))
        after_redraw(page, ring.scene, lambda: ring.handles.first.press("ArrowRight"))  # The quick redraw.
        first, second = (panel.bounding_box() for panel in ring.panels.all())
        assert (second["y"] > first["y"]) == stacked
        assert ring.scene.evaluate(SQUARE) == pytest.approx(1, abs=0.01)

    colour = "e => e.querySelector('.js-plotly-plot').data[0].marker.color"
    for name, blue in (("Dark", theme.ON_DARK[theme.BLUE]), ("Light", theme.BLUE)):
        command(page, "apputils:change-theme", theme=f"JupyterLab {name}")
        wait_until(lambda blue=blue: ring.scene.evaluate(colour) == blue)
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)


def test_play_next_and_reset(page):
    ring = explorer(page, 0)
    evaluate(page, "flat.set(t=0).settings")
    expect(ring.caption).to_have_text("t = 0, r = 1.")
    ring.button("Next").evaluate("button => { for (let i = 0; i < 5; i++) button.click() }")
    expect(ring.caption).to_have_text("t = 5, r = 1.")
    assert evaluate(page, "flat.settings") == {"t": 5, "r": 1}

    ring.button("Play").click()
    wait_until(lambda: int(ring.readout.inner_text()) > 8)
    ring.handles.nth(1).press("End")  # The frames sent ahead are now out of date.
    expect(ring.caption).to_contain_text("r = 2")
    ring.button("Pause").click()
    settings = evaluate(page, "flat.settings")
    assert settings["t"] > 8 and settings["r"] == 2
    expect(ring.caption).to_have_text(f"t = {settings['t']}, r = 2.")
    expect(ring.readout).to_have_text(str(settings["t"]))

    ring.button("Play").click()
    wait_until(lambda: int(ring.readout.inner_text()) > settings["t"])
    ring.handles.first.press("Home")  # Taking hold of the slider stops Play.
    expect(ring.button("Play")).to_be_visible()
    expect(ring.caption).to_have_text("t = 0, r = 2.")

    drag(page, *middle(ring.panels.first.locator(".nsewdrag")))
    wait_until(lambda: ring.scene.evaluate(RANGE) != pytest.approx([-3, 3]))
    ring.button("Play").click()
    wait_until(lambda: int(ring.readout.inner_text()) > 1)
    ring.button("Reset").click()
    expect(ring.caption).to_have_text("t = 0, r = 1.")
    expect(ring.readout).to_have_text("0")
    expect(ring.button("Play")).to_be_visible()
    assert ring.scene.evaluate(RANGE) == pytest.approx([-3, 3])

    page.mouse.click(*middle(ring.panels.first.locator(".nsewdrag")))
    expect(ring.caption).to_have_text("t = 7, r = 1.")


def test_turning_is_not_a_click_and_the_camera_stays_until_reset(page):
    ring = explorer(page, 1)
    start, (x, y) = ring.scene.evaluate(CAMERA), middle(ring.panels.first.locator("canvas").first)
    ring.scene.evaluate(
        "e => e.querySelector('.js-plotly-plot').on('plotly_hover', () => (window.over = true))"
    )
    y -= 25  # The camera looks a little below the large point at the origin.
    wait_until(lambda: page.mouse.move(x + 1, y) or page.mouse.move(x, y) or page.evaluate("window.over"))
    page.mouse.click(x, y)
    expect(ring.caption).to_have_text("t = 7, r = 1.")
    drag(page, x, y)
    wait_until(lambda: ring.scene.evaluate(CAMERA) != pytest.approx(start, abs=0.05))
    ring.handles.first.press("ArrowRight")
    expect(ring.caption).to_have_text("t = 8, r = 1.")
    assert evaluate(page, "solid.clicks") == [7]
    turned = ring.scene.evaluate(CAMERA)
    assert turned != pytest.approx(start, abs=0.05)
    ring.panels.first.press("ArrowUp")
    wait_until(lambda: ring.scene.evaluate(CAMERA)["z"] < turned["z"] - 0.1)
    after_redraw(page, ring.scene, ring.button("Reset").click)
    assert ring.scene.evaluate(CAMERA) == pytest.approx(start, abs=0.01)


def test_a_slider_takes_its_new_range_and_a_reload_brings_all_back(page):
    simplex = explorer(page, 2)
    for E, key, last in ((10, "End", 11), (1, "Home", 2)):  # E changes how many focal times there are.
        after_redraw(page, simplex.scene, lambda key=key: simplex.handles.nth(2).press(key))
        expect(simplex.handles.first).to_have_attribute("aria-valuemax", f"{100 - last}.0")
        simplex.handles.first.press("End")
        expect(simplex.scene).to_contain_text("t* = 100")
        simplex.handles.first.press("Home")
        expect(simplex.scene).to_contain_text(f"t* = {E + 1}")

    command(page, "docmanager:save")
    page.reload()
    expect(page.locator(".edm-scene[data-drawn]")).to_have_count(3)
    expect(page.locator(".edm-still:visible")).to_have_count(0)
    simplex.button("Back").click()
    simplex.handles.first.press("ArrowRight")
    expect(simplex.scene).to_contain_text("t* = 3")


def test_a_slow_start_a_restart_a_shutdown_and_a_second_visit(jupyter):
    page, dead = jupyter.page, jupyter.page.get_by_text("Run this cell again")
    write_notebook(jupyter.folder / "saved.ipynb", RING, "Ring()", "after_a_boom")
    page.goto(jupyter.address("saved.ipynb") + "&reset")
    page.wait_for_function(IDLE)
    page.evaluate(SLOW_START)
    ring = explorer(page, 0)
    for end in ("restartKernel", "shutdown"):
        command(page, "notebook:run-all-cells")
        expect(dead).to_have_count(0)
        ring.button("Next").click()
        expect(ring.caption).to_have_text("t = 1, r = 1.")
        assert any("Failed to initialize" in error for error in page.errors)  # anywidget did give up.
        page.evaluate(f"async () => {{ await jupyterapp.shell.currentWidget.sessionContext.{end}() }}")
        expect(dead).to_be_visible()
        expect(page.locator(".edm-controls[inert], .edm-player[inert]")).to_have_count(2)
        if end == "restartKernel":
            page.wait_for_function(IDLE)

    command(page, "docmanager:save")
    saved = (jupyter.folder / "saved.ipynb").read_text(encoding="utf-8")
    assert "widget-view" in saved
    (jupyter.folder / "untrusted.ipynb").write_text(saved.replace("A ring", "The ring"), encoding="utf-8")
    command(page, "docmanager:open", path="untrusted.ipynb")  # Beside the original, whose still is hidden.
    expect(page.locator(".edm-still:visible")).to_have_count(1)
    for name, trusted in (("saved.ipynb", True), ("untrusted.ipynb", False)):
        page.goto(jupyter.address(name) + "&reset")
        page.wait_for_function(IDLE)
        assert page.evaluate("jupyterapp.shell.currentWidget.model.cells.get(1).trusted") == trusted
        if trusted:  # JupyterLab does write its error, but out of sight.
            expect(page.get_by_text("model not found")).to_be_attached()
        expect(page.get_by_text("model not found")).to_be_hidden()
        expect(page.get_by_text("Run this cell, after")).to_be_visible()
        expect(page.locator(".jp-OutputArea img:visible")).to_have_count(1)
        choices = page.locator(".jp-OutputArea details")
        for i in (0, 1):
            choices.nth(i).locator("summary").click()
            expect(choices.nth(i).locator("div").first).to_be_visible()
        if trusted:
            expect(choices.first.locator("div").first).to_be_hidden()
            first = choices.first.locator("summary").inner_text()
            expect(page.get_by_text(f"Your first answer: {first}")).to_be_visible()


def test_saved_page_plays_offline_keeps_names_as_text_and_has_a_still(jupyter, tmp_path):
    name = "</script></noscript><img src=x onerror=boom()> $x$"
    path = edm.explorers.Simplex(edm.data.salmon().rename(name)).save(tmp_path / "a.html", fps=20)
    browser, requests, errors = jupyter.page.context.browser, [], []
    with browser.new_page(color_scheme="dark") as page:
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(path.as_uri())
        page.get_by_role("button", name="Play").click()
        expect(page.get_by_role("slider")).to_have_value("6")
        expect(page.locator(".ytitle").first).to_have_text(f"{name}(t)")
        expect(page.locator(".edm-dark")).to_have_count(1)
        page.emulate_media(color_scheme="light")
        expect(page.locator(".edm-dark")).to_have_count(0)
        expect(page.locator("img")).to_have_count(0)
        assert requests == [path.as_uri()] and not errors
    with browser.new_page(java_script_enabled=False) as page:
        page.goto(path.as_uri())
        expect(page.locator("img")).to_be_visible()
        assert "Trust HTML" in page.locator(".edm-note").inner_text()
