// A saved page: every frame is here already. animation.py defines base, patches, interval and first.

const view = new SceneView(document.body, Plotly);
const slider = Object.assign(document.createElement("input"), { type: "range", max: patches.length - 1, ariaLabel: "Frame" });
const player = new Player(view, { moved: (at) => (slider.value = at), stopped() {} });
view.toolbar.append(slider);

const pace = { count: patches.length, stride: 1, interval, edition: 0 };
player.receive(pace, patches.map((patch, at) => [at, { ...merge(base, patch), player: pace }]));

function jump(at) {
  player.moveTo(at);
  player.stop();
}
slider.oninput = () => jump(Number(slider.value));
jump(first);

// The page takes the scene's colours, and inside another page says how tall a frame is needed.
add(document.head, "style", "", `html:has(.edm-dark) { background: ${THEME.dark[THEME.page.paper]}; color-scheme: dark; }`);
new ResizeObserver(() => parent.postMessage({ edmvizHeight: view.root.offsetHeight }, "*")).observe(view.root);
