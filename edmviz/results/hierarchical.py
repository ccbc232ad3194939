"""The result of `gp(hierarchical=True)`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from edmviz.basics.errors import listing
from edmviz.basics.text import fixed
from edmviz.core.hierarchical import GroupPosterior, HierarchicalGP
from edmviz.core.metrics import centred

from .gp_fit import GPFit
from .responses import Responses


@dataclass(frozen=True, eq=False, repr=False)
class HierarchicalFit(GPFit):
    """A GP fit in which each group has its own map. Its settings are those of the fit to every usable row."""

    method: HierarchicalGP

    @cached_property
    def posterior(self) -> GroupPosterior:
        """The process fitted to every usable row. Like `model`, it predicts with the map that all groups share."""
        return self.method.train_on(self.space, np.flatnonzero(self.space.usable))

    def model_for(self, group: int) -> GroupPosterior:
        """The map of the group at this position in `space.timeline.groups`, on the modelled scale."""
        return self.posterior.for_group(group)

    @property
    def similarity(self) -> float:
        """Munch's ρ: the correlation between two groups' maps, from 0 (independent) to 1 (identical)."""
        return self.posterior.similarity

    @property
    def r_squared(self) -> pd.Series:
        """The share of the variance that the held-out predictions explain, after any log or root.

        "pooled" is about the mean of all groups, so it gives credit for knowing which are the large ones.
        "within groups" is about each group's own mean, and is NaN if no group's tested values vary. Both
        give credit for a season or trend that was removed and put back.
        """
        space, rows = self.library.space, self.library.focal
        observed = (space.y + space.start)[rows] * space.unit[rows] + space.expected[rows]
        errors = (self.predictions - space.y[rows]) * space.unit[rows]
        within = centred(observed, space.timeline.group[rows])
        variances = pd.Series({"pooled": observed.var(), "within groups": within.var()}, name="R²")
        return 1 - np.mean(errors**2) / variances.where(variances > 0)

    @cached_property
    def responses(self) -> Responses:
        """Each group's conditional response to each coordinate: a `table`, and a picture for `plot`."""
        return Responses(self.space, self.posterior, self.notes)

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting this fit. Each note is also issued as a warning."""
        notes, groups = list(super().notes), self.space.timeline.groups
        assert groups is not None
        if len(absent := groups.delete(np.unique(self.posterior.member))):
            notes.append(
                f"Nothing is learnt from {listing(absent)}, where no time has all its lags and its outcome "
                "known. Lower E to include such a group."
            )
        return notes

    def _remarks(self) -> list[str]:
        pooled, within = self.r_squared
        source = "" if self.method.similarity is None else ", as given"
        alike = (
            f"Similarity of the groups' dynamics: {fixed(self.similarity)}{source} (0 is independent, 1 is "
            "identical). .responses gives each group's curves."
        )
        tracking = self.library.correlation(*self.pairs("transformed"))  # A removed season earns nothing.
        if self.method.similarity is None and tracking < 0.2:
            alike += " With so little skill within groups, the similarity says little."
        transform = self.space.transform(self.space.target)
        name = transform.pattern.format(self.space.target).removeprefix("Δ" if transform.difference else "")
        explained = f"R² of {name}: {fixed(pooled)} pooled, and {fixed(within)} within groups."
        return [alike, explained, *super()._remarks()]
