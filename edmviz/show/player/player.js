// The story's element: its clock, buttons, captions and handles.

const ICONS = {
  Play: "M5 3l12 7-12 7z",
  Pause: "M4 3h4.5v14H4zM11.5 3H16v14h-4.5z",
  Back: "M4 4h2.2v12H4zM16 4v12l-9-6z",
  Next: "M13.8 4H16v12h-2.2zM4 4l9 6-9 6z",
};
const STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10, Home: -1e6, End: 1e6 };
const TURNS = { ArrowLeft: [10, 0], ArrowRight: [-10, 0], ArrowUp: [0, -8], ArrowDown: [0, 8] };
const CALM = matchMedia("(prefers-reduced-motion: reduce)");

// Write text that words.py has marked with colours, subscripts and superscripts.
function write(element, marked) {
  if (element.written === marked) return;
  element.written = marked;
  element.replaceChildren();
  let parent = element;
  for (const piece of marked.split(/(\ue000[^\ue001]*\ue001|\ue002)/)) {
    const style = piece.slice(1, -1);
    if (piece === "\ue002") parent = parent.parentNode;
    else if (!piece.startsWith("\ue000")) parent.append(piece);
    else if (style.startsWith("#")) parent = make(parent, "b", { style: `color:${colourOf(style)}` });
    else parent = make(parent, style === "aside" ? "small" : style);
  }
}

class Player extends HTMLElement {
  time = 0;
  held = {}; // Dials that the reader has set.
  playing = false;
  settled = false; // The reader has taken over, so any glide between shots is finished.

  async connectedCallback() {
    this.ready ??= unpack(this.dataset.reel).then((reel) => this.build(reel));
    await this.ready;
    if (!this.isConnected) return;
    this.sizes.observe(this.stage.element);
    for (const node of [document.documentElement, document.body]) this.themes.observe(node, { attributes: true });
    this.followTheme();
  }

  disconnectedCallback() {
    if (!this.reel) return;
    this.pause();
    this.sizes.disconnect();
    this.themes.disconnect();
  }

