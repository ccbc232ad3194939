"""What either recipe finds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import DataError
from edmviz.core.state import StateSpace

from .forms import Form
from .nudges import follow
from .rivals import exact_cycle

THRESHOLD = 0.01  # Per time step. An exponent must clear this to count as positive (Rogers et al. 2022).
FEWEST = 12  # States to learn from.


@dataclass(frozen=True, eq=False)
class Estimate:
    """A chosen S-map, its slopes along the record, and the exponent that they give."""

    form: Form
    theta: float
    r2: float  # Of held-out predictions, in the user's units.
    rows: Ints  # The states that have slopes.
    slopes: Floats  # The Jacobian's top row at each, (rows, E).
    exponent: float
    lower: float  # What must clear the threshold.

    @property
    def chaotic(self) -> bool:
        """The verdict."""
        return self.lower > THRESHOLD

    @cached_property
    def cycle(self) -> int | None:
        """The length of a cycle that the record repeats exactly."""
        return exact_cycle(self.form.series)

    @cached_property
    def followed(self) -> tuple[Floats, Floats]:
        """The nudge that arrives at each of `rows`, and the log of its growth per time step."""
        return follow(self.slopes, self.rows, self.form.tau)


def r_squared(observed: Floats, predicted: Floats) -> Floats:
    """The share of the variance that each row of `predicted` explains."""
    size = observed.std() or 1
    misses = np.clip((predicted - observed) / size, -1e100, 1e100)
    return 1 - (misses**2).mean(axis=-1)


def too_short(series: StateSpace, needs: str) -> DataError:
    """The refusal when no model can be fitted."""
    return DataError(
        f"The series is too short or too broken for a Lyapunov exponent, which needs {needs}. {series.usage} "
        "Use a longer series, a coarser time step with fewer gaps, or a lower E or tau if you gave one."
    )
