"""A fit's predictions on the scale that was modelled."""

from edmviz.results.fit import Predictions
from edmviz.show.scene import Scene
from edmviz.show.views import PICTURES

from .picture import against_observed


@PICTURES.of(Predictions)
def modelled(predictions: Predictions) -> Scene:
    """Predicted against observed values."""
    fit = predictions.fit
    name = fit.space.symbol(fit.space.target)
    panel = against_observed(*fit.pairs("transformed"), name)
    alt = f"Predicted against observed {name}."
    return Scene([panel], alt=alt, caption=f"Tested by {fit.cv}.", columns=1)
