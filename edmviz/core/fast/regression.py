"""Many small weighted least-squares problems at once: the S-map. `core.smap` is the plain twin.

The normal equations solve thousands in one pass. Where they would lose accuracy, because the weights
leave few effective points or coordinates repeat each other, that problem is solved again by SVD.
"""

from collections.abc import Sequence

import numpy as np

from edmviz.basics.arrays import Bools, Floats, chunks, pairs_of
from edmviz.core.library import Library
from edmviz.core.state import StateSpace

from .neighbours import distances

PIVOT = 1e-7  # A pivot that has shrunk by more than this has lost too many digits.
FLAT = 1e-7  # No slope is fitted along a direction in which the weighted points spread less, in SDs.


def relative_distances(apart: Floats) -> Floats:
    """d / d̄, where d̄ is the mean distance to the library; infinite where `apart` is."""
    open_ = np.isfinite(apart)
    mean = apart.sum(axis=-1, where=open_, keepdims=True) / open_.sum(axis=-1, keepdims=True)
    return apart / np.where(mean > 0, mean, 1)


def weights_of(relative: Floats, theta: float) -> Floats:
    """exp(−θ·d/d̄), and 0 for rows outside the library."""
    return np.exp(-theta * relative) if theta else np.isfinite(relative).astype(float)


def sweep(
    library: Library, thetas: Sequence[float], intercept: bool, ridge: float, stack: StateSpace | None = None
) -> tuple[Floats, Floats]:
    """Predictions (θ, stack, focal) and coefficients (…, 1 + E), for the data or a stack of surrogates."""
    space, pool = library.space, library.pool
    library.require(space.E + 1)
    X, y = (space.X[None], space.y[None]) if stack is None else (stack.X, stack.y)
    pooled = Pooled(X[:, pool], y[:, pool], intercept)
    parts = [
        local_fits(pooled, distances(library, part, X), thetas, ridge)
        for part in chunks(len(library.focal), len(X) * len(pool))
    ]
    fits = np.concatenate(parts, axis=2)
    return fits[..., 0] + np.einsum("tsfe,sfe->tsf", fits[..., 1:], X[:, library.focal]), fits


class Pooled:
    """The pool's X (stack, n, E) and y (stack, n) side by side, and the products that the normal equations sum."""

    def __init__(self, X: Floats, y: Floats, intercept: bool) -> None:
        self.intercept = intercept
        self.data, self.E = np.concatenate([X, y[..., None]], axis=-1), X.shape[-1]
        self.centre = np.sort(self.data[:, :3], axis=1)[:, 1:2]  # Near the data, and never from the future.
        if not intercept:
            self.centre = np.zeros_like(self.centre)
        centred = (self.data - self.centre).transpose(0, 2, 1)
        columns = np.concatenate([np.ones_like(y)[:, None], centred], axis=1)
        i, j, self.place = pairs_of(self.E + 2)
        self.products = (columns[:, i[:-1]] * columns[:, j[:-1]]).transpose(0, 2, 1)  # All but y².


def local_fits(pooled: Pooled, apart: Floats, thetas: Sequence[float], ridge: float) -> Floats:
    """Intercept and slopes, (θ, stack, focal, 1 + E), for focal rows that are so far `apart` from the pool's.

    `apart` is (stack, focal, n). Each row is multiplied by its weight, so squared errors count by its square.
    """
    relative = relative_distances(apart)
    relative -= relative.min(axis=-1, keepdims=True)  # The nearest row weighs 1, so none underflows alone.
    products, place, centre, E = pooled.products, pooled.place, pooled.centre, pooled.E

    first = 0 if pooled.intercept else 1
    system = _weighted_sums(products, relative, thetas)[place[first:-1, first:]]
    if ridge:
        plain = _weighted_sums(products, relative, [0])[:, 0]
        for k in range(1, E + 1):
            variance = plain[place[k, k]] / plain[0] - (plain[place[0, k]] / plain[0]) ** 2
            system[k - first, k - first] += ridge * variance
    solution, unsafe = _eliminate(system)
    fits = np.zeros((*unsafe.shape, E + 1))
    fits[..., first:] = np.moveaxis(solution, 0, -1)
    fits[..., 0] += centre[..., E] - (fits[..., 1:] * centre[..., :E]).sum(axis=-1)
    for t in np.flatnonzero(unsafe.any(axis=(1, 2))).tolist():
        s, f = np.nonzero(unsafe[t])
        fits[t, s, f] = _by_svd(pooled.data[s], relative[s, f], thetas[t], pooled.intercept, ridge)
    return fits


