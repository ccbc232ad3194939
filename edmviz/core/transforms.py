"""What is done to a column before it is lagged: a change of scale, then a difference."""

from dataclasses import dataclass

import numpy as np

from edmviz.basics.arrays import Floats


@dataclass(frozen=True)
class Transform:
    """An optional log or root, then an optional difference. `lead` is 1 for differences labelled a step early."""

    pattern: str = "{}"
    scale: str | None = None
    difference: bool = False
    lead: int = 0

    @property
    def log(self) -> bool:
        """Whether it takes the plain logarithm."""
        return self.scale == "log"

    def apply(self, values: Floats) -> Floats:
        """The values on the new scale, before any difference."""
        if self.scale == "log":
            return np.log(values)
        if self.scale == "log1p":
            return np.log1p(values)
        return np.sqrt(values) if self.scale == "sqrt" else values

    def undo(self, level: Floats) -> Floats:
        """Back in the user's units. Below zero, a root or a log1p stands for a count of none."""
        if self.scale == "log":
            return np.exp(np.minimum(level, 300))
        if self.scale == "log1p":
            return np.expm1(np.clip(level, 0, 300))
        return np.maximum(level, 0) ** 2 if self.scale == "sqrt" else level

    def reads(self, steps: int) -> set[int]:
        """The observations behind the transformed value labelled `steps` from now."""
        latest = steps + self.lead
        return {latest, latest - 1} if self.difference else {latest}


TRANSFORMS: dict[str | None, Transform] = {
    None: Transform(),
    "log": Transform("log {}", "log"),
    "log1p": Transform("log(1+{})", "log1p"),
    "sqrt": Transform("√{}", "sqrt"),
    "diff": Transform("Δ{}", difference=True),
    "log_diff": Transform("Δlog {}", "log", difference=True),
    "forward_diff": Transform("Δ{}", difference=True, lead=1),
}
