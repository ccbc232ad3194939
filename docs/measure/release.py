"""The benchmark's comparison with the first release: the same tasks, each in a fresh Python, turn and turn about."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from record import DOCS, record

RELEASE = "352b143"
TIMER = """
import time, warnings
warnings.simplefilter("ignore")
began = time.perf_counter()
import pandas as pd, edmviz as edm
importing = time.perf_counter() - began
SELF = edm.LeaveOneOut("self")
ricker = lambda T: edm.data.ricker(T, noise=0.1).to_numpy()
sites = lambda n: pd.concat([edm.data.coupled(200, rng=i).assign(site=i) for i in range(n)])
x, times = {data}, []
while sum(times) < 1.5:
    began = time.perf_counter()
    {task}
    times.append(time.perf_counter() - began)
print(min(times) if x is not None else importing)
"""
GROUPS = "edm.ccm(x, cause='x', effect='y', E=2, group='site', rng=0)"
TASKS = {  # The data, what is timed, and how many fresh starts to take the best of.
    "`import edmviz`": ("None", "time.sleep(1.5)", 3),
    "E from 1 to 10, T = 100": (
        "ricker(100)",
        "edm.scan_E(x, E=range(1, 11), common=False, cv=SELF).table",
        3,
    ),
    "Simplex, T = 10,000": ("ricker(10_000)", "edm.simplex(edm.embed(x, E=3), cv=SELF).skill", 3),
    "15 values of θ, T = 100": ("ricker(100)", "edm.scan_theta(edm.embed(x, E=3), cv=SELF).table", 3),
    "S-map, T = 2,000": ("ricker(2000)", "edm.smap(edm.embed(x, E=3), theta=2, cv=SELF).skill", 3),
    "GP, T = 100": ("ricker(100)", "edm.gp(edm.embed(x, E=3)).skill", 3),
    "Driver test, T = 60": (
        "edm.data.driven_stock()",
        "edm.driver_test(x, target='recruits', drivers=['jan', 'may'], E=2, rng=0)",
        3,
    ),
    "Yield curve": (
        "edm.fishery(edm.data.harvested(), index='index', catch='catch', E=2)",
        "x.msy(rng=0)",
        2,
    ),
    "Simplex with baselines, T = 100,000": ("ricker(100_000)", "str(edm.simplex(edm.embed(x, E=3)))", 2),
    "S-map with baselines, T = 10,000": ("ricker(10_000)", "str(edm.smap(edm.embed(x, E=3), theta=2))", 2),
    "`analyse`, T = 100": ("ricker(100)", "str(edm.analyse(x))", 3),
    "`analyse`, T = 1,000": ("ricker(1000)", "str(edm.analyse(x))", 2),
    "1,000 surrogates, T = 50": ("ricker(50)", "edm.nonlinearity_test(edm.embed(x, E=3), rng=0)", 3),
    "1,000 surrogates, T = 1,000": ("ricker(1000)", "edm.nonlinearity_test(edm.embed(x, E=3), rng=0)", 1),
    "Cross mapping and its test, 5 groups × 200": ("sites(5)", GROUPS, 3),
    "Cross mapping and its test, 55 groups × 200": ("sites(55)", GROUPS, 1),
}


def unpack(folder: Path) -> Path:
    """Put the release's files in `folder`."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=DOCS.parent, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def seconds(value: float) -> str:
    return f"{1000 * value:.3g} ms" if value < 1 else f"{value:.3g} s"


def time_in(source: Path, data: str, task: str) -> float:
    """The best time for a task, with the package that lies in `source`."""
    command = [sys.executable, "-c", TIMER.format(data=data, task=task)]
    env = os.environ | {"PYTHONPATH": str(source), "TQDM_DISABLE": "1"}
    return float(subprocess.run(command, cwd=source, env=env, capture_output=True, check=True).stdout)


def release() -> None:
    best = {}
    with tempfile.TemporaryDirectory() as folder:
        sources = DOCS.parent, unpack(Path(folder))
        for name, (data, task, starts) in TASKS.items():
            runs = [[time_in(source, data, task) for source in sources] for _ in range(starts)]
            best[name] = [min(times) for times in zip(*runs, strict=True)]
    rows = [[name, seconds(now), seconds(then), f"{then / now:.2f}×"] for name, (now, then) in best.items()]
    *_, few, many = best.values()
    note = (
        f"Eleven times the groups take {many[0] / few[0]:.0f} times as long (the aim is at most 25), "
        f"and took {many[1] / few[1]:.0f} times."
    )
    record("speed.md", "release", ["Task", "Now", f"At {RELEASE}", "Speed-up"], rows, note)
