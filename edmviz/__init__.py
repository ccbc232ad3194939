"""Learn and explore empirical dynamic modelling.

Embed a series, fit it, then `plot`, `animate`, `explore` or `explain` the result. Graphics load on first use.
"""

import importlib
from types import ModuleType

from . import data, fisheries, moved
from .app.entry import report, workbench
from .basics.errors import DataError, DataWarning
from .basics.version import __version__ as __version__
from .fisheries.fishery import fishery
from .inputs.cv import Forward, KFold, LeaveOneOut, Split
from .inputs.embedding import embed
from .inputs.reading.regular import regularise
from .inputs.reading.table import read_table
from .results.gp import gp
from .results.simplex import simplex
from .results.smap import smap
from .show.verbs import animate, explain, explore, plot
from .studies.checkup import checkup
from .studies.crossmap import ccm
from .studies.drivers import driver_test
from .studies.ensemble.fit import ensemble
from .studies.guided import analyse
from .studies.interactions import interactions
from .studies.lyapunov.result import lyapunov
from .studies.multiview import multiview
from .studies.network.study import network
from .studies.nonlinearity import nonlinearity_test
from .studies.nulls import surrogates
from .studies.scans import scan_E, scan_horizon, scan_tau, scan_theta
from .studies.scenario import scenario
from .studies.selection import select

__all__ = [
    "DataError",
    "DataWarning",
    "Forward",
    "KFold",
    "LeaveOneOut",
    "Split",
    "analyse",
    "animate",
    "ccm",
    "checkup",
    "data",
    "driver_test",
    "embed",
    "ensemble",
    "explain",
    "explore",
    "fisheries",
    "fishery",
    "gp",
    "interactions",
    "lyapunov",
    "multiview",
    "network",
    "nonlinearity_test",
    "plot",
    "read_table",
    "regularise",
    "report",
    "scan_E",
    "scan_horizon",
    "scan_tau",
    "scan_theta",
    "scenario",
    "select",
    "simplex",
    "smap",
    "surrogates",
    "workbench",
]

moved.install()


def __getattr__(name: str) -> ModuleType:
    if name in ("explorers", "stories", "guided", "pictures"):
        return importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module 'edmviz' has no attribute {name!r}")
