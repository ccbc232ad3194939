"""What explorers of two series share: which two, and a simulated pair with a coupling slider."""

from collections.abc import Hashable

import pandas as pd

from edmviz.basics.checks import number, one_of
from edmviz.basics.errors import DataError, listing
from edmviz.inputs.tables import measured
from edmviz.show.explorer.controls import Control, slider

COUPLINGS = (0.0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8)


def coupling_control(data: object, coupling: float | None) -> dict[str, Control]:
    """A slider for the effect of x on y if the data are to be simulated; otherwise no control."""
    if data is not None:
        if coupling is not None:
            raise DataError("coupling= belongs to the simulated species. Leave it out with your own data.")
        return {}
    value = 0.1 if coupling is None else number("coupling", coupling, 0, 1)
    return {"coupling": slider("effect of x on y", sorted({value, *COUPLINGS}), value, live=False)}


def two_columns(frame: pd.DataFrame, **named: Hashable) -> list[Hashable]:
    """The two columns `named` in a prepared table. Any left as None are filled in, if there is no choice to make."""
    given = [one_of("column", name, frame.columns) for name in named.values() if name is not None]
    rest = [name for name in measured(frame) if name not in given]
    if len(set(given)) < len(given) or (len(given) < 2 and len(given) + len(rest) != 2):
        raise DataError(
            f"Two different columns are needed, and the data have {listing(map(repr, frame.columns), 20)}. "
            f"Give a DataFrame, and name them with {listing(f'{option}=' for option in named)}."
        )
    return [rest.pop(0) if name is None else name for name in named.values()]
