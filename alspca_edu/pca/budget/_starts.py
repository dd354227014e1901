"""Where the search starts: near PCA, near one variable, near the best."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..._checks import Array
from ._objective import Goal, Point, unit_rows
from ._settings import Settings
from .sets import Budget


@dataclass(eq=False)
class Starts:
    """An endless supply of starts, which takes the kinds in turn."""

    goal: Goal
    budget: Budget
    pca: Array
    rng: np.random.Generator
    s: Settings
    made: int = 0

    def draw(self, count: int, best: Array, survivors: Array) -> Array:
        """Return a stack of starts, some with components from `best`."""
        r, rng, s = len(best), self.rng, self.s
        heir = rng.random((count, 1)) < s.heirs * (self.made > 0)
        keep = heir & (rng.random((count, r)) < s.inherit)
        keep[range(count), rng.integers(r, size=count)] = False

        number = self.made + np.arange(count)
        turns = np.linalg.qr(rng.normal(size=(count, r, r)))[0]
        turns[number == 0] = np.eye(r)  # the very first start is PCA itself
        W = turns @ self.pca
        pick = np.take(s.kinds, number, mode="wrap") == "picked"
        if pick.any():
            known = sparse.csr_array(np.vstack([best, *survivors]))
            pool = sparse.vstack([known, *self.grown(count)], format="csr")
            W[pick] = self.picked(pool, keep[pick])
        self.made += count
        return unit_rows(np.where(keep[..., None], best, W))

    def grown(self, count: int) -> list[sparse.csr_array]:
        """Grow components from single variables by truncated powers."""
        (r, p), variances = self.pca.shape, self.goal.variances
        wanted = max(self.s.seeds * count, r)
        wanted = min(wanted, int(np.count_nonzero(variances)))
        seeds = self.rng.choice(
            p, wanted, False, variances / variances.sum()
        )
        k = -(-self.budget.size // r)  # rounded up
        truncate, batches = Budget((k,), k).project, []
        for batch in np.array_split(seeds, -(-wanted // (count * r))):
            P = (batch[:, None] == np.arange(p)) * 1.0
            for _ in range(self.s.power_steps):
                P = unit_rows(
                    truncate(self.goal.times(P)[..., None])[..., 0]
                )
            batches.append(sparse.csr_array(P))
        return batches

    def picked(
        self, pool: sparse.csr_array, keep: NDArray[np.bool_]
    ) -> Array:
        """Fill the places not kept greedily. The pool opens with `best`."""
        goal, (count, r) = self.goal, keep.shape
        used = np.unique(pool.indices)  # the variables in the pool
        rows = pool[:, used].toarray(order="F")
        at = Point(replace(goal, cov=goal.cov.subset(used)), rows)
        excess = np.maximum(abs(at.S) / at.spread - goal.bound, 0)
        clash = abs(at.R) + excess / 2 + at.I
        noise = self.s.whim * self.rng.random((count, 1))
        noise = noise * self.rng.normal(size=(count, len(rows)))
        chosen, picks = keep @ at.I[:r], np.tile(range(r), (count, 1))
        for i, empty in enumerate(~keep.T):
            squares = chosen @ at.S**2
            overlap = np.vecdot(squares, chosen)[:, None] + 2 * squares
            gain = at.C.diagonal() * (1 + noise - chosen @ clash)
            gain -= goal.charge * np.sqrt(overlap)
            picks[empty, i] = gain[empty].argmax(axis=1)
            chosen[empty, picks[empty, i]] = 1
        return pool[picks.ravel()].toarray().reshape(count, r, -1)
