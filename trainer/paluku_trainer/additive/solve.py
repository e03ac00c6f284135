"""The two least-squares problems of an additive model, for one column of the observations.

Row m has the mean sum over layers i of scales[m, i] * biases[leaves[m, i]]. `weights` are its
frames over its variance, and `sums` its observations' sum over its variance.
"""

from __future__ import annotations

import numpy as np

from paluku_trainer.arrays import Floats, Integers

_MOST_ITERATIONS = 3000


def solve_biases(
    leaves: Integers,
    scales: Floats,
    weights: Floats,
    sums: Floats,
    count: int,
    tolerance: float = 1e-8,
) -> Floats:
    """All `count` biases at once: G biases = k, with G = A' diag(weights) A and k = A' sums.

    G is singular, since a constant can move from any layer to another. Conjugate gradients on
    D^-1/2 G D^-1/2, with D the diagonal of G, never leave its range. So they find the solution
    with the least biases' D biases, and a leaf with no data gets 0.
    """
    from scipy.sparse import csr_array, diags_array
    from scipy.sparse.linalg import cg

    starts = np.arange(len(leaves) + 1) * leaves.shape[1]
    design = csr_array((scales.ravel(), leaves.ravel(), starts), (len(leaves), count))
    gram = design.T.tocsr() @ (diags_array(weights) @ design)
    diagonal = gram.diagonal()
    balance = diags_array((diagonal > 0) / np.sqrt(np.maximum(diagonal, 1e-300)))
    # Once k is all rounding error, a part of it lies outside the range, and must not be chased.
    negligible = 1e-9 * np.sqrt(np.sum(sums**2 / np.maximum(weights, 1e-300)))
    balanced, _ = cg(
        balance @ gram @ balance,
        balance @ (design.T @ sums),
        rtol=tolerance,
        atol=negligible,
        maxiter=_MOST_ITERATIONS,
    )
    biases: Floats = balance @ balanced
    return biases


def solve_scales(biases: Floats, weights: Floats, sums: Floats) -> Floats:
    """One weight class's factor for each layer, as in cluster adaptive training (Gales, 2000).

    `biases` is the class's rows x layers. Of equally good answers, this is the nearest to 1.
    """
    gram = biases.T @ (weights[:, None] * biases)
    missed = biases.T @ sums - gram.sum(axis=1)
    scales: Floats = 1 + np.linalg.lstsq(gram, missed, rcond=1e-10)[0]
    return scales
