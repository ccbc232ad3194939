"""The skill alone. Causes with the same gaps are estimated with the same weights, so one product gives them all."""

from collections.abc import Hashable
from functools import partial

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError
from edmviz.core.state import StateSpace
from edmviz.studies.convergence import Scorer

from .links import Link, Links
from .pairs import Pairs


def score_causes(pairs: Pairs, effect: Hashable) -> Links:
    """The skill with which one effect recovers every other series."""
    shortlists = pairs.shortlists()
    links: Links = {}
    for alike, outcomes in zip(pairs.alike, pairs.outcomes, strict=True):
        for cause in alike:
            if cause == effect or (cause, effect) in links:
                continue
            try:
                scorers = pairs.scorers(cause, effect, shortlists)
            except DataError as error:
                links[cause, effect] = Link(reason=str(error))
                continue
            choices = list(scorers)
            if len(alike) > 1 and _serves_others(scorers[choices[0]].library.space, pairs.whole):
                served = alike
                skills = np.array([_skill_of_each(each, outcomes, pairs.whole) for each in scorers.values()])
            else:
                served = [cause]
                skills = np.array([[each.rho] for each in scorers.values()])
            for name, rho, best in zip(served, skills.max(axis=0), skills.argmax(axis=0), strict=True):
                if name != effect:
                    links[name, effect] = Link(rho, *choices[best])
    return links


def _skill_of_each(scorer: Scorer, outcomes: Floats, whole: StateSpace) -> Floats:
    """`Scorer.skill` for each column of `outcomes`, without groups. It copies less, which makes it much quicker."""
    assert scorer.weights is not None
    timeline = scorer.library.space.timeline  # A stretch of the whole table's.
    start = np.searchsorted(whole.timeline.clock, timeline.clock[0])
    outcomes = outcomes[start : start + len(timeline)]
    actual, estimated = outcomes[scorer.library.focal], scorer.weights @ outcomes
    for values in (actual, estimated):
        values -= values[0].copy()  # So that a constant becomes exactly zero.
        values -= values.mean(axis=0)
    products = partial(np.einsum, "ij,ij->j")
    size = np.sqrt(products(actual, actual)) * np.sqrt(products(estimated, estimated))
    return np.clip(products(actual, estimated) / np.where(size > 0, size, 1), -1, 1)


def _serves_others(space: StateSpace, whole: StateSpace) -> bool:
    """Whether a pair's weights suit other causes, as the whole table has them. Among groups, each draws its own lots."""
    same_levels = space.timeline.step == whole.timeline.step and space.known_until == whole.known_until
    return same_levels and space.timeline.groups is None
