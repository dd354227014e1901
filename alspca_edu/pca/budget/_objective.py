"""The objective and constraints of `sparse_pca`, with their gradients.

The search holds W = V', with a component in each row. Every function here
takes one such r x p matrix, or a stack of them.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ..covariance import Covariance

TINY = 1e-30  # stands in for a zero that we must divide by
_identity = lru_cache(maxsize=1)(np.eye)  # so a pool's is soon freed


@dataclass(frozen=True)
class Goal:
    """Maximize variance less `charge` times overlap, within `bound`.

    Sigma is divided by `unit`, and `fear` is the price of an excess
    correlation when starts are compared. With `working_sets`, matrix b of
    a stack has only the variables in row b of that array.
    """

    cov: Covariance
    bound: float
    charge: float
    unit: float
    blur: float
    fear: float = 0.0
    working_sets: NDArray[np.intp] | None = None

    @cached_property
    def variances(self) -> Array:
        """The diagonal of Sigma."""
        diagonal, sets = self.cov.diagonal() / self.unit, self.working_sets
        return diagonal if sets is None else diagonal[sets][:, None]

    @cached_property
    def _blocks(self) -> list[Covariance]:
        sets = () if self.working_sets is None else self.working_sets
        return [self.cov.subset(variables) for variables in sets]

    def times(self, W: Array) -> Array:
        """Return W Sigma."""
        if self._blocks:
            each = [(cov @ w.T).T for cov, w in zip(self._blocks, W)]
            return np.array(each) / self.unit
        rows = W.reshape(-1, W.shape[-1])
        return (self.cov @ rows.T).T.reshape(W.shape) / self.unit


class Point:
    """The problem at W. It depends only on the directions of the rows."""

    def __init__(self, goal: Goal, W: Array) -> None:
        self.goal, self.W, self.WS = goal, W, goal.times(W)
        self.I = I = _identity(W.shape[-2])
        gram = W @ W.mT
        self.T = 1 / _geometric_means(gram.diagonal(0, -2, -1))
        self.C = self.WS @ W.mT * self.T  # covariances, for unit rows
        self.S, self.R = self.C * (1 - I), gram * self.T * (1 - I)
        self.own = np.maximum(self.C.diagonal(0, -2, -1), TINY)
        self.spread = _geometric_means(self.own)
        self.g = np.array([self.S, -self.S]) - goal.bound * self.spread
        total, squares = self.own.sum(-1), inner(self.S, self.S)
        self.overlap = np.sqrt(squares + goal.blur**2)
        self.f = goal.charge * self.overlap - total  # smooth, to minimize
        self.score = total - goal.charge * np.sqrt(squares)  # the truth

    def gradient(self, lam: Array, mu: Array, share: float = 1.0) -> Array:
        """Differentiate share * f + <lam, g> + <mu, R>."""
        I, overlap = self.I, self.overlap[..., None, None]
        M = share * (self.goal.charge * self.S / overlap - I)
        room = self.goal.bound * np.vecdot(lam[0] + lam[1], self.spread)
        M = M + lam[0] - lam[1] - I * (room / self.own)[..., None]
        along = np.vecdot(M, self.C) + np.vecdot(mu, self.R)
        N = mu - I * along[..., None]
        return (2 * M * self.T) @ self.WS + (2 * N * self.T) @ self.W

    @property
    def excess(self) -> Array:
        """How far each correlation is beyond the bound."""
        return np.maximum(self.g.max(axis=0) / self.spread, 0)

    @property
    def size(self) -> Array:
        """The mean variance of each pair, which scales its penalties."""
        return (self.own[..., None] + self.own[..., None, :]) / 2

    def metric(self) -> Array:
        """Return a diagonal H that evens out unequal variances."""
        return 2 * (self.own[..., None] + self.goal.variances)


def inner(A: Array, B: Array) -> Array:
    """Return the sum of the products of entries, matrix by matrix."""
    return np.einsum("...ij,...ij->...", A, B)


def unit_rows(W: Array) -> Array:
    """Scale each row to length 1."""
    return W / np.sqrt(np.vecdot(W, W))[..., None]


def untangled(W: Array) -> Array:
    """Where two rows share just one variable, take it from the smaller.

    No row is left empty.
    """
    used, size = (W != 0) * 1.0, abs(W)
    tangled = (used @ used.mT == 1) @ used > 0
    safe = np.minimum(size.max(-1)[..., None], size.max(-2)[..., None, :])
    return np.where(tangled & (size < safe), 0.0, W)


def descending(values: Array) -> NDArray[np.intp]:
    """Sort indices by value. Near ties keep their order on any machine."""
    return np.argsort(-values.astype(np.float32), kind="stable")


def _geometric_means(x: Array) -> Array:
    """Return the matrix of sqrt(x[i] * x[j])."""
    root = np.sqrt(np.maximum(x, TINY))
    return root[..., None] * root[..., None, :]
