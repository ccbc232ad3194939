// Draws the JSON of render/plotly.py. The live widget and the saved page both use it.
// THEME, the colours of theme.py, comes from script.py.

const palette = (shade) => Object.entries(THEME.page).map(([name, colour]) => `--edm-${name}: ${shade(colour)};`).join(" ");

const STYLE = `
.edm-scene { ${palette((colour) => colour)} color-scheme: light; background: var(--edm-paper); color: var(--edm-ink);
  font: 13px/1.35 system-ui, sans-serif; padding: 6px 8px; border-radius: 6px; box-sizing: border-box; width: 100%; }
.edm-scene.edm-dark { ${palette((colour) => THEME.dark[colour])} color-scheme: dark; }
.edm-grid { display: flex; flex-wrap: wrap; gap: 8px 12px; }
.edm-panel { min-width: min(100%, 270px); overflow: hidden; display: flex; flex-direction: column;
  justify-content: space-between; contain: inline-size; }
.edm-plot { position: relative; }
.edm-overlay { position: absolute; inset: 0; width: 100%; height: 100%; pointer-events: none; }
.edm-title { font-weight: 600; font-size: 14px; padding: 2px 0 2px 8px; }
.edm-legend { display: flex; flex-wrap: wrap; justify-content: center; gap: 0 14px; }
.edm-legend svg { vertical-align: middle; margin-right: 3px; }
.edm-caption { padding: 2px 8px; min-height: 2.7em; font-size: 14px; }
.edm-player { display: flex; flex-wrap: wrap; gap: 6px; padding: 2px 8px 6px; align-items: center; }
.edm-player input { flex: 1 1 120px; accent-color: var(--edm-accent); }
.edm-scene button { font: inherit; color: inherit; background: none; border: 1px solid var(--edm-pale);
  border-radius: 14px; padding: 4px 12px; min-width: 72px; cursor: pointer; }
.edm-scene button:hover { background: var(--edm-grid); }
.edm-scene button.edm-play { color: var(--edm-paper); background: var(--edm-accent); border-color: transparent; font-weight: 600; }
.edm-scene button.edm-more { margin: 4px 8px; }
.edm-scene button:focus-visible, .edm-panel:focus-visible { outline: 2px solid var(--edm-accent); outline-offset: 1px; }
.edm-scene [hidden] { display: none !important; }`;

const SHAPES = {
  circle: "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0", square: "M-4.5-4.5h9v9h-9z", diamond: "M0-6L6 0L0 6L-6 0z",
  "triangle-up": "M0-5L6 5H-6z", "triangle-down": "M0 5L6-5H-6z",
  cross: "M-2-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z", x: "M-3-5L0-2L3-5L5-3L2 0L5 3L3 5L0 2L-3 5L-5 3L-2 0L-5-3z",
};
const DASHES = { solid: "", dash: "6 3", dot: "2 2", dashdot: "6 2 2 2" };
const CONFIG = {
  displaylogo: false, displayModeBar: false, typesetMath: false, showTips: false, scrollZoom: false,
  plotGlPixelRatio: Math.min(2, devicePixelRatio),
};
const CLEAR = { paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)" };
const WOBBLE = 4; // Pixels that a pointer may move in a click. Any more is a drag.
const TURNS = { ArrowLeft: [0.2, 0], ArrowRight: [-0.2, 0], ArrowUp: [0, -0.15], ArrowDown: [0, 0.15] };
const AT_ONCE = { transition: { duration: 0 }, frame: { duration: 0, redraw: false }, mode: "immediate" };

function add(parent, tag, className = "", text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

// Set an element's text. With none, it takes no room.
function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
  element.hidden = !text;
}

function sample({ kind, colour, symbol, size, width, dash, open, fill }) {
  if (kind === "points") {
    const paint = open ? `fill="none" stroke="${colour}" stroke-width="2"` : `fill="${colour}"`;
    return `<path d="${SHAPES[symbol]}" transform="scale(${Math.min(1, size / 10)})" ${paint}/>`;
  }
  if (kind === "line" || kind === "arrows") {
    return `<path d="M-11 0H11" stroke="${colour}" stroke-width="${width + 0.5}" stroke-dasharray="${DASHES[dash]}"/>`;
  }
  return `<path d="M-9-5h18v10h-18z" fill="${colour}" opacity="${fill}"/>`;
}

const swatch = (entry) => `<svg width="22" height="16" viewBox="-11 -8 22 16" aria-hidden="true">${sample(entry)}</svg>`;

