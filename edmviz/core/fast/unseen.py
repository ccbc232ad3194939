"""A GP's held-out errors, with no refit. Fitting again without each row is the plain twin."""

import numpy as np

from edmviz.basics.arrays import Bools, Floats, Ints, chunks


def held_out_errors(inverse: Floats, alpha: Floats, rows: Ints, unseen: Bools) -> tuple[Floats, Floats]:
    """The error at each of `rows`, and its variance, had the rows on its line of `unseen` been left out.

    For a set s of rows, the errors are (K⁻¹)ₛₛ⁻¹·αₛ, and that inverse is their covariance. Each row is in its own set.
    """
    errors, variances = np.empty((2, len(rows)))
    counts = unseen.sum(axis=1)
    for count in np.unique(counts).tolist():  # Sets of one size are solved together.
        same_size = np.flatnonzero(counts == count)
        for part in chunks(len(same_size), count**2):
            these = same_size[part]
            sets = np.nonzero(unseen[these])[1].reshape(-1, count)
            own, blocks = sets == rows[these, None], inverse[sets[:, :, None], sets[:, None, :]]
            covariance = np.linalg.solve(blocks, own[..., None].astype(float))[..., 0]
            errors[these], variances[these] = (covariance * alpha[sets]).sum(axis=1), covariance[own]
    return errors, variances
