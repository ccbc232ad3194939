"""The tables in docs/speed.md. Needs `pip install -e ".[bench]"`, Chromium, and a quiet machine.

python docs/measure/benchmark.py [memory growth peers release stories browser play lessons session]
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil
from record import DOCS, judged, record
from release import RELEASE, release, seconds, unpack
from stories import stories

import edmviz as edm
from edmviz.studies.scans import THETAS

SELF = edm.LeaveOneOut("self")  # The peers' rule.
sys.path.insert(0, str(DOCS.parent / "tests"))


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The best of up to 20 runs that fit in about four seconds, and of at least two."""
    times: list[float] = []
    while len(times) < 2 or (len(times) < 20 and sum(times) < 4):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


@contextmanager
def on_cores(cores: set[int]) -> Iterator[None]:
    """Run this thread, and any that it starts, on these cores."""
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


def peers() -> None:
    import pyEDM
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels

    # Importing kEDM ties this thread to one core, and gives its own threads the rest. That must not hold back the others.
    with on_cores(os.sched_getaffinity(0)):
        import kedm

        first_core = os.sched_getaffinity(0)

    def ricker(T: int) -> np.ndarray:
        return edm.data.ricker(T, noise=0.1).to_numpy()

    def py(method: Callable[..., Any], x: np.ndarray, **options: Any) -> float:
        every = [1, len(x)]
        table = method(
            dataFrame=pd.DataFrame({"t": range(1, len(x) + 1), "x": x}),
            columns="x",
            target="x",
            lib=every,
            pred=every,
            **options,
        )
        table = table["predictions"] if isinstance(table, dict) else table
        return table[["Observations", "Predictions"]].corr().iloc[0, 1]

    def k(method: Callable[..., Any], x: np.ndarray, E: int, **options: Any) -> float:
        return np.corrcoef(method(x, x, E=E, **options)[:-1], x[E:])[0, 1]

    rows = []

    def compare(
        task: str,
        aim: int,
        ours: Callable[[], Any],
        slow: Callable[[], Any],
        fast: Callable[[], Any],
        scale: int = 1,
    ) -> None:
        (a, answer), (b, theirs) = timed(ours), timed(slow)
        with on_cores(first_core):
            c, _ = timed(fast)
        gap = np.abs(np.ravel(answer)[: np.size(theirs)] - np.ravel(theirs)).max()
        ratios = [
            f"{seconds(scale * each)} ({scale * each / a:.{int(scale * each / a < 10)}f}×)" for each in (b, c)
        ]
        rows.append(
            [
                task,
                seconds(a),
                ratios[0],
                judged(f"{aim}×", scale * b >= aim * a),
                ratios[1],
                f"{gap:.0e}",
            ]
        )

    short, long, middling, brief = ricker(100), ricker(10_000), ricker(2000), ricker(50)
    compare(
        "E from 1 to 10, T = 100", 20,
        lambda: edm.scan_E(short, E=range(1, 11), common=False, cv=SELF).table["rho"],
        lambda: [py(pyEDM.Simplex, short, E=E) for E in range(1, 11)],
        lambda: [k(kedm.simplex, short, E) for E in range(1, 11)],
    )  # fmt: skip
    compare(
        "Simplex, T = 10,000", 50,
        lambda: edm.simplex(edm.embed(long, E=3), cv=SELF).skill.rho,
        lambda: py(pyEDM.Simplex, long, E=3),
        lambda: k(kedm.simplex, long, 3),
    )  # fmt: skip
    compare(
        "15 values of θ, T = 100", 50,
        lambda: edm.scan_theta(edm.embed(short, E=3), cv=SELF).table["rho"],
        lambda: [py(pyEDM.SMap, short, E=3, theta=theta) for theta in THETAS],
        lambda: [k(kedm.smap, short, 3, theta=theta) for theta in THETAS],
    )  # fmt: skip
    test = edm.nonlinearity_test(edm.embed(brief, E=3), cv=SELF, rng=0)
    twenty = [test.surrogate(i).to_numpy() for i in range(20)]
    ours = [edm.scan_theta(edm.embed(each, E=3), cv=SELF).table["rho"] for each in twenty]
    compare(
        "1,000 surrogates × 15 θ, T = 50 (peers timed on 20, times 50)", 100,
        lambda: edm.nonlinearity_test(edm.embed(brief, E=3), cv=SELF, rng=0) and ours,
        lambda: [py(pyEDM.SMap, each, E=3, theta=theta) for each in twenty for theta in THETAS],
        lambda: [k(kedm.smap, each, 3, theta=theta) for each in twenty for theta in THETAS],
        scale=50,
    )  # fmt: skip
    compare(
        "S-map, T = 2,000", 15,
        lambda: edm.smap(edm.embed(middling, E=3), theta=2, cv=SELF).skill.rho,
        lambda: py(pyEDM.SMap, middling, E=3, theta=2),
        lambda: k(kedm.smap, middling, 3, theta=2),
    )  # fmt: skip
    pair, sizes = edm.data.coupled(1000), list(range(90, 991, 100))
    compare(
        "Cross mapping both ways, T = 1,000, 10 sizes × 100 samples", 10,
        lambda: [edm.ccm(pair, cause=a, effect=b, E=3, sizes=sizes, n=0, rng=0).table["rho"] for a, b in ("xy", "yx")],
        lambda: pyEDM.CCM(pair.reset_index(), columns="y", target="x", E=3, libSizes=sizes, sample=100, seed=1).iloc[:, 1:].T,
        lambda: [kedm.ccm(pair[b], pair[a], lib_sizes=sizes, sample=100, E=3, seed=1) for a, b in ("xy", "yx")],
    )  # fmt: skip
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "scipy", "pyEDM", "kedm", "scikit-learn")
    )
    machine = f"{os.cpu_count()} {platform.machine()} cores, {platform.system()}, Python {platform.python_version()}; {packages}."
    record(
        "speed.md",
        "peers",
        ["Task", "edmviz", "pyEDM", "Aim", "kEDM", "Largest gap in ρ to pyEDM"],
        rows,
        machine,
    )

    rows = []
    for T in (33, 100, 300):
        space = edm.embed(ricker(T), E=3)
        data = space.table.dropna()
        *X, y = ((data - data.mean()) / data.std()).to_numpy().T
        kernel = kernels.ConstantKernel(0.9, (1e-4, 5)) * kernels.RBF([2.2] * 3) + kernels.WhiteKernel(
            0.1, (1e-4, 5)
        )
        rival = GaussianProcessRegressor(kernel, n_restarts_optimizer=2, random_state=0)
        a, b = (
            timed(lambda space=space: edm.gp(space).skill)[0],
            timed(lambda r=rival, X=X, y=y: r.fit(np.transpose(X), y))[0],
        )
        rows.append([T, seconds(a), seconds(b), judged(f"{b / a:.1f}×", b >= 3 * a)])
    record("speed.md", "gp", ["T", "edmviz", "scikit-learn", "Ratio (aim 3×)"], rows)