// A patch is a figure with null for each trace that it shares with the base.
function merge(base, patch) {
  if (!patch?.panels) return base;
  const fill = (panel, i) => ({ ...panel, data: panel.data.map((trace, j) => trace ?? base.panels[i]?.data[j]) });
  return { ...patch, panels: patch.panels.map(fill) };
}

function hasFixedAxes({ layout }) {
  const { xaxis, yaxis, zaxis } = layout.scene ?? layout;
  return Boolean(xaxis.range && yaxis.range && (!zaxis || zaxis.range));
}

// A trace that draws nothing, to keep the place of one that is in the overlay.
// A 3-D panel with no points at all would vanish, so there it is two corners of the cube, not joined.
function blank({ layout: { scene } }) {
  if (!scene) return { type: "scatter", mode: "lines", x: [null], y: [null] };
  const corners = ({ type, range }) => {
    const [low, high] = type === "log" ? range.map((power) => 10 ** power) : range;
    return [low, null, high];
  };
  return { type: "scatter3d", mode: "lines", hoverinfo: "skip", x: corners(scene.xaxis), y: corners(scene.yaxis), z: corners(scene.zaxis) };
}

// The documents whose theme counts: this one and, in a frame, the page around it.
function pages() {
  try {
    return [...new Set([document, parent.document])];
  } catch {
    return [document]; // The page around it belongs to another site.
  }
}

const PREFERS_DARK = matchMedia("(prefers-color-scheme: dark)");

function pageIsDark() {
  for (const { body, documentElement } of pages()) {
    const { jpThemeLight, vscodeThemeKind } = body.dataset;
    if (jpThemeLight) return jpThemeLight === "false";
    const named = vscodeThemeKind ?? documentElement.dataset.theme ?? documentElement.getAttribute("theme");
    if (/dark|light/.test(named)) return named.includes("dark");
  }
  return PREFERS_DARK.matches;
}

