"""The pictures of a guided analysis that no other result draws."""

from edmviz.show.marks import dotted, ticks_at
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.topics.fit.picture import forecasts
from edmviz.show.topics.scan.picture import AT_END, best_at_end
from edmviz.show.views import PICTURES
from edmviz.studies.analysis import Analysis

RECENT = 48  # Steps of the record. Any more would squeeze the forecast.


@PICTURES.of(Analysis)
def overview(result: Analysis) -> Scene:
    """The recent record, its held-out predictions, and the forecast."""
    return forecasts(result.forecaster, result.forecast.to_numpy(), result.settings["level"], recent=RECENT)


def dimension(result: Analysis) -> Scene:
    """Training error against E."""
    errors, best = result.scan.table["mae"], result.scan.best
    name = AT_END if best_at_end(result.scan) else "chosen"
    marks = [
        *dotted("predicted", errors.index, errors),
        Mark("points", "setting", best, errors[best], label=name),
    ]
    across = Axis("E", limits(errors.index), ticks=ticks_at(errors.index))
    up = Axis("MAE, modelled scale", (0, 1.1 * errors.max() or 1))
    panel = Panel(f"Error on the training years is lowest at E = {errors.idxmin()}", across, up, marks)
    return Scene([panel], alt=f"Forecast error against E, lowest at E = {best}.", columns=1, height=230)