# A child's peak memory starts from its parent's, so a small Python starts it, and not this one.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3)
"""


def footprint(*arguments: str) -> tuple[float, float]:
    """Seconds and peak megabytes of a fresh Python."""
    command = [sys.executable, "-c", LAUNCHER, sys.executable, "-W", "ignore", *arguments]
    taken, peak = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.split()
    return float(taken), float(peak)


def memory() -> None:
    space = "import edmviz as edm; space = edm.embed(edm.data.ricker({}, noise=0.1), E=3); "
    tasks = {
        "`import edmviz` alone": ("", "-c", "import edmviz"),
        "Simplex with baselines, T = 100,000": (
            "500 MB",
            "-c",
            space.format(100_000) + "print(edm.simplex(space))",
        ),
        "S-map with baselines, T = 10,000": (
            "1 GB",
            "-c",
            space.format(10_000) + "print(edm.smap(space, theta=2))",
        ),
    }
    with tempfile.TemporaryDirectory() as folder:
        for T in (100, 1000, 10_000):
            edm.data.ricker(T, noise=0.1).to_csv(path := f"{folder}/{T}.csv")
            tasks[f"`edmviz report`, {T:,} rows"] = ("", "-m", "edmviz", "report", path, "-o", f"{path}.html")
        rows = [
            [task, f"{time_:.1f} s", f"{peak:.0f} MB", limit]
            for task, (limit, *command) in tasks.items()
            for time_, peak in [footprint(*command)]
        ]
    record("speed.md", "memory", ["Task, from a fresh Python", "Time", "Peak memory", "Limit"], rows)


GROWING = """
import sys, time, tracemalloc, numpy as np, edmviz as edm
sys.path.insert(0, {tests!r})
from field_cases import Case
data = {case}.draw(np.random.default_rng(0), nonlinear=True)
began = time.perf_counter()
{task}
print(time.perf_counter() - began)
tracemalloc.start()
{task}
print(tracemalloc.get_traced_memory()[1] / 1e6)
"""


def growth() -> None:
    simplex = "str(edm.simplex(edm.embed(data, target='y', E=3, {})))"
    link = "edm.ccm(data, cause='x', effect='y', E=2, n=99, rng=0, {}).sentence"
    sites, days = "Case(30, sites={})", "Case({}, every='D')"
    tasks = {  # The data, its usual size, and the task.
        "Simplex with baselines, 40 sites": (sites, 40, simplex.format("group='site'")),
        'The same, with `scale="group"`': (sites, 40, simplex.format("group='site', scale='group'")),
        "`analyse`, 40 sites": (sites, 40, "str(edm.analyse(data, target='y', group='site', n=19))"),
        "Cross map and verdict, 10 sites": (sites, 10, link.format("group='site'")),
        "Simplex less its season, 1,100 days": (days, 1100, simplex.format("remove='season'")),
        "Cross map and verdict, 1,100 days": (days, 1100, link.format("")),
        "Simplex on 1,000 counts, 65% zeros": ("Case({}, zeros=True)", 1000, simplex.format("")),
    }
    rows = []
    for name, (case, size, task) in tasks.items():
        runs = []
        for scale in (1, 10):
            code = GROWING.format(tests=str(DOCS.parent / "tests"), case=case.format(size * scale), task=task)
            output = subprocess.run(
                [sys.executable, "-W", "ignore", "-c", code], capture_output=True, check=True
            )
            runs.append(np.array(output.stdout.split(), dtype=float))
        (took, peak), (slower, larger) = runs[0], runs[1] / runs[0]
        rows.append([name, seconds(took), f"{slower:.1f}×", f"{peak:.0f} MB", f"{larger:.1f}×"])
    head = [
        "Task, at its usual size",
        "Time",
        "At ten times the size",
        "Memory used",
        "At ten times the size",
    ]
    record("speed.md", "growth", head, rows)


REDRAW = """
import io, ipywidgets, edmviz as edm
from IPython.display import Image, display
hidden = {explorer}
def redraw(t):
    buffer = io.BytesIO()
    edm.plot(hidden.scene(**hidden.settings | {{"t": t}})).savefig(buffer, format="png")
    display(Image(buffer.getvalue()))
