"""Recruits as a surface over spawners and one variable, by an equation and by EDM (Ye et al. 2015, Figure 1)."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError
from edmviz.core.library import forecasting
from edmviz.core.simplex import Simplex
from edmviz.inputs.embedding import embed

from .brood_table import read_broods
from .broods import broods_of
from .models import fit_ricker


class Surfaces(NamedTuple):
    """`ricker[i, j]` and `edm[i, j]` are recruits at `spawners[j]` and `variable[i]`."""

    spawners: Floats
    variable: Floats
    ricker: Floats
    edm: Floats
    data: pd.DataFrame  # The broods behind them: "spawners", "variable" and "recruits".


def surfaces(broods: Any, variable: Hashable, *, size: int = 16) -> Surfaces:
    """Both models fitted to every brood, on a grid that spans the observed values, `size` (to 200) each way."""
    size = whole("size", size, 2, 200)
    table = broods_of(read_broods(broods, variables=[variable]), [variable])
    values, names = table.space.values, ["spawners", "variable"]
    states = pd.DataFrame({"spawners": values["spawners"], "variable": values[variable]}, table.years)
    data = states.assign(recruits=table.recruits.sum(axis=0)).dropna()
    if len(data) < 6 or not (data["spawners"] * data["recruits"]).all():
        raise DataError(
            "The surfaces need six or more complete broods, none with zero fish. Blank any zeros."
        )
    for column, called in {"variable": variable, "spawners": "spawners"}.items():
        if data[column].nunique() == 1:
            raise DataError(
                f"{called!r} never changes, so there is no surface over it. Choose a column that varies."
            )
    across, deep = (np.linspace(data[name].min(), data[name].max(), size) for name in names)
    grid = pd.DataFrame({"spawners": np.tile(across, size), "variable": np.repeat(deep, size)})
    ricker = fit_ricker(data[names].to_numpy(), data["recruits"].to_numpy()).recruits(grid.to_numpy())
    # The grid points join the table as rows whose outcome is unknown.
    rows = pd.concat([data, grid], ignore_index=True)
    rows[names] /= states.std()  # Over every year, as in the paper.
    space = embed(rows, target="recruits", lags={name: [0] for name in names}, horizon=0, scale=False)
    edm = Simplex().held_out(forecasting(space, np.arange(len(data), len(rows))))
    return Surfaces(across, deep, ricker.reshape(size, size), edm.reshape(size, size), data)


def ricker_by_period(data: pd.DataFrame, spawners: Floats) -> dict[tuple[int, int], Floats]:
    """The plain Ricker curve at `spawners` for the early half, the late half and all of `Surfaces.data`."""
    curves, half = {}, len(data) // 2
    for part in (data.iloc[:half], data.iloc[half:], data):
        model = fit_ricker(part[["spawners"]].to_numpy(), part["recruits"].to_numpy())
        curves[int(part.index[0]), int(part.index[-1])] = model.recruits(spawners[:, None])
    return curves
