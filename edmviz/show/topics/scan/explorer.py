"""Explorers of a scan: choosing E, and the same view for any other setting."""

from dataclasses import replace
from functools import cache
from typing import Any

from edmviz import data as datasets
from edmviz.basics.arrays import Table
from edmviz.basics.errors import DataError, listing
from edmviz.core.state import StateSpace
from edmviz.results.fit import Fit
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import menu, slider, tick
from edmviz.show.scene import Scene
from edmviz.show.views import EXPLORERS
from edmviz.studies.scans import Scan, scan_E

from .picture import MEASURES, opened, symbol


class SkillCurve(Explorer):
    """A scan's skill curve, and the predictions behind each point of it. Click a point or move the slider.

    Args:
        scan: From `scan_E`, `scan_tau`, `scan_horizon` or `scan_theta`. The modelled scale is under More panels.
    """

    interval = 700

    def __init__(self, scan: Scan) -> None:
        self.scan, self.plays = scan, scan.setting
        space = scan.fit.space
        transform = space.transform(space.target)
        scales = ["original"]
        if transform.scale or transform.difference or space.adjusted:
            scales.append("transformed")
        self._scans = cache(lambda by, common: [replace(scan, by=by, on=on, common=common) for on in scales])
        controls = {
            scan.setting: slider(symbol(scan), list(scan.fits), scan.best),
            "by": menu("measure", {label: name for name, label in MEASURES.items()}, scan.by),
        }
        if scan.setting != "theta":  # Every θ predicts the same times.
            controls["common"] = tick(f"same times for every {symbol(scan)}", bool(scan.common))
        super().__init__(**controls)

    def scene(self, by: str, common: bool = True, **setting: float) -> Scene:
        return opened(self._scans(by, common), setting[self.scan.setting])

    def clicked(self, point: int) -> None:
        self.set(**{self.scan.setting: list(self.scan.fits)[point]})


class ChooseE(SkillCurve):
    """Skill against E beside the baselines, with predicted against observed values.

    Args:
        subject: A series, or the result of `scan_E`. By default, the simulated salmon's first differences.
        **options: As for `scan_E`, such as `E=range(1, 7)` or `transform="log"`.
    """

    def __init__(self, subject: Table | Scan | None = None, **options: Any) -> None:
        if subject is None:
            subject, options = datasets.salmon(), {"transform": "diff"} | options
        if isinstance(subject, StateSpace | Fit):
            raise DataError("A state space or a fit already has its E. Give the series itself, or a scan.")
        if isinstance(subject, Scan) and options:
            raise DataError(f"This is already a scan. Give {listing(options)} to the scan itself instead.")
        super().__init__(subject if isinstance(subject, Scan) else scan_E(subject, **options))


@EXPLORERS.of(Scan)
def for_scan(scan: Scan) -> SkillCurve:
    """The explorer for a scan of any setting."""
    return ChooseE(scan) if scan.setting == "E" else SkillCurve(scan)