// Swap each colour in some JSON for its dark twin. A fill keeps the two digits of its opacity.
function darken(json) {
  const settings = /"(?:\w*colou?r|colorscale|shadow)":(?:"[^"]*"|\[\[.*?\]\]|\[[^\]]*\])/g;
  const twin = (colour) => THEME.dark[colour === "white" ? THEME.page.paper : colour] ?? colour;
  return json.replace(settings, (setting) => setting.replace(/#[0-9a-f]{6}|white/g, twin));
}

class SceneView {
  // `clicked` is told the id of each point that is clicked.
  constructor(element, Plotly, clicked = () => {}) {
    Object.assign(this, { Plotly, clicked, cells: [], unfolded: false });
    this.root = add(element, "div", "edm-scene tex2jax_ignore mathjax_ignore");
    add(this.root, "style", "", STYLE);
    this.toolbar = add(this.root, "div", "edm-player");
    this.caption = add(this.root, "div", "edm-caption");
    this.grid = add(this.root, "div", "edm-grid");
    this.grid.setAttribute("role", "figure");
    this.legend = add(this.root, "div", "edm-legend");
    this.more = add(this.root, "button", "edm-more");
    this.more.onclick = () => {
      this.unfolded = !this.unfolded;
      this.redraw();
    };
    this.moreGrid = add(this.root, "div", "edm-grid");
    this.watch();
  }

  // Redraw when the width or the page's theme changes.
  watch() {
    const check = () => {
      if (this.root.clientWidth !== this.width || pageIsDark() !== this.dark) this.redraw();
    };
    const sizes = new ResizeObserver(() => requestAnimationFrame(check)), themes = new MutationObserver(check);
    sizes.observe(this.root);
    const attributeFilter = ["data-jp-theme-light", "data-vscode-theme-kind", "data-theme", "theme"];
    for (const page of pages()) {
      themes.observe(page.body, { attributeFilter });
      themes.observe(page.documentElement, { attributeFilter });
    }
    PREFERS_DARK.addEventListener("change", check);
    this.stopWatching = () => {
      sizes.disconnect();
      themes.disconnect();
      PREFERS_DARK.removeEventListener("change", check);
    };
  }

  // Figures that arrive while one is being drawn are dropped, all but the newest.
  show(figure, { playing = false } = {}) {
    Object.assign(this, { figure, playing, stale: true });
    this.drawing ??= this.catchUp().finally(() => {
      this.drawing = null;
      if (this.stale && !this.closed) this.redraw();
    });
    return this.drawing;
  }

  redraw() {
    if (this.figure) this.show(this.figure, { playing: this.playing });
  }

  // The next picture is drawn from scratch, which undoes any zoom or turn.
  forgetViews() {
    for (const cell of this.cells) cell.forget = true;
  }

  async catchUp() {
    while (this.stale && !this.closed) {
      this.stale = false;
      await this.draw(this.figure);
    }
    this.root.dataset.drawn = Number(this.root.dataset.drawn ?? 0) + 1;
  }

  // Something as JSON, in the page's colours.
  themed(value) {
    return this.dark ? darken(JSON.stringify(value)) : JSON.stringify(value);
  }

  // A legend entry is `folded` too, if all its marks are in folded panels.
  isOpen(panel) {
    return this.unfolded || !panel.folded;
  }

  async draw({ panels, legend, caption, alt, player }) {
    this.dark = pageIsDark();
    this.root.classList.toggle("edm-dark", this.dark);
    this.toolbar.hidden = !player;
    write(this.caption, caption);
    this.grid.setAttribute("aria-label", alt);
    this.drawLegend(legend.filter((entry) => this.isOpen(entry)));

    const folded = panels.filter((panel) => panel.folded).length;
    const offer = this.unfolded ? "Fewer panels" : `More panels (${folded})`;
    write(this.more, folded ? offer : "");
    this.more.ariaExpanded = this.unfolded;

    const open = panels.filter((panel) => this.isOpen(panel));
    open.sort((a, b) => Boolean(a.folded) - Boolean(b.folded));
    this.cells.splice(open.length).forEach((cell) => this.drop(cell));
    open.forEach((panel, i) => this.place((this.cells[i] ??= this.newCell()), panel, i));
    this.width = this.root.clientWidth;
    const widths = this.cells.map((cell) => cell.box.clientWidth || cell.width || 400);
    await Promise.all(open.map((panel, i) => this.drawPanel(this.cells[i], panel, widths[i])));
  }

  drawLegend(entries) {
    const json = this.themed(entries);
    if (json === this.legendJson) return;
    this.legendJson = json;
    this.legend.replaceChildren();
    for (const entry of JSON.parse(json)) add(this.legend, "span", "", entry.label).insertAdjacentHTML("afterbegin", swatch(entry));
  }

  // A panel takes its share of a row. On a narrow screen that is too little, and the panels stack.
  place({ box, title }, panel, order) {
    const grid = panel.folded ? this.moreGrid : this.grid;
    if (box.parentNode !== grid) grid.append(box);
    box.style.flex = `${100 * panel.share} 1 calc(${100 * panel.share}% - 12px)`;
    box.style.order = order;
    write(title, panel.title);
  }

  newCell() {
    const box = add(this.grid, "div", "edm-panel");
    const cell = { box, title: add(box, "div", "edm-title"), plot: add(box, "div", "edm-plot"), lifted: [] };
    cell.overlay = new Overlay(cell.plot);
    box.dataset.lmSuppressShortcuts = true; // JupyterLab would take the arrow keys for itself.
    box.onkeydown = (event) => cell.solid && this.turn(cell.plot, event);
    // In 3-D, plotly reports a click as soon as the button is down. Wait to see whether it is a drag.
    let pressed, dragged;
    box.addEventListener("pointerdown", (event) => ([pressed, dragged] = [event, false]), true);
    box.addEventListener("pointermove", ({ clientX, clientY }) => {
      if (pressed && Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) > WOBBLE) dragged = true;
    }, true);
    box.addEventListener("pointerup", () => {
      if (cell.solid && pressed && !dragged && cell.pointedAt != null) this.clicked(cell.pointedAt);
      pressed = null;
    }, true);
    return cell;
  }

  listen(cell) {
    cell.pointedAt = null;
    cell.plot.on("plotly_hover", ({ points }) => (cell.pointedAt = points[0].customdata));
    cell.plot.on("plotly_unhover", () => (cell.pointedAt = null));
    cell.plot.on("plotly_click", ({ points }) => {
      cell.pointedAt = points[0].customdata;
      if (!cell.solid && cell.pointedAt != null) this.clicked(cell.pointedAt);
    });
  }

  async drawPanel(cell, panel, width) {
    const solid = Boolean(panel.layout.scene), marks = panel.data.map((trace) => this.themed(trace));
    const height = panel.equal || solid ? Math.min(panel.layout.height, width) : panel.layout.height; // A square needs no more.
    const layout = this.themed({ ...panel.layout, ...CLEAR, width, height });
    const sameAxes = layout === cell.layout && hasFixedAxes(panel) && !cell.forget;
    const lifted = this.playing && sameAxes ? this.toLift(cell, panel, marks) : [];
    Object.assign(cell, { marks, lifted });
    const data = panel.data.map((trace, j) => (lifted.includes(j) ? blank(panel) : trace));
    const traces = marks.map((mark, j) => (lifted.includes(j) ? JSON.stringify(data[j]) : mark));
    if (!sameAxes) cell.overlay.clear();
    await this.drawPlot(cell, { ...panel, data }, traces, layout, width);
    if (!this.closed) cell.overlay.show(lifted.map((j) => JSON.parse(marks[j])));
  }

  // The traces that the overlay takes over: all that have moved in this Play, or none if it cannot draw one of them.
  toLift(cell, { data }, marks) {
    if (marks.length !== cell.marks.length) return [];
    const all = [...data.keys()], moved = all.filter((j) => cell.lifted.includes(j) || marks[j] !== cell.marks[j]);
    const wanted = cell.solid ? moved : all.filter((j) => j >= moved[0]); // What lay on top must stay on top.
    return wanted.every((j) => cell.overlay.canDraw(data[j])) ? wanted : [];
  }

  // Have plotly draw a panel, with as little work as its changes allow. `traces` and `layout` are themed JSON.
  async drawPlot(cell, panel, traces, layout, width) {
    const { plot, traces: before } = cell, solid = Boolean(panel.layout.scene);
    const shapes = panel.data.map((trace) => `${trace.type} ${Object.keys(trace).filter((key) => key !== "opacity").sort()}`).join();
    const changed = traces.flatMap((trace, j) => (trace === before?.[j] ? [] : [j]));
    const fresh = !before || solid !== cell.solid || cell.forget;
    const onlyMarksDiffer = !fresh && layout === cell.layout && shapes === cell.shapes;
    Object.assign(cell, { traces, layout, shapes, solid, width, forget: false });
    if (onlyMarksDiffer && !changed.length) return;
    if (onlyMarksDiffer && hasFixedAxes(panel) && panel.data.every(({ type }) => type === "scatter" || type === "bar")) {
      const frame = { data: changed.map((j) => ({ opacity: 1, ...JSON.parse(traces[j]) })), traces: changed };
      return this.Plotly.animate(plot, frame, AT_ONCE).catch(() => {}); // A zoom interrupts it, and redraws.
    }
    if (fresh) this.Plotly.purge(plot);
    const next = JSON.parse(layout), camera = plot._fullLayout?.scene?._scene?.getCamera();
    if (camera && solid) next.scene.camera = camera; // Also while the reader is still dragging.
    else if (solid) { // Stand further back in a narrow or short panel, or its labels are clipped.
      const { eye } = next.scene.camera, back = Math.max(1, (1.42 * next.height) / width, 250 / next.height);
      for (const axis of "xyz") eye[axis] *= back;
    }
    cell.box.tabIndex = solid ? 0 : -1;
    cell.box.title = solid ? "Drag, or use the arrow keys, to turn it" : "";
    await this.Plotly.react(plot, traces.map((trace) => JSON.parse(trace)), next, CONFIG);
    if (!fresh || this.closed) return;
    this.listen(cell);
    // Each redraw would set the drag mode anew, which makes a 3-D panel ignore the mouse for half a second.
    const scene = plot._fullLayout.scene?._scene;
    if (scene) scene.updateFx = () => {};
  }

  turn(plot, event) {
    const [around, up] = TURNS[event.key] ?? [];
    if (around === undefined) return;
    event.preventDefault();
    const camera = plot._fullLayout.scene._scene.getCamera(), { x, y, z } = camera.eye, far = Math.hypot(x, y, z);
    const angle = Math.atan2(y, x) + around, tilt = Math.max(-1.4, Math.min(1.4, Math.asin(z / far) + up));
    const eye = { x: far * Math.cos(tilt) * Math.cos(angle), y: far * Math.cos(tilt) * Math.sin(angle), z: far * Math.sin(tilt) };
    this.Plotly.relayout(plot, { "scene.camera": { ...camera, eye } });
  }

  drop(cell) {
    cell.overlay.clear();
    this.Plotly.purge(cell.plot); // Browsers allow only a few WebGL contexts.
    cell.box.remove();
  }

  close() {
    this.closed = true;
    this.stopWatching();
    this.cells.splice(0).forEach((cell) => this.drop(cell));
  }
}
