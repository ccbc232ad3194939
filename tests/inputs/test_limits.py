"""Each oversized call is refused, by name, before it can fill the memory."""

import json
import os
import subprocess
import sys

import pytest

PROGRAM = """
import json, resource, sys, warnings

try:
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
except (OSError, ValueError):
    sys.exit("no cap")
warnings.simplefilter("ignore")

import numpy as np, pandas as pd, edmviz as edm
from edmviz.fisheries import ye2015
x = edm.data.logistic(60)
pair = edm.data.coupled(60)
space = edm.embed(x, E=2)
fit = edm.simplex(space)
catches = edm.data.harvested()
columns = {"index": "index", "catch": "catch"}
fishery = edm.fishery(catches, **columns, E=1)
broods = edm.data.temperature_stock()
long = np.random.default_rng(0).random(100_000)
link = {"cause": "x", "effect": "y", "E": 2}
sites = pd.DataFrame({"site": np.arange(2000) // 2, "x": 1}, [0, 10**5] * 1000)
schaefer = edm.fisheries.surplus_production(catches, **columns)

from edmviz.fisheries.salmon import compare, contest, surfaces
from edmviz.show.render import animation

for call in json.load(sys.stdin):
    try:
        eval(call)
        outcome = "accepted"
    except Exception as error:
        outcome = f"{type(error).__name__}: {error}"
    print(json.dumps([call, outcome]), flush=True)
"""
REFUSALS = {
    'edm.embed(x, lags={"x": range(10**9)})': "lags of 'x' is limited to 2,000 values",
    'edm.select(pair, target="x", candidates={"y": range(10**9)})': "limited to 2,000 values",
    'edm.select(pair, target="x", candidates="y", most=10**9)': "most is limited to 1,000;",
    'edm.driver_test(pair, target="x", drivers=range(10**9))': "drivers is limited to 2,000 values",
    'edm.multiview(pair, target="x", E=2, depth=1000)': "depth is limited to 100;",
    "edm.gp(space, starts=10**9)": "starts is limited to 100;",
    "edm.scan_E(long, E=range(1, 1000))": "scan is limited to 40,000,000 numbers",
    "edm.embed(range(10**9), E=2)": "series is limited to 20,000,000 values",
    "fit.forecast(10**9)": "steps is limited to 1,000;",
    "edm.smap(space, theta=1).forecast(10**9)": "steps is limited to 1,000;",
    "fit.ahead(10**10)": "horizon is limited to 1,000,000,000;",
    "edm.analyse(x, steps=10**9)": "steps is limited to 1,000;",
    "edm.analyse(x, n=10**9)": "n is limited to 1,000,000;",
    "edm.analyse(x, period=10**9)": "period is limited to 100,000;",
    "edm.checkup(x, period=10**9)": "period is limited to 100,000;",
    'edm.embed(x, E=2, remove="season", period=10**9)': "period is limited to 100,000;",
    "edm.embed(long, E=1000)": "space is limited to 20,000,000 numbers",
    "edm.embed(x, E=10**9)": "far beyond what any series supports",
    "edm.embed(x, E=2, tau=10**9)": "too short",
    "edm.embed(x, E=2, horizon=10**9)": "too short",
    "edm.embed(x, E=2, step=10**10)": "step is limited to 1,000,000,000;",
    'edm.embed(x, lags={"x": [10**10]})': "'x' is limited to 1,000,000,000;",
    "edm.surrogates(x, n=10**7)": "n is limited to 333,333;",
    'edm.surrogates(x, null="seasonal", period=10**9)': "period is limited to 100,000;",
    "edm.nonlinearity_test(space, n=10**9)": "n is limited to 1,000,000;",
    "edm.nonlinearity_test(space, period=10**9)": "period is limited to 100,000;",
    "edm.nonlinearity_test(space, theta=range(10**9))": "theta is limited to 2,000 values",
    'edm.driver_test(pair, target="y", drivers="x", n=10**9)': "n is limited to 1,000,000;",
    'edm.driver_test(pair, target="y", drivers="x", period=10**9)': "period is limited to 100,000;",
    'edm.driver_test(pair, target="y", drivers="x", E=10**9)': "far beyond what any series supports",
    'edm.driver_test(pair, target="y", drivers="x", lag=10**9)': "too short",
    "edm.ccm(pair, **link, samples=10**6)": "samples is limited to 10,000;",
    "edm.ccm(pair, **link, n=10**9)": "n is limited to 1,000,000;",
    "edm.ccm(pair, **link, period=10**9)": "period is limited to 100,000;",
    "edm.ccm(pair, **link, sizes=range(5, 10**9))": "sizes is limited to 2,000 values",
    "edm.ccm(pair, **link, tau=range(1, 1000))": "ccm is limited to 100 choices",
    "edm.ccm(pair, **link, lag=10**9)": "too short",
    "edm.scan_theta(space, theta=range(10**9))": "theta is limited to 2,000 values",
    "edm.scan_E(x, E=range(1, 10**9))": "E is limited to 2,000 values",
    "edm.scan_E(long, E=1000)": "scan is limited to 40,000,000 numbers",
    "edm.scan_tau(x, tau=range(1, 10**9))": "tau is limited to 2,000 values",
    "edm.scan_horizon(x, E=2, horizon=range(1, 10**9))": "horizon is limited to 2,000 values",
    "edm.simplex(space, k=10**9)": "more than the 55 rows",
    "edm.simplex(space, cv=edm.KFold(10**9))": "there are 58",
    "edm.simplex(space, cv=edm.LeaveOneOut(10**9))": "too short",
    "edm.gp(edm.embed(long, E=2))": "process is limited to 2,000 rows",
    'edm.multiview(pair, target="x", E=10**9)': "far beyond what any series supports",
    'edm.multiview(pair, target="x", E=2, top=10**9)': "more than the 6 views",
    "edm.plot(fit, steps=10**9)": "steps is limited to 1,000;",
    "edm.explain(fit, horizon=10**10)": "horizon is limited to 1,000,000,000;",
    "edm.explore(x, E=10**9)": "far beyond what any series supports",
    "edm.explorers.Library(T=10**9)": "from 10 to 100",
    "edm.explorers.MSY(draws=10**8)": "draws is limited to 36,363;",
    "edm.explorers.ShadowManifold(tau=10**9)": "too short",
    "edm.explorers.Mirage(window=10**9)": "there are 300",
    "edm.regularise(pd.Series([1, 2], [0, 10**12]), every=1)": "regularise is limited to 1,000,000 bins",
    "edm.regularise(pd.Series([1, 2], [0, 1e300]), every=1)": "regularise is limited to 1,000,000 bins",
    'edm.regularise(sites, every=1, group="site")': "regularise is limited to 1,000,000 bins",
    "edm.regularise(x, every=10**30)": "every is limited to 1,000,000,000;",
    "fishery.msy(draws=10**8)": "draws is limited to 100,000;",
    "fishery.msy(years=10**9)": "years is limited to 1,000;",
    "fishery.msy(rates=np.linspace(0, 0.9, 10**6))": "rates is limited to 2,000 values",
    "fishery.msy(rates=np.linspace(0, 0.9, 2000), years=1000)": "draws is limited to 100;",
    "fishery.project(rates=[0.2], years=1000, draws=10**5)": "draws is limited to 10,000;",
    "fishery.forecast(10**9)": "steps is limited to 1,000;",
    "edm.fishery(catches, **columns, E=10**9)": "E is limited to 100;",
    "edm.fisheries.compare_fisheries(catches, **columns, E=range(1, 1000))": "E is limited to 100;",
    "schaefer.run(0.2, 10**9)": "years is limited to 100,000;",
    "edm.fisheries.forecast_returns(broods, cycle=10**9)": "cycle is limited to 100;",
    "edm.fisheries.forecast_returns(broods, cv=edm.KFold(10**9))": "there are 60",
    'edm.fisheries.search_returns(broods, candidates="temperature", most=10**9)': "most is limited to 100;",
    "edm.fisheries.align(broods, pair, after=10**9)": "'x', is limited to 1,000;",
    "ye2015.table_s1(n=10**9)": "n is limited to 1,000,000;",
    "ye2015.pooled_nonlinearity(n=10**9)": "n is limited to 1,000,000;",
    "ye2015.shuffled_search(n=10**9)": "n is limited to 10,000;",
    "edm.data.logistic(10**10)": "T is limited to 1,000,000;",
    "edm.data.ricker(10**9)": "T is limited to 1,000,000;",
    "edm.data.linear(10**10)": "T is limited to 1,000,000;",
    "edm.data.linear(ar=range(10**9))": "ar is limited to 400 coefficients",
    "edm.data.lorenz(10**10)": "T is limited to 1,000,000;",
    "edm.data.lorenz(10**6, dt=10)": "dt is limited to 150,000;",
    "edm.data.salmon(10**10)": "T is limited to 1,000,000;",
    "edm.data.coupled(10**10)": "T is limited to 1,000,000;",
    "edm.data.seasonal_pair(10**10)": "T is limited to 1,000,000;",
    "edm.data.seasonal_pair(period=10**9)": "period is limited to 100,000;",
    "edm.data.driven_stock(10**10)": "T is limited to 1,000,000;",
    "edm.data.temperature_stock(10**10)": "T is limited to 1,000,000;",
    "edm.data.harvested(10**10)": "T is limited to 100;",
    "contest.contest(0.4, 0.2, replicates=10**9)": "replicates is limited to 1,000;",
    "contest.contest(0.4, 0.2, lengths=[10**9])": "length is limited to 10,000;",
    'surfaces.surfaces(broods, "temperature", size=10**6)': "size is limited to 200;",
    "compare.error_ratio(pair, pair, n=10**9)": "n is limited to 100,000;",
    "compare.error_ratio(pair, pair, block=10**9)": "block is limited to 100;",
    'animation.save([None] * 10**5, "never.gif")': "animation is limited to 1,000 frames",
}


@pytest.fixture(scope="module")
def outcomes():
    """What each call did, in one Python with 1 GB of address space."""
    pytest.importorskip("resource", reason="this system cannot cap a process's memory")
    threads = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", PROGRAM],
        input=json.dumps(list(REFUSALS)),
        capture_output=True,
        encoding="utf-8",
        env=os.environ | threads,
        timeout=300,
        check=False,
    )
    if done.stderr.strip() == "no cap":
        pytest.skip("this system cannot cap a process's memory")
    assert done.returncode == 0, done.stderr
    return dict(map(json.loads, done.stdout.splitlines()))


def test_each_oversized_call_is_refused_with_its_limit(outcomes):
    wrong = {
        call: outcomes[call]
        for call, limit in REFUSALS.items()
        if not (outcomes[call].startswith("DataError") and limit in outcomes[call])
    }
    assert wrong == {}
