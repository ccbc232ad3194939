// While Play runs, the marks that move are drawn here, in SVG over a plot that stands still.
// plotly would redraw the whole panel for each picture, which is slow, above all in 3-D.

const SYMBOLS = { // plotly's, with a radius of 1.
  circle: "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0", square: "M-1-1h2v2h-2z", diamond: "M0-1.3L1.3 0L0 1.3L-1.3 0z",
  "triangle-up": "M-1.15 .5H1.15L0-1z", "triangle-down": "M-1.15-.5H1.15L0 1z",
  cross: "M-.4-1.2h.8v.8h.8v.8h-.8v.8h-.8v-.8h-.8v-.8h.8z",
  x: "M0 .57l.57 .57l.57-.57l-.57-.57l.57-.57l-.57-.57l-.57 .57l-.57-.57l-.57 .57l.57 .57l-.57 .57l.57 .57z",
};
const DASH_LENGTHS = { dash: [3, 3], dot: [1, 1], dashdot: [3, 1, 1, 1] }; // In line widths.
const ENTITIES = { "&lt;": "<", "&gt;": ">", "&#36;": "$", "&amp;": "&" };
const LINE_HEIGHT = 1.3; // In font sizes, as is the next.
const SOLID_TEXT_GAP = { across: 0.85, down: 0.55 }; // In 3-D, plotly stands words off their point.

// A setting may be one value for all the points, or a list with one for each.
const each = (setting, i) => (Array.isArray(setting) ? setting[i] : setting);

