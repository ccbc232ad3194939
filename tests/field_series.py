"""Series with what field data bring: gaps, zeros, dates, sites, drivers and length."""

import numpy as np
import pandas as pd

import edmviz as edm


def gappy():
    lynx = edm.data.lynx()
    return lynx.drop([1830, 1831, 1833, 1870, 1900, 1901, 1902, 1925])


def zeros():
    counts = np.random.default_rng(1).poisson(edm.data.ricker(60).to_numpy() ** 2 / 2)
    return pd.Series(counts, pd.RangeIndex(1960, 2020, name="year"), name="rare moth")


def weekly():
    values = edm.data.lorenz(150, dt=0.08)["x"].to_numpy()
    return pd.Series(values, pd.date_range("2019-03-04", periods=150, freq="7D"), name="chlorophyll")


def sites():
    tables = [
        pd.DataFrame(
            {"site": name, "cod": edm.data.ricker(T, noise=0.1, rng=T).to_numpy()}, range(2020 - T, 2020)
        )
        for name, T in (("North", 30), ("South", 24), ("West", 12))
    ]
    return pd.concat(tables).rename_axis("year")


def long():
    return edm.data.lorenz(10_000, dt=0.02)["x"]


SPACES = {
    "gaps": lambda: edm.embed(gappy(), E=2, transform="log"),
    "zeros": lambda: edm.embed(zeros(), E=2),
    "weekly": lambda: edm.embed(weekly(), E=3, tau=2),
    "monthly": lambda: edm.embed(edm.data.el_nino(), E=5, remove="season"),
    "sites": lambda: edm.embed(sites(), E=2, group="site"),
    "long": lambda: edm.embed(long(), E=3, tau=5),
    "one lag": lambda: edm.embed(edm.data.ricker(noise=0.1), E=1),
    "changes": lambda: edm.embed(edm.data.salmon(), E=2, transform="forward_diff"),
    "far ahead": lambda: edm.embed(edm.data.lynx(), E=2, transform="log_diff", horizon=3),
    "driver": lambda: edm.embed(
        edm.data.driven_stock(), target="recruits", lags={"recruits": [0], "may": [0]}
    ),
    "no own lag": lambda: edm.embed(edm.data.coupled(80), target="y", lags={"x": [0, 1]}),
    "short": lambda: edm.embed([3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8], E=2),
}
