"""The working behind a verdict, as titled pieces of HTML. The report and the workbench show the same ones."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from edmviz.basics.result import html_table, prose
from edmviz.basics.text import capital, fixed
from edmviz.results.baselines import BEST_ORDER
from edmviz.results.skills import for_display
from edmviz.show.explanation import image
from edmviz.show.topics.analysis.checkup_picture import overview as checkup_picture
from edmviz.show.topics.analysis.picture import dimension as dimension_picture
from edmviz.show.topics.drivers.picture import overview as drivers_picture
from edmviz.show.topics.fit.picture import overview as fit_picture
from edmviz.show.topics.nonlinearity.picture import overview as surrogates_picture
from edmviz.studies.analysis import Analysis
from edmviz.studies.rivals import BEST_SCALE

from .methods import preparation
from .wording import REPORT


def in_words(result: Analysis, message: str) -> str:
    """A message without its Python. The names of the user's columns and sites stay as they are."""
    names = [result.settings["target"], *result.forecast.index.unique(0)]
    if result.drivers is not None:
        names.extend(result.drivers.table.index)
    return REPORT.say(message, names)


def _checkup(result: Analysis) -> str:
    findings = result.checkup.table.map(partial(in_words, result)).rename(index=capital).rename_axis("Check")
    findings = findings.set_axis(["Found", "Why it matters"], axis=1)
    if not findings["Why it matters"].any():
        findings = findings[["Found"]]
    said = f"The analysis made its own check on the training years alone. {preparation(result)}"
    return html_table(findings) + image(checkup_picture(result.checkup)) + prose(said)


def _dimension(result: Analysis) -> str:
    said = (
        f"E is the number of recent values that describe the state of the system. On the data up to "
        f"{result.settings['training ends']}, nearest-neighbour forecasts had their smallest error at E = {result.scan.best}."
    )
    return prose(said) + image(dimension_picture(result))


def _nonlinearity(result: Analysis) -> str:
    meaning = (
        "With θ = 0 one linear rule serves every state; a larger θ lets the rule change with the state. Surrogates "
        "are made-up linear series that resemble yours, and show how much a larger θ helps by luck alone."
    )
    test = result.nonlinearity
    return prose(meaning, f"{test.conclusion} {test.evidence}") + image(surrogates_picture(test))


def _drivers(result: Analysis) -> str:
    if result.drivers is None:
        return prose("No drivers were offered, so the forecast uses the series' own past alone.")
    used = result.settings["driver"]
    said = "No driver helped by more than chance, so none is used."
    if used is not None:
        said = f"The model uses {used}."
    said += " The adjusted p-value allows for the number of drivers tried. A driver that helps need not be a cause."
    shown = result.drivers.table.map(lambda value: fixed(value, 3))
    shown.columns = ["ρ with it", "gain in ρ", "p", "adjusted p"]
    return prose(said) + html_table(shown, "driver") + image(drivers_picture(result.drivers))


def _skill(result: Analysis) -> str:
    fit, rows = result.fit, result.comparison.copy()
    rows["p_value"] = rows["p_value"].map(lambda p: "< 0.001" if p < 0.001 else fixed(p, 3))
    own = pd.DataFrame([[fit.skill.mae, fit.skill.rmse, ""]], [str(fit.method)], rows.columns)
    shown = pd.concat([own, rows]).set_axis(["mean error (MAE)", "RMSE", "p that EDM is no better"], axis=1)
    said = (
        "Each later value was then forecast from its past alone. The linear AR is a regression on the same "
        f"coordinates; the {BEST_ORDER} uses as many of the series' own lags as suit it. The {BEST_SCALE} is "
        "whichever of those did best on the counts, their roots or their logs, with or without any season."
    )
    return prose(result.choices, said) + html_table(shown) + _groups(result) + image(fit_picture(fit))


def _groups(result: Analysis) -> str:
    fit = result.fit
    if fit.space.timeline.groups is None:
        return ""
    shown = for_display(fit.by_group, 2).rename(columns={"baseline": "best rival", "baseline_mae": "its MAE"})
    said = f"Large groups dominate a pooled error. Taken one at a time, EDM beat every rival in {fit.group_wins} of {len(shown)}."
    return prose(said) + html_table(shown)


SECTIONS: dict[str, Callable[[Analysis], str]] = {
    "Held-out skill": _skill,
    "Check-up": _checkup,
    "Choosing E": _dimension,
    "Nonlinearity": _nonlinearity,
    "Drivers": _drivers,
}