function addSvg(parent, tag, attributes) {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

// WebGL lists a 4 × 4 matrix column by column.
function multiply(matrix, vector) {
  return [0, 1, 2, 3].map((row) => vector.reduce((sum, value, column) => sum + matrix[4 * column + row] * value, 0));
}

class Overlay {
  constructor(plot) {
    Object.assign(this, { plot, traces: [] });
  }

  // Whether a trace would look and act here as it does in plotly.
  canDraw(trace) {
    const plain = ["lines", "markers", "text"].includes(trace.mode) && !Array.isArray(trace.marker?.color);
    if (!plain || trace.customdata) return false; // Points with `customdata` must stay clickable.
    const { scene } = this.plot._fullLayout;
    if (!scene) return true;
    return ["x", "y", "z"].every((name) => { // plotly cuts marks off at the walls of the cube.
      const axis = scene[`${name}axis`], low = Math.min(...axis.range), high = Math.max(...axis.range);
      return trace[name].every((value) => value === null || (axis.d2l(value) >= low && axis.d2l(value) <= high));
    });
  }

  show(traces) {
    this.traces = traces;
    if (!traces.length) return this.clear();
    if (!this.svg) {
      this.svg = addSvg(this.plot, "svg", { class: "edm-overlay", "aria-hidden": true });
      this.follow();
    }
    this.paint();
  }

  clear() {
    cancelAnimationFrame(this.following);
    this.svg?.remove();
    this.svg = null;
  }

  // Keep up with a reader who turns or zooms the panel.
  follow() {
    this.following = requestAnimationFrame(() => {
      this.follow();
      if (this.viewpoint() !== this.paintedFrom) this.paint();
    });
  }

  viewpoint() {
    const { scene, xaxis, yaxis } = this.plot._fullLayout;
    if (!scene) return `${xaxis.range} ${yaxis.range}`;
    const { model, view, projection } = scene._scene.glplot.cameraParams;
    return `${model} ${view} ${projection}`;
  }

  // Where a point is, in pixels from the plot's top left corner.
  project(point) {
    const { scene, xaxis, yaxis, _size: box } = this.plot._fullLayout;
    if (!scene) return [xaxis._offset + xaxis.c2p(point[0]), yaxis._offset + yaxis.c2p(point[1])];
    const { dataScale, glplot } = scene._scene, { model, view, projection } = glplot.cameraParams;
    const scaled = [scene.xaxis, scene.yaxis, scene.zaxis].map((axis, i) => axis.d2l(point[i]) * dataScale[i]);
    const [across, up, , depth] = multiply(projection, multiply(view, multiply(model, [...scaled, 1])));
    return [box.l + (box.w * (1 + across / depth)) / 2, box.t + (box.h * (1 - up / depth)) / 2];
  }

  // Each point of a trace in pixels, or null for a gap.
  pixels({ x, y, z }) {
    return x.map((_, i) => {
      const point = z ? [x[i], y[i], z[i]] : [x[i], y[i]];
      if (point.includes(null)) return null;
      const spot = this.project(point);
      return spot.every(Number.isFinite) ? spot.map((value) => Math.round(10 * value) / 10) : null;
    });
  }

  paint() {
    const { scene, xaxis, yaxis, font } = this.plot._fullLayout;
    this.paintedFrom = this.viewpoint();
    this.svg.replaceChildren();
    let inside = this.svg;
    if (!scene) { // An inner <svg> cuts marks off at the axes.
      const box = { x: xaxis._offset, y: yaxis._offset, width: xaxis._length, height: yaxis._length };
      inside = addSvg(this.svg, "svg", { ...box, viewBox: Object.values(box).join(" ") });
    }
    for (const trace of this.traces) {
      const group = addSvg(trace.cliponaxis === false ? this.svg : inside, "g", { opacity: trace.opacity ?? 1 });
      const spots = this.pixels(trace);
      if (trace.mode === "lines") paintLine(group, trace, spots);
      else if (trace.mode === "markers") paintPoints(group, trace, spots);
      else paintWords(group, trace, spots, font.family);
    }
  }
}

function paintLine(group, { line, fillcolor, z }, spots) {
  const width = z ? 0.4 * line.width : line.width; // In 3-D, plotly draws lines thinner than it is told.
  const steps = spots.map((spot, i) => (spot ? `${spots[i - 1] ? "L" : "M"}${spot}` : ""));
  const dashes = DASH_LENGTHS[line.dash]?.map((length) => length * Math.max(3, width));
  addSvg(group, "path", {
    d: steps.join(""), fill: fillcolor ?? "none", stroke: line.color, "stroke-width": width,
    "stroke-dasharray": dashes ?? "none", "stroke-miterlimit": 2,
  });
}

function paintPoints(group, { marker, z }, spots) {
  const open = marker.symbol.endsWith("-open"), symbol = marker.symbol.replace("-open", "");
  const enlarge = z ? solidScale(marker) : 1;
  spots.forEach((spot, i) => {
    if (!spot) return;
    addSvg(group, "path", {
      d: SYMBOLS[symbol], transform: `translate(${spot}) scale(${(enlarge * each(marker.size, i)) / 2})`,
      fill: open ? "none" : marker.color, stroke: marker.line.color, "stroke-width": z && !open ? 0 : marker.line.width,
      "vector-effect": "non-scaling-stroke",
    });
  });
}

// How many pixels plotly draws in 3-D for each unit of `size`.
function solidScale({ symbol, size }) {
  const scale = { x: 3.3, diamond: 2 }[symbol] ?? 1.75;
  return Array.isArray(size) ? scale / 2 : scale;
}

function paintWords(group, { text, textposition, textfont, z }, spots, family) {
  Object.assign(group.style, { font: `${textfont.size}px ${family}`, textShadow: textfont.shadow ?? "" });
  spots.forEach((spot, i) => {
    if (!spot) return;
    const [up, across] = each(textposition, i).split(" "), lines = text[i].split("<br>");
    const height = 1 + LINE_HEIGHT * (lines.length - 1);
    const rightward = { left: -1, center: 0, right: 1 }[across], downward = { top: -1, middle: 0, bottom: 1 }[up];
    const gap = z ? SOLID_TEXT_GAP : { across: 0, down: 0 };
    const firstBaseline = 0.75 + (height * (downward - 1)) / 2 + gap.down * downward;
    const x = spot[0] + textfont.size * gap.across * rightward;
    const look = { fill: each(textfont.color, i), "text-anchor": { left: "end", center: "middle", right: "start" }[across] };
    lines.forEach((line, row) => {
      const y = spot[1] + textfont.size * (firstBaseline + LINE_HEIGHT * row);
      addSvg(group, "text", { x, y, ...look }).textContent = line.replace(/&[#\w]+;/g, (entity) => ENTITIES[entity]);
    });
  });
}
