// Play, Back and Next for a SceneView. Python computes every frame; this glides from one to the next.

const LOOK_AHEAD = 40; // Frames.
const STEP_BY_STEP = 500; // Frames this many milliseconds apart come to rest, to be read.
const LONGEST_GLIDE = 700;
const SCREEN_FRAME = 16;
const REDUCED_MOTION = matchMedia("(prefers-reduced-motion: reduce)");

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const isEmpty = (trace) => !trace.x?.some((value) => value !== null);

// The numbers a share of the way from `from` to `to`, in lists of any depth. A gap stays a gap.
function mix(from, to, share) {
  if (Array.isArray(to)) return Array.isArray(from) ? to.map((value, i) => mix(from[i], value, share)) : to;
  return typeof from === "number" && typeof to === "number" ? from + share * (to - from) : to;
}

// For each point of `to`, the point of `from` that it sets out from. Null if they do not correspond.
function origins(from, to) {
  const place = (trace, i) => `${trace.x[i]} ${trace.y[i]} ${trace.z?.[i]}`;
  const sameCount = from.x.length === to.x.length;
  if (to.mode === "markers") { // A point that is in both frames stays where it is.
    const before = new Map(from.x.map((_, i) => [place(from, i), i]));
    return to.x.map((_, i) => before.get(place(to, i)) ?? (sameCount ? i : null));
  }
  if (to.mode === "text") { // A label follows its words, or keeps its place in the list if only a number changes.
    const words = (text) => text.replace(/[−\d.,]+/g, "");
    return to.text.map((text, i) => (words(from.text[i] ?? "") === words(text) ? i : from.text.indexOf(text)));
  }
  if (sameCount) return to.x.map((_, i) => i);
  const last = from.x.length - 1;
  const grows = !to.fill && last < to.x.length && from.x.every((_, i) => place(from, i) === place(to, i));
  return grows ? to.x.map((_, i) => Math.min(i, last)) : null; // A longer line grows from its old end.
}

// A function from a share of the way to the trace at that moment. Null if there is nothing to glide.
function traceGlide(from, to) {
  if (!from || from.type !== to.type || from.mode !== to.mode || to.type === "heatmap" || isEmpty(to)) return null;
  if (JSON.stringify(from) === JSON.stringify(to)) return null;
  if (isEmpty(from)) return (share) => ({ ...to, opacity: share * (to.opacity ?? 1) });
  if (to.type === "surface") return (share) => ({ ...to, x: mix(from.x, to.x, share), y: mix(from.y, to.y, share), z: mix(from.z, to.z, share) });
  const rows = origins(from, to);
  if (!rows) return null;
  const start = (values) => (Array.isArray(values) ? rows.map((row) => values[row]) : values);
  const axes = ["x", "y", "z"].filter((axis) => to[axis]).map((axis) => [axis, start(from[axis])]);
  const looks = ["size", "color"].filter((key) => to.marker?.[key]).map((key) => [key, start(from.marker?.[key])]);
  return (share) => {
    const trace = { ...to };
    for (const [axis, values] of axes) trace[axis] = mix(values, to[axis], share);
    for (const [key, values] of looks) trace.marker = { ...trace.marker, [key]: mix(values, to.marker[key], share) };
    return trace;
  };
}

// The same for a whole figure. Its words and axes are those of `to` from the start.
function figureGlide(from, to) {
  const glides = to.panels.map((panel, i) => {
    const before = from.panels[i]?.data.length === panel.data.length ? from.panels[i].data : [];
    return panel.data.map((trace, j) => traceGlide(before[j], trace));
  });
  if (!glides.flat().some(Boolean)) return null;
  return (share) => {
    const move = (panel, i) => ({ ...panel, data: panel.data.map((trace, j) => glides[i][j]?.(share) ?? trace) });
    return { ...to, panels: to.panels.map(move) };
  };
}