def _weighted_sums(products: Floats, relative: Floats, thetas: Sequence[float]) -> Floats:
    """Σ w²·product, (product, θ, stack, focal), for `products` (stack, n, product).

    Where one θ is the sum of two before it, its weights are the product of theirs, which is quicker than exp.
    """
    stack, focal, n = relative.shape
    sums = np.empty((len(thetas), stack, focal, products.shape[-1]))
    halves = [_two_that_add_to(theta, thetas[:t]) for t, theta in enumerate(thetas)]
    step = max(64, 32_000 // (stack * n))  # Focal rows whose weights stay in the processor's cache.
    scratch = np.empty((len(thetas), stack, min(step, focal), n))
    for start in range(0, focal, step):
        block = relative[:, start : start + step]
        squares = scratch[:, :, : block.shape[1]]
        for t, theta in enumerate(thetas):
            if pair := halves[t]:
                np.multiply(squares[pair[0]], squares[pair[1]], out=squares[t])
            elif theta:
                np.exp(np.multiply(block, -2 * theta, out=squares[t]), out=squares[t])
            else:
                squares[t] = np.isfinite(block)
            np.matmul(squares[t], products, out=sums[t, :, start : start + step])
    return np.moveaxis(sums, -1, 0)


def _two_that_add_to(theta: float, earlier: Sequence[float]) -> tuple[int, int] | None:
    """The places of two earlier values whose sum is `theta`, the later as late as can be."""
    places = {value: place for place, value in enumerate(earlier) if value}
    for value, place in reversed(places.items()):
        if theta - value in places:
            return place, places[theta - value]
    return None


def _eliminate(system: Floats) -> tuple[Floats, Bools]:
    """Solve symmetric systems, (p, p + 1, …) with the right-hand side last; say which were unsafe."""
    p = len(system)
    floor = [PIVOT * system[k, k] for k in range(p)]
    unsafe = np.zeros(system.shape[2:], dtype=bool)
    for k in range(p):
        unsafe |= system[k, k] <= floor[k] + 1e-290
        row = system[k, k + 1 :] / np.where(unsafe, np.inf, system[k, k])
        for below in range(k + 1, p):
            system[below, below:] -= system[k, below] * row[below - k - 1 :]
        system[k, k + 1 :] = row
    solution = system[:, p]
    for k in range(p - 2, -1, -1):
        solution[k] -= (system[k, k + 1 : p] * solution[k + 1 :]).sum(axis=0)
    return solution, unsafe


def _by_svd(data: Floats, relative: Floats, theta: float, intercept: bool, ridge: float) -> Floats:
    """The smallest slopes, in standard deviations, that fit best: free of units, and never infinite."""
    open_, w = np.isfinite(relative)[..., None], weights_of(relative, theta)[..., None]
    total = (w**2).sum(axis=1, keepdims=True)
    mean = (w**2 * data).sum(axis=1, keepdims=True) / total
    if not intercept:
        mean = np.zeros_like(mean)
    sd = data[..., :-1].std(axis=1, where=open_, keepdims=True)
    size = np.abs(data[..., :-1]).max(axis=1, where=open_, initial=0, keepdims=True)
    sd = np.where(sd > 1e-13 * size, sd, np.where(size > 0, size, 1))
    rows = w * (data - mean)
    u, s, vt = np.linalg.svd(rows[..., :-1] / sd, full_matrices=False)
    gain = s / np.where(s > FLAT * np.sqrt(total[:, 0]), s**2 + ridge, np.inf)
    slopes = np.einsum("rke,rk->re", vt, gain * np.einsum("rnk,rn->rk", u, rows[..., -1])) / sd[:, 0]
    return np.column_stack([mean[:, 0, -1] - (slopes * mean[:, 0, :-1]).sum(axis=1), slopes])
