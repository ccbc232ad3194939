"""Learn and explore empirical dynamic modelling.

Embed a series, fit it, then `plot`, `animate`, `explore` or `explain` the result. Graphics load on first use.
"""

import importlib
from types import ModuleType

from . import data, fisheries
from .core.ccm import ccm
from .core.drivers import driver_test
from .core.embedding import embed
from .core.errors import DataError, DataWarning
from .core.gp import gp
from .core.library import Forward, KFold, LeaveOneOut, Split
from .core.multiview import multiview
from .core.nonlinearity import nonlinearity_test
from .core.scans import scan_E, scan_horizon
from .core.selection import select
from .core.simplex import simplex
from .core.smap import scan_theta, smap
from .core.surrogates import surrogates
from .fisheries.fishery import fishery
from .guided.analysis import analyse
from .guided.checkup import checkup
from .reading.regular import regularise
from .reading.table import read_table
from .verbs import animate, explain, explore, plot, report, workbench

__version__ = "0.1.0"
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
    "explain",
    "explore",
    "fisheries",
    "fishery",
    "gp",
    "multiview",
    "nonlinearity_test",
    "plot",
    "read_table",
    "regularise",
    "report",
    "scan_E",
    "scan_horizon",
    "scan_theta",
    "select",
    "simplex",
    "smap",
    "surrogates",
    "workbench",
]


def __getattr__(name: str) -> ModuleType:
    if name in ("explorers", "pictures", "stories"):
        return importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module 'edmviz' has no attribute {name!r}")