class Player {
  // `source.fetch(positions)` calls `receive` with at least the first of those frames, and then resolves.
  // `source.moved(at)` hears of each step, and `source.stopped(at)` of where the player comes to rest.
  constructor(view, source) {
    Object.assign(this, { view, source, frames: new Map(), edition: -1, run: null });
    add(view.toolbar, "button", "", "◀ Back").onclick = () => this.step(-1);
    this.button = add(view.toolbar, "button", "edm-play", "Play");
    this.button.onclick = () => (this.run ? this.stop() : this.play());
    add(view.toolbar, "button", "", "Next ▶").onclick = () => this.step(1);
  }

  // How many frames there are, and their pace. A new edition puts the frames held so far out of date.
  update({ count, stride, interval, edition }) {
    if (edition < this.edition) return;
    if (edition > this.edition) this.frames.clear();
    Object.assign(this, { count, stride, interval, edition });
  }

  // `frames` pairs each position with its figure, or with null if it cannot be drawn.
  receive(player, frames) {
    this.update(player);
    if (player.edition === this.edition) for (const [at, figure] of frames) this.frames.set(at, figure);
  }

  moveTo(at) {
    this.at = at;
    this.source.moved(at);
  }

  step(by) {
    this.moveTo(Math.max(0, Math.min(this.count - 1, this.at + by)));
    this.stop();
  }

  halt() {
    this.run = this.fetching = null; // An answer may have been lost. The next Play asks again.
    this.button.textContent = "Play";
  }

  stop() {
    this.halt();
    if (this.frames.get(this.at)) this.view.show(this.frames.get(this.at));
    this.source.stopped(this.at);
  }

  after(at) {
    return at >= this.count - 1 ? 0 : Math.min(this.count - 1, at + this.stride);
  }

  // Ask for the frames from `at` on, one batch at a time, unless enough are here already.
  fetchFrom(at) {
    const coming = [at];
    while (coming.length < LOOK_AHEAD && coming.at(-1) < this.count - 1) coming.push(this.after(coming.at(-1)));
    const missing = coming.filter((position) => !this.frames.has(position));
    const soonNeeded = missing.length && coming.indexOf(missing[0]) < LOOK_AHEAD / 2;
    if (soonNeeded) this.fetching ??= this.source.fetch(missing).finally(() => (this.fetching = null));
    return this.fetching;
  }

  async play() {
    const run = (this.run = {}), going = () => this.run === run;
    this.button.textContent = "Pause";
    do {
      while (going() && !this.frames.has(this.after(this.at))) await this.fetchFrom(this.after(this.at));
      if (!going()) return;
      const next = this.after(this.at), rewinds = next <= this.at, figure = this.frames.get(next);
      this.fetchFrom(next);
      this.moveTo(next);
      if (!figure) break;
      await this.travel(figure, rewinds || REDUCED_MOTION.matches, going);
    } while (going() && this.at < this.count - 1);
    if (going()) this.stop();
  }

  // Spend one interval on getting to `figure`: a steady sweep, or a glide and then a rest.
  async travel(figure, cut, going) {
    const start = performance.now(), rests = this.interval >= STEP_BY_STEP;
    const duration = rests ? Math.min(LONGEST_GLIDE, 0.7 * this.interval) : this.interval;
    const glide = cut ? null : figureGlide(this.view.figure, figure);
    while (glide && going()) {
      const share = (performance.now() - start + SCREEN_FRAME) / duration; // Where it should be once painted.
      if (share >= 1) break;
      await this.paint(glide(rests ? share * share * (3 - 2 * share) : share));
    }
    if (!going()) return;
    await this.paint(figure);
    const left = start + this.interval - performance.now();
    if (left > SCREEN_FRAME) await sleep(left);
  }

  // Show a figure, and give the screen its turn.
  paint(figure) {
    return Promise.all([this.view.show(figure, { playing: true }), new Promise(requestAnimationFrame)]);
  }
}
