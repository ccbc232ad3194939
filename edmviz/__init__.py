"""Learn and explore empirical dynamic modelling.

Embed a series, fit it, then `plot`, `animate`, `explore` or `explain` the result. Graphics load on first use.
"""

import importlib
from types import ModuleType

from . import data, fisheries
from .basics.errors import DataError, DataWarning
from .core.library import Forward, KFold, LeaveOneOut, Split
from .core.surrogates import surrogates
from .fisheries.fishery import fishery
from .inputs.embedding import embed
from .inputs.reading.regular import regularise
from .inputs.reading.table import read_table
from .results.gp import gp
from .results.simplex import simplex
from .results.smap import scan_theta, smap
from .show.verbs import animate, explain, explore, plot, report, workbench
from .studies.analysis import analyse
from .studies.checkup import checkup
from .studies.crossmap import ccm
from .studies.drivers import driver_test
from .studies.multiview import multiview
from .studies.nonlinearity import nonlinearity_test
from .studies.scans import scan_E, scan_horizon
from .studies.selection import select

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