ipywidgets.interact(redraw, t=ipywidgets.IntSlider(60, min=5, max=95));
"""
PAINTED = """(cell) => { window.painted = new Promise((resolve) => {
  let start;
  addEventListener("keydown", () => (start = performance.now()), { once: true, capture: true });
  const done = () => requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
  cell.addEventListener("load", done, { once: true, capture: true });
  const watcher = new MutationObserver(() => (watcher.disconnect(), done()));
  watcher.observe(cell, { subtree: true, attributeFilter: ["data-drawn"] });
})}"""


def browser() -> None:
    from browser import IDLE, chromium, lab, run_all, write_notebook

    explorers = {
        "Simplex": ("Simplex(t=60)", 3),
        "Simplex, in 3-D": ("Simplex(E=3, t=60)", 2),
    }
    explorers["Attractor"], rows = ("Attractor(t=60)", 2), []
    with (
        tempfile.TemporaryDirectory() as name,
        lab(folder := Path(name)) as address,
        chromium(height=1700) as page,
    ):
        for i, (task, (call, aim)) in enumerate(explorers.items()):
            write_notebook(
                folder / f"{i}.ipynb",
                f"import edmviz as edm\nedm.explorers.{call}",
                REDRAW.format(explorer=f"edm.explorers.{call}"),
            )
            run_all(page, address(f"{i}.ipynb") + "&reset")
            times: list[list[float]] = [[], []]
            for _ in range(20):
                for cell, own in zip(page.locator(".jp-Cell:visible").all(), times, strict=False):
                    cell.evaluate(PAINTED)
                    cell.locator(".noUi-handle").first.press("ArrowRight")
                    own.append(page.evaluate("painted"))
                    page.wait_for_function(IDLE)
                    page.wait_for_timeout(200)
            ours, theirs = np.median(times, axis=1)
            rows.append(
                [
                    task,
                    f"{ours:.0f} ms",
                    f"{theirs:.0f} ms",
                    f"{theirs / ours:.1f}×",
                    judged(f"{aim}×", theirs >= aim * ours),
                ]
            )
    record("speed.md", "browser", ["Explorer", "edmviz", "`interact` and matplotlib", "Ratio", "Aim"], rows)


FROM_THE_START = "e = edm.explorers.{call}\ne.set(**{{e.plays: e.controls[e.plays].options[0][1]}})"
# Press Play, and for five seconds (or to the end) count the screen's frames in which some mark has changed,
# whether plotly draws it or the overlay does.
PICTURES_A_SECOND = """async (scene) => {
  const drawn = (plot) => [plot.data, plot.querySelector(".edm-overlay")?.innerHTML];
  const marks = () => JSON.stringify([...scene.querySelectorAll(".js-plotly-plot")].map(drawn));
  const button = scene.querySelector(".edm-play"), start = performance.now();
  let last = marks(), pictures = 0;
  button.click();
  while (button.textContent === "Pause" && performance.now() - start < 5000) {
    await new Promise(requestAnimationFrame);
    const now = marks();
    if (now !== last) pictures++;
    last = now;
  }
  const seconds = (performance.now() - start) / 1000;
  if (button.textContent === "Pause") button.click();
  return pictures / seconds;
}"""


def play() -> None:
    """Each explorer's Play, now and in the release, turn and turn about. It needs the papers' data."""
    from browser import IDLE, chromium, command, evaluate, lab, run_all, write_notebook

    calls = [f"{name}()" for name in edm.explorers.MODULES if getattr(edm.explorers, name)().plays]
    calls.append("Simplex(E=3)")
    rows = []
    with tempfile.TemporaryDirectory() as name, lab(folder := Path(name)) as address, chromium() as page:
        sources = {"now.ipynb": DOCS.parent, "release.ipynb": unpack(folder / "release")}
        for notebook, source in sources.items():
            write_notebook(
                folder / notebook,
                f"import sys; sys.path.insert(0, {str(source)!r}); import edmviz as edm",
                "",
            )
            run_all(page, address(notebook) + "&reset")
            assert evaluate(page, "edm.__file__").startswith(str(source))
        for call in calls:
            rates, solid = [], False
            for notebook in sources:
                command(page, "docmanager:open", path=notebook)
                page.wait_for_function(IDLE)
                page.evaluate(
                    "code => jupyterapp.shell.currentWidget.model.cells.get(1).sharedModel.setSource(code)",
                    FROM_THE_START.format(call=call),
                )
                command(page, "notebook:run-all-cells")
                scene = page.locator(".edm-scene[data-drawn]:visible")
                scene.scroll_into_view_if_needed()
                page.wait_for_timeout(1500)
                if notebook == "now.ipynb":
                    solid = scene.locator("canvas").count() > 0
                rates.append(scene.evaluate(PICTURES_A_SECOND))
                page.wait_for_function(IDLE)
                command(page, "notebook:clear-all-cell-outputs")
            now, before = rates
            ratio = judged(f"{now / before:.1f}×", now >= 4 * before)
            rows.append([f"`{call}`", "3-D" if solid else "flat", f"{now:.1f}", f"{before:.1f}", ratio])
    head = ["Explorer", "Opens on", "Pictures a second", f"At {RELEASE}", "Ratio (aim 4×)"]
    record("speed.md", "play", head, rows, "The pictures of a glide between two computed frames count.")


def jupyter_processes() -> tuple[psutil.Process, list[psutil.Process]]:
    """The JupyterLab that this script started, and its kernels."""
    (server,) = (each for each in psutil.Process().children() if "jupyterlab" in each.cmdline())
    return server, [each for each in server.children() if "ipykernel_launcher" in each.cmdline()]


def megabytes(process: psutil.Process, measure: str) -> float:
    """One of Linux's counts: `VmHWM` is the peak, `RssAnon` the memory of its own, `RssFile` the libraries."""
    status = Path(f"/proc/{process.pid}/status").read_text(encoding="utf-8")
    return int(status.partition(f"{measure}:")[2].split()[0]) * 1024 / 1e6


