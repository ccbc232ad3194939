"""What a method is. Learning a map is kept apart from judging it.

    model = method.train(X, y)    # knows nothing of time, files or English
    model.predict(states)
    model.jacobian(states)
    iterate(model, past, steps)

A new method needs only `train`, and its model only `predict`. The rest has plain defaults.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from edmviz.basics.arrays import Floats, Ints

from .library import Library


class Model:
    """A learnt map from states, (n, E), to what follows them."""

    def predict(self, states: Floats) -> Floats:
        """The outcome from each state."""
        raise NotImplementedError

    def jacobian(self, states: Floats) -> Floats:
        """How each prediction changes with each coordinate, (n, E). By default, from a small nudge each way."""
        step = 1e-6 * (np.abs(states).max(initial=0) or 1)
        nudges = step * np.eye(states.shape[1])
        rises = [self.predict(states + nudge) - self.predict(states - nudge) for nudge in nudges]
        return np.column_stack(rises) / (2 * step)

    def sample(self, states: Floats, shocks: Floats) -> Floats:
        """A noisy outcome from each state. A model that knows its own noise scales the shocks by it."""
        return self.predict(states) + shocks


@dataclass(frozen=True, eq=False)
class Scaled(Model):
    """A model that learnt from coordinates divided by `spread`, and is asked in the undivided ones."""

    model: Model
    spread: Floats

    def predict(self, states: Floats) -> Floats:
        return self.model.predict(states / self.spread)

    def jacobian(self, states: Floats) -> Floats:
        return self.model.jacobian(states / self.spread) / self.spread

    def sample(self, states: Floats, shocks: Floats) -> Floats:
        return self.model.sample(states / self.spread, shocks)


class Method:
    """A way to learn a map. Its `str` names it in summaries."""

    def __str__(self) -> str:
        return type(self).__name__

    @property
    def name(self) -> str:
        """Its `str` without any settings in brackets."""
        return str(self).partition(" (")[0]

    def train(self, X: Floats, y: Floats) -> Model:
        """Learn from states X, (n, E), and their outcomes y."""
        raise NotImplementedError

    def learn_from(self, library: Library) -> Model:
        """Train on the rows that the library allows, scaled as it says."""
        rows = library.rows()
        (spread,) = library.space.spread(np.array([library.known_until.min(initial=np.inf)]))
        return Scaled(self.train(library.space.X[rows] / spread, library.space.y[rows]), spread)

    def held_out(self, library: Library) -> Floats:
        """A prediction from each focal row, by a model that has seen only that row's library.

        Our own methods replace this loop with something faster that gives the same numbers.
        """
        library.require(2)
        X = library.space.X
        return np.array([self.learn_from(library.only(row)).predict(X[[row]])[0] for row in library.focal])

    def models(self, library: Library) -> Iterator[tuple[Ints, Model]]:
        """The maps behind `held_out`, each with the focal rows that it serves."""
        return ((np.array([row]), self.learn_from(library.only(row))) for row in library.focal)

    def stages(self, library: Library) -> list[Library]:
        """The runs of focal rows that share whatever the method tunes or chooses."""
        return [library]


def iterate(
    model: Model,
    past: Floats,
    steps: int,
    *,
    lags: Sequence[int] | None = None,
    drivers: Floats | None = None,
    shocks: Floats | None = None,
    policy: Callable[[Floats, Floats], Floats] | None = None,
) -> Floats:
    """Feed a model its own predictions. Returns each step's outcomes, (steps, paths).

    Args:
        past: Each path's latest values, newest first: (paths, values).
        lags: Which of those values are coordinates. By default, all.
        drivers: The state's remaining coordinates at each step, (steps, m).
        shocks: Noise for `model.sample`, (steps, paths). Without it, the paths have none.
        policy: Turns a step's outcomes and states into the next values, as a harvest does.
    """
    outcomes = np.empty((steps, len(past)))
    for step in range(steps):
        states = past if lags is None else past[:, lags]
        if drivers is not None:
            states = np.column_stack([states, np.tile(drivers[step], (len(past), 1))])
        outcomes[step] = model.predict(states) if shocks is None else model.sample(states, shocks[step])
        newest = outcomes[step] if policy is None else policy(outcomes[step], states)
        past = np.column_stack([newest, past[:, :-1]])
    return outcomes


def distances_from(state: Floats, X: Floats) -> tuple[Floats, Floats]:
    """The distance from a state to each row of X, and how each changes with the state's coordinates."""
    distances = np.linalg.norm(state - X, axis=1)
    return distances, (state - X) / np.where(distances > 0, distances, np.inf)[:, None]
