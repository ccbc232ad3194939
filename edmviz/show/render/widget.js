// The anywidget around SceneView. The first view on a page asks the kernel for plotly.js; the rest share it.
// All talk with the kernel goes through `plot`, the model of widget.py's Plot.

const WAITING = "Drawing… The controls work once the running cells have finished.";
const DISCONNECTED = "Python has stopped or restarted. Run this cell again, after those above it, to use the controls.";
const WIDGET_STYLE = `
.edm-waiting, .edm-disconnected { padding: 6px 10px; margin: 4px 0; color: var(--jp-ui-font-color1, inherit); }
.edm-disconnected { border-left: 4px solid ${THEME.page.accent}; font-weight: 600; }
.jp-OutputArea-child:has(.edm-canvas) + * .edm-note,
.jp-OutputArea-child:has(.edm-scene) + :has(.edm-still) { display: none !important; }
.edm-explorer::before, .edm-explorer .jupyter-widgets-disconnected::before { content: none !important; }
.edm-controls[inert], .edm-player[inert] { opacity: 0.35; filter: grayscale(1); }`;

// A scene and its player, kept in step with the kernel. While it plays, the browser leads.
class LiveScene {
  constructor(element, Plotly, plot, slider) {
    Object.assign(this, { plot, slider, awaited: null, batches: new Map(), resets: plot.get("resets") });
    this.view = new SceneView(element, Plotly, (id) => {
      if (this.player.run) this.player.stop();
      this.send({ click: id });
    });
    this.player = new Player(this.view, this);
    plot.on("change", () => this.fromKernel(), this);
    plot.on("msg:custom", (message, buffers) => this.batches.get(message.batch)?.(buffers[0]), this);
    slider?.on("change:index", (_, at, options) => options?.updated_view && this.sliderMoved(at), this);
    this.fromKernel();
  }

  send(message) {
    if (isConnected(this.plot)) this.plot.send(message);
  }

  fromKernel() {
    const figure = merge(this.plot.get("base"), this.plot.get("patch"));
    const wasReset = this.plot.get("resets") !== this.resets;
    if (wasReset) {
      this.resets = this.plot.get("resets");
      this.awaited = null;
      this.player.halt();
      this.view.forgetViews();
    }
    if (figure.player) {
      this.player.update(figure.player);
      if (figure.player.answers === this.awaited) this.awaited = null;
      if (this.player.run || this.awaited) return; // The kernel has yet to hear where the player is.
      this.player.at = figure.player.at;
      if (wasReset) this.moved(figure.player.at);
    }
    this.view.show(figure);
  }

  // Taking hold of the slider stops Play there.
  sliderMoved(at) {
    if (!this.player.run && !this.awaited) return;
    this.player.at = at;
    this.player.stop();
  }

  async fetch(positions) {
    const batch = ticket();
    const zipped = await new Promise((resolve) => {
      this.batches.set(batch, resolve);
      this.send({ frames: positions, batch });
    });
    this.batches.delete(batch);
    const { player, patches } = JSON.parse(await unzip(zipped));
    let previous;
    const unpack = (patch) => patch && (previous = { ...merge(previous ?? patch, patch), player });
    this.player.receive(player, patches.map((patch, i) => [positions[i], unpack(patch)]));
  }

  // Move the slider on the page only, as if the kernel had said so.
  moved(at) {
    this.slider.set_state({ index: at });
  }

  stopped(at) {
    this.awaited = ticket();
    this.send({ frame: at, ticket: this.awaited });
  }

  close() {
    this.plot.off(null, null, this);
    this.slider?.off(null, null, this);
    if (this.player.run) this.player.stop();
    this.view.close();
  }
}

function ticket() {
  return Math.random().toString(36).slice(2);
}

async function render({ model, el }) {
  const manager = model.widget_manager, plot = await manager.get_model(model.get("plot"));
  const slider = plot.get("slider") ? await manager.get_model(plot.get("slider")) : null;
  // The still goes with this view. In Jupyter it is the next output: a copy of the notebook has the same id.
  const still = `.edm-still-of-${plot.model_id}:not(.jp-OutputArea-child *)`;
  el.classList.add("edm-canvas");
  const style = add(el, "style", "", `${WIDGET_STYLE} ${still} .edm-note { display: none; }`);
  const status = add(el, "div");
  status.role = "status";
  let scene, closed;

  function say(text, className) {
    status.className = className;
    write(status, text);
  }

  function checkKernel() {
    const connected = isConnected(plot);
    if (connected) askForPlotly(plot);
    else scene?.player.halt();
    const controls = el.closest(".edm-explorer")?.querySelector(".edm-controls");
    for (const part of [controls, scene?.view.toolbar]) part?.toggleAttribute("inert", !connected);
    if (!connected) say(DISCONNECTED, "edm-disconnected");
    else if (!scene) say(WAITING, "edm-waiting");
    else say("", "");
  }
  const timer = setInterval(checkKernel, 400);
  checkKernel();

  sharedPlotly().ready.then((Plotly) => {
    if (closed) return;
    style.append(`${still} { display: none; }`);
    scene = new LiveScene(el, Plotly, plot, slider);
    checkKernel();
  });
  return () => {
    closed = true;
    clearInterval(timer);
    scene?.close();
  };
}

export default { render };