def lessons() -> None:
    from browser import chromium, lab, run_all

    rows = []
    for path in sorted((DOCS.parent / "notebooks").glob("[0-9]*.ipynb")):
        with tempfile.TemporaryDirectory() as name, lab(folder := Path(name)) as address, chromium() as page:
            (folder / path.name).write_bytes(path.read_bytes())
            sizes: list[int] = []
            page.on(
                "websocket",
                lambda socket, sizes=sizes: socket.on(
                    "framereceived", lambda frame: sizes.append(len(frame))
                ),
            )
            start = time.perf_counter()
            run_all(page, address(path.name))
            took = time.perf_counter() - start
            server, (kernel,) = jupyter_processes()
            peak = megabytes(kernel, "VmHWM")
            total = peak + megabytes(server, "VmHWM")
            rows.append(
                [
                    path.stem,
                    f"{took:.0f} s",
                    f"{peak:.0f} MB",
                    judged(f"{total:.0f} MB", total < 1000),
                    f"{sum(sizes) / 1e6:.1f} MB",
                ]
            )
    record(
        "speed.md",
        "lessons",
        ["Notebook", "Open and run all", "Kernel's peak", "With the server", "Sent to the browser"],
        rows,
    )


def session() -> None:
    """A learner runs the tour and the core in one JupyterLab, with Binder's settings, then closes their tabs."""
    from browser import IDLE, chromium, command, lab

    def state(doing: str) -> list[object]:
        server, kernels = jupyter_processes()
        own = sum(megabytes(each, "RssAnon") for each in (server, *kernels))
        libraries = megabytes(server, "RssFile") + max(megabytes(each, "RssFile") for each in kernels)
        return [doing, len(kernels), f"{own + libraries:.0f} MB"]

    rows, core = [], sorted((DOCS.parent / "notebooks").glob("0[0-7]*.ipynb"))
    with tempfile.TemporaryDirectory() as name, lab(folder := Path(name)) as address, chromium() as page:
        (settings,) = folder.rglob("tracker.jupyterlab-settings")
        shutil.copy(DOCS.parent / "binder" / settings.name, settings)
        for path in core:
            shutil.copy(path, folder)
        page.goto(address(core[0].name))
        page.wait_for_function(IDLE)
        for path in core:
            command(page, "docmanager:open", path=path.name)
            page.wait_for_function(IDLE)
            command(page, "notebook:run-all-cells")
            page.wait_for_function(IDLE)
            rows.append(state(f"Runs {path.stem}, and leaves it open"))
        for path in core[:-1]:
            command(page, "docmanager:open", path=path.name)
            command(page, "docmanager:save")
            command(page, "application:close")
        page.wait_for_timeout(10_000)
        rows.append(state("Closes all but the last"))
    note = "The server and its kernels together. The libraries that the kernels share are counted once."
    record("speed.md", "session", ["The learner", "Kernels", "Memory"], rows, note)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = {
        part.__name__: part
        for part in (memory, growth, peers, release, stories, browser, play, lessons, session)
    }
    for part_name in sys.argv[1:] or parts:
        parts[part_name]()
