"""One folder a subject, holding its picture, explanation, explorer and story."""

import importlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from edmviz.show.views import Views


def view_of(views: Views, subject: object) -> Callable[..., Any] | None:
    """The view for the most specific class of `subject`."""
    _load(views.kind)
    return next((views.by_class[kind] for kind in type(subject).__mro__ if kind in views.by_class), None)


@cache
def _load(kind: str) -> None:
    """Import every topic's views of one kind. Until then, no graphics are loaded."""
    for path in sorted(Path(__file__).parent.glob(f"*/*{kind}.py")):
        importlib.import_module(f"{__name__}.{path.parent.name}.{path.stem}")