  build(reel) {
    this.reel = reel;
    this.duration = this.endOf(reel.cues.at(-1));
    this.dataset.lmSuppressShortcuts = true; // JupyterLab would take the keys for itself.
    const shadow = this.attachShadow({ mode: "open" });
    make(shadow, "style", {}, STYLE);
    this.root = make(shadow, "section", { class: "story", "aria-label": reel.title });
    this.buildHeading();
    this.buildControls(); // Above the picture, so that Play is in sight on a small screen.
    this.buildCaptions();
    this.stage = new Stage(this.root, (node) => this.wireHandle(node));
    this.buildTurning();
    const fold = make(this.root, "details");
    make(fold, "summary", {}, "The mathematics");
    this.maths = make(fold, "div", { class: "maths" });
    make(this.root, "p", { class: "notes" }, reel.notes.join(" "));
    this.root.addEventListener("keydown", (event) => event.key !== "Tab" && !event.ctrlKey && !event.metaKey && event.stopPropagation());
    this.stage.element.addEventListener("pointermove", (event) => event.buttons || this.point(event));
    this.stage.element.addEventListener("click", (event) => this.turned || this.point(event));
    this.sizes = new ResizeObserver(() => requestAnimationFrame(() => this.resize()));
    this.themes = new MutationObserver(() => this.followTheme());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.followTheme());
    this.resize();
  }

  buildHeading() {
    const heading = make(this.root, "div", { class: "heading" });
    make(heading, "span", {}, this.reel.title);
    this.counter = make(heading, "span", { class: "counter" });
  }

  // Every caption lies in the same place, so the picture never jumps as they change.
  buildCaptions() {
    const { beats } = this.reel;
    const stack = make(this.root, "div", { class: "captions" });
    this.captions = beats.map((beat) => {
      const caption = make(stack, "div", { class: "caption" });
      make(caption, "h3", {}, beat.title);
      const words = make(caption, "p");
      caption.sentence = make(words, "span");
      words.append(" ");
      make(words, "span", { class: "hint" }, beat.hint);
      return caption;
    });
    this.announcer = make(this.root, "div", { class: "unseen", "aria-live": "polite" });
  }

  buildControls() {
    const row = make(this.root, "div", { class: "controls" });
    const button = (name, action) => {
      const element = make(row, "button", { type: "button", class: name.toLowerCase(), "aria-label": name, title: name });
      element.icon = make(make(element, "svg", { viewBox: "0 0 20 20", "aria-hidden": true }), "path", { d: ICONS[name] });
      element.word = make(element, "span", {}, name);
      element.onclick = action;
      return element;
    };
    this.playButton = button("Play", () => {
      if (this.playing) return this.pause();
      this.stage.element.scrollIntoView({ block: "nearest", behavior: CALM.matches ? "instant" : "smooth" });
      this.play(this.duration);
    });
    button("Back", () => this.back());
    button("Next", () => this.next());
    const track = make(row, "div", { class: "track" });
    for (const cue of this.reel.beats.map((_, beat) => this.cuesOf(beat)[0]).slice(1)) {
      make(track, "i", { style: `left:calc(8px + (100% - 16px) * ${cue.time / this.duration})` });
    }
    this.scrubber = make(track, "input", { type: "range", min: 0, max: 1000, value: 0, "aria-label": "Place in the story" });
    this.scrubber.oninput = () => this.seek((this.scrubber.value / 1000) * this.duration);
    this.scrubber.onkeydown = (event) => {
      if (!event.key.startsWith("Arrow")) return;
      event.preventDefault();
      this.seek(this.time + STEPS[event.key]);
    };
  }

  // The page's text is light where the page is dark.
  followTheme() {
    const [red, green, blue] = getComputedStyle(this).color.match(/[\d.]+/g).map(Number);
    const dark = red + green + blue > 420;
    for (const [light, twin] of Object.entries(LOOK.dark)) this.root.style.setProperty(`--c${light.slice(1)}`, dark ? twin : light);
    for (const [name, hex] of Object.entries(LOOK.named)) this.root.style.setProperty(`--${name}`, colourOf(hex));
    this.root.classList.toggle("dark", dark);
  }

  resize() {
    if (!this.stage.measure()) return;
    this.leaving = null;
    this.draw();
  }

  // The clock

  endOf = (cue) => cue.time + cue.seconds + cue.rest;
  cuesOf = (beat) => this.reel.cues.filter((cue) => cue.beat === beat);

  get cue() {
    return this.reel.cues.findLast((cue) => cue.time <= this.time + 1e-9);
  }

  // The moment at which a beat has finished moving.
  finishOf(beat) {
    const last = this.cuesOf(beat).at(-1);
    return last.time + last.seconds;
  }

  play(until) {
    if (this.time >= this.finishOf(this.reel.beats.length - 1)) this.seek(0);
    this.soften(300);
    this.release(this.cue);
    Object.assign(this, { playing: true, settled: false, until, clock: performance.now() });
    this.request();
  }

  pause() {
    this.soften(120);
    this.playing = false;
    this.request();
  }

  seek(time, milliseconds = 90) {
    this.soften(milliseconds);
    Object.assign(this, { time: clamp(time, 0, this.duration), playing: false, settled: false, held: {} });
    this.draw();
    this.request();
  }

  next() {
    const beat = Math.min(this.cue.beat + 1, this.reel.beats.length - 1);
    const atOnce = CALM.matches || beat === this.cue.beat;
    const { held } = this;
    this.seek(atOnce ? this.finishOf(beat) : this.cuesOf(beat)[0].time, 400);
    this.held = held;
    if (atOnce) this.cuesOf(beat).forEach((cue) => this.release(cue));
    else this.play(this.finishOf(beat));
  }

  back() {
    this.seek(this.cue.beat ? this.finishOf(this.cue.beat - 1) : 0, 600);
  }

  // Hand back to the story the dials that this shot moves.
  release(cue) {
    for (const name of cue.moves) {
      if (name in this.held) this.soften(400);
      delete this.held[name];
    }
  }

  // Something is about to jump: glide there from what is on show.
  soften(milliseconds) {
    const { picture } = this.stage;
    const since = performance.now() - 16;
    if (!picture || CALM.matches) return;
    if (this.leaving) milliseconds = Math.max(milliseconds, this.leaving.since + this.leaving.milliseconds - since);
    this.leaving = { picture, since, milliseconds };
  }

  request() {
    this.asked ||= requestAnimationFrame(() => {
      this.asked = 0;
      if (this.playing) this.advance();
      this.draw();
      if (this.playing || this.leaving) this.request();
    });
  }

  advance() {
    const [before, now] = [this.cue, performance.now()];
    this.time = Math.min(this.until, this.time + Math.min(now - this.clock, 100) / 1000);
    this.clock = now;
    if (this.cue !== before) this.release(this.cue);
    if (this.time >= this.until) this.playing = false;
  }

  // Where every dial stands. At rest each is on a stop, so the picture is exactly one that Python made.
  positionsIn(cue, part) {
    const positions = {};
    const moved = CALM.matches && this.playing ? 1 : cue.steady ? part : ease(part);
    for (const name of Object.keys(cue.start)) {
      const position = mix(cue.start[name], cue.end[name], moved);
      positions[name] = this.playing ? position : Math.round(position);
    }
    return { ...positions, ...this.held };
  }

  // Drawing

  draw() {
    const { cue, reel, stage } = this;
    if (!stage.size.width) return;
    const elapsed = this.time - cue.time;
    const pictureIn = (each, positions) => pictureOf(each.layers.map((i) => reel.layers[i]), positions, stage.size);
    this.positions = this.positionsIn(cue, Math.min(1, elapsed / cue.seconds));
    let picture = pictureIn(cue, this.positions);
    if (elapsed < cue.glide && !this.settled && !CALM.matches) {
      const earlier = reel.cues[reel.cues.indexOf(cue) - 1];
      picture = blend(pictureIn(earlier, this.positionsIn(earlier, 1)), picture, ease(elapsed / cue.glide));
    }
    if (this.leaving) {
      const part = (performance.now() - this.leaving.since) / this.leaving.milliseconds;
      if (part < 1) picture = blend(this.leaving.picture, picture, 1 - (1 - part) ** 2);
      else this.leaving = null;
    }
    stage.paint(picture);
    this.drawWords(cue.beat);
    this.drawControls();
  }

  drawWords(number) {
    const { beats } = this.reel;
    this.captions.forEach((caption, i) => {
      caption.classList.toggle("current", i === number);
      if (i === number || !caption.sentence.written) write(caption.sentence, nearest(beats[i].sentence, this.positions)[0]);
    });
    if (this.beat !== number) {
      const place = `${number + 1} of ${beats.length}`;
      const said = `${beats[number].title}. ${this.captions[number].sentence.textContent}`;
      if (this.beat !== undefined) this.announcer.textContent = said;
      this.counter.textContent = place;
      this.stage.svg.setAttribute("aria-label", said);
      this.scrubber.setAttribute("aria-valuetext", `${place}: ${beats[number].title}`);
      this.maths.replaceChildren();
      beats[number].maths.forEach(() => make(this.maths, "div"));
      this.beat = number;
    }
    beats[number].maths.forEach((line, i) => write(this.maths.children[i], nearest(line, this.positions)[0]));
  }

  drawControls() {
    const name = this.playing ? "Pause" : "Play";
    update(this.playButton, { "aria-label": name, title: name });
    update(this.playButton.icon, { d: ICONS[name] });
    write(this.playButton.word, name);
    this.scrubber.value = (1000 * this.time) / this.duration;
    update(this.scrubber, { style: `--played:${(this.scrubber.value / 10).toFixed(1)}%` });
    for (const node of this.handles()) {
      const names = node.item.track.style.drags;
      const dials = names.map((each) => this.reel.dials[each]);
      const stops = names.map((each) => Math.round(this.positions[each]));
      update(node, {
        "aria-label": dials.map(({ label }) => label).join(" and "),
        "aria-valuemax": dials[0].texts.length - 1,
        "aria-valuenow": stops[0],
        "aria-valuetext": dials.map(({ texts }, i) => texts[stops[i]]).join(", "),
      });
    }
    const solid = [...this.stage.picture.values()].filter((item) => item.track.numbers.z?.values.some(Boolean));
    this.turner.hidden = !solid.length || !(this.cue.end.round || this.cue.end.above);
    if (this.turner.hidden) return;
    const [left, top] = [0, 1].map((edge) => Math.min(...solid.map(({ frame }) => frame[edge])));
    const [right, bottom] = [2, 3].map((edge) => Math.max(...solid.map(({ frame }) => frame[edge])));
    update(this.turner, { style: `left:${left}px;top:${top}px;width:${right - left}px;height:${bottom - top}px` });
  }

  // The reader's hand

  handles = () => [...this.stage.nodes.values()].filter(({ item }) => item.track.kind === "handle");

  hold(positions) {
    if (Object.entries(positions).every(([name, stop]) => this.held[name] === stop) && !this.playing) return;
    this.soften(110);
    Object.assign(this, { playing: false, settled: true, held: { ...this.held, ...positions } });
    this.draw();
    this.request();
  }

  pointerAt(event) {
    const box = this.stage.svg.getBoundingClientRect();
    const zoom = this.stage.size.width / box.width; // Slides are often scaled.
    return [(event.clientX - box.left) * zoom, (event.clientY - box.top) * zoom];
  }

  // The stops at which a handle would lie nearest a point, and how near that is.
  nearestStops(track, [x, y]) {
    const { drags, moves } = track.style;
    let choices = [{}];
    for (const name of drags) {
      choices = choices.flatMap((choice) => this.reel.dials[name].texts.map((_, stop) => ({ ...choice, [name]: stop })));
    }
    let best = { distance: Infinity, stops: {} };
    for (const stops of choices) {
      const item = itemOf(track, { ...this.positions, ...stops }, this.stage.size);
      const distance = Math.hypot((item.x[0] - x) * Number(moves !== "up"), (item.y[0] - y) * Number(moves !== "across"));
      if (distance < best.distance) best = { distance, stops };
    }
    return best;
  }

  wireHandle(node) {
    let grip = null; // From the pointer to the handle's centre.
    node.onpointerdown = (event) => {
      const [x, y] = this.pointerAt(event);
      grip = [node.item.x[0] - x, node.item.y[0] - y];
      node.setPointerCapture(event.pointerId);
      this.hold({});
    };
    node.onpointermove = (event) => {
      if (!grip) return;
      const [x, y] = this.pointerAt(event);
      this.hold(this.nearestStops(node.item.track, [x + grip[0], y + grip[1]]).stops);
    };
    node.onlostpointercapture = () => (grip = null);
    node.onkeydown = (event) => {
      if (!(event.key in STEPS)) return;
      event.preventDefault();
      const { drags } = node.item.track.style;
      const name = ["ArrowUp", "ArrowDown"].includes(event.key) ? drags.at(-1) : drags[0];
      const stop = clamp(Math.round(this.positions[name]) + STEPS[event.key], 0, this.reel.dials[name].texts.length - 1);
      this.hold({ [name]: stop });
    };
  }

  point(event) {
    if (this.playing) return;
    for (const { item } of this.handles().filter(({ item }) => item.track.style.pointed)) {
      const { distance, stops } = this.nearestStops(item.track, this.pointerAt(event));
      if (distance < 24) return this.hold(stops);
    }
  }

  buildTurning() {
    const about = "Turn the shape: drag it, or use the arrow keys";
    this.turner = make(this.stage.element, "div", { class: "turner", tabindex: 0, role: "group", "aria-label": about });
    const turn = (across, down) =>
      this.hold({ round: this.positions.round + across, above: clamp(this.positions.above + down, -60, 80) });
    let last = null;
    this.turner.onpointerdown = (event) => {
      [last, this.turned] = [this.pointerAt(event), false];
      this.turner.setPointerCapture(event.pointerId);
    };
    this.turner.onpointermove = (event) => {
      const now = this.pointerAt(event);
      if (!last || (!this.turned && Math.hypot(now[0] - last[0], now[1] - last[1]) < 4)) return;
      turn(0.5 * (last[0] - now[0]), 0.4 * (now[1] - last[1]));
      [last, this.turned] = [now, true];
    };
    this.turner.onlostpointercapture = () => (last = null);
    this.turner.onkeydown = (event) => {
      if (!(event.key in TURNS)) return;
      event.preventDefault();
      turn(...TURNS[event.key]);
    };
  }
}
