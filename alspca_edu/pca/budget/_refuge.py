"""Simple loadings to fall back on, if the search finds nothing better."""

from dataclasses import replace

import numpy as np
from scipy import linalg

from ..._checks import Array
from ._objective import Goal, Point, descending
from ._polish import Answer, polish_afresh
from ._settings import Settings
from .sets import Budget


def refuge(goal: Goal, budget: Budget, pca: Array, s: Settings) -> Array:
    """Return the PCA of a few variables, or else single variables."""
    (r, p), W = pca.shape, np.zeros_like(pca)
    k = min(*budget.each, budget.total // r, p)
    if k < r:
        W[range(r), least_correlated(goal, r, s)] = 1
        return W
    chosen = descending(np.vecdot(pca.T, goal.times(pca).T))[:k]
    if np.linalg.matrix_rank(pca[:, chosen], s.negligible**0.5) < r:
        chosen = linalg.qr(pca, mode="r", pivoting=True)[1][:k]
    W[:, chosen] = goal.cov.subset(chosen).principal_components(r)[1].T
    return W


def least_correlated(goal: Goal, r: int, s: Settings) -> list[int]:
    """Choose r weakly correlated variables greedily, large ones first."""
    order = descending(goal.variances)[: np.count_nonzero(goal.variances)]
    spread, p = np.sqrt(goal.variances[order]), len(goal.variances)
    found = []
    for first in range(min(len(order), s.tries)):
        chosen, reached, worst = [first], goal.bound, 0 * spread
        while len(chosen) < r:
            j = chosen[-1]
            row = goal.times(np.eye(1, p, order[j]))[0, order] / spread[j]
            worst = np.maximum(worst, abs(row / spread).astype(np.float32))
            worst[j] = np.inf
            reached = max(reached, worst.min())
            chosen.append(int(np.argmax(worst <= reached)))
        found.append((reached, chosen))
        if reached == goal.bound:
            break
    return order[min(found)[1]].tolist()


def compromise(goal: Goal, candidates: list[Array], s: Settings) -> Answer:
    """Raise the bound on correlation as little as a candidate allows."""
    points = [Point(goal, W) for W in candidates]
    needs = [abs(at.S / at.spread).max() for at in points]
    bounds = np.ceil(np.round(needs, 7) * 100 - 1e-9) / 100
    for i in np.argsort(bounds, kind="stable"):
        looser = replace(goal, bound=max(bounds[i], goal.bound))
        if (answer := polish_afresh(looser, candidates[i], s)).converged:
            break
    return answer
