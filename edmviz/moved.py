"""Names that a release documented at another path. They import from there still."""

import importlib
import importlib.abc
import importlib.machinery
import sys
from collections.abc import Sequence
from functools import partial
from types import ModuleType

# Each old module, and the modules that now hold what it had.
MOVED = {
    "edmviz.core.ccm": ["studies.crossmap"],
    "edmviz.core.choice": ["studies.choice"],
    "edmviz.core.drivers": ["studies.drivers"],
    "edmviz.core.fit": ["results.fit"],
    "edmviz.core.gp": ["results.gp"],
    "edmviz.core.multiview": ["studies.multiview"],
    "edmviz.core.nonlinearity": ["studies.nonlinearity"],
    "edmviz.core.scans": ["studies.scans"],
    "edmviz.core.selection": ["studies.selection"],
    "edmviz.core.smap": ["results.smap"],
    "edmviz.core.space": ["inputs.space"],
    "edmviz.core.trace": ["results.trace"],
    "edmviz.explorers.base": ["show.explorer.base"],
    "edmviz.guided": [],
    "edmviz.guided.analysis": ["studies.analysis", "studies.guided"],
    "edmviz.pictures": [],
    "edmviz.pictures.msy": ["show.topics.msy.picture", "show.topics.msy.tsai2024"],
    "edmviz.pictures.ye2015": ["show.topics.salmon.ye2015"],
}


def find(old: str, name: str) -> object:
    """What `name` in the old module has become."""
    if f"{old}.{name}" in MOVED:
        return importlib.import_module(f"{old}.{name}")
    if not name.startswith("__"):
        for home in (importlib.import_module(f"edmviz.{new}") for new in MOVED.get(old, [])):
            if hasattr(home, name):
                return getattr(home, name)
    raise AttributeError(f"module {old!r} has no attribute {name!r}")


class Forwarder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Supplies an empty module for each old path that has no file."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        return (
            importlib.machinery.ModuleSpec(name, self, is_package=not MOVED[name]) if name in MOVED else None
        )

    def exec_module(self, module: ModuleType) -> None:
        forward(module)


def forward(module: ModuleType) -> None:
    """Have a module look in the new places for any name that it lacks."""
    vars(module)["__getattr__"] = partial(find, module.__name__)


def install() -> None:
    """Run once, after the package has loaded."""
    sys.meta_path.append(Forwarder())
    for name in ["edmviz.core", *MOVED]:
        if name in sys.modules:
            forward(sys.modules[name])
