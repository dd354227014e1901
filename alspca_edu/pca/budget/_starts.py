"""Where the search starts: near PCA, near one variable, near the best."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import ceil

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..._checks import Array
from ._objective import Goal, Point, unit_rows
from ._pool import cancelling, cramped, grown
from ._settings import Settings
from .sets import Budget


@dataclass(eq=False)
class Starts:
    """An endless supply of starts, which takes the kinds in turn."""

    budget: Budget
    pca: Array
    rng: np.random.Generator
    s: Settings
    made: int = 0

    def draw(
        self, goal: Goal, count: int, best: Array, survivors: Array
    ) -> Array:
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
            new = map(sparse.csr_array, self.components(goal, count, best))
            pool = sparse.vstack([known, *new], format="csr")
            W[pick] = self.picked(goal, pool, keep[pick])
        self.made += count
        return unit_rows(np.where(keep[..., None], best, W))

    def components(
        self, goal: Goal, count: int, best: Array
    ) -> Iterator[Array]:
        """Yield members for the pool, in batches no larger than a stack."""
        (r, p), X, rng, s = best.shape, self.budget, self.rng, self.s
        odds = goal.variances / goal.variances.sum()
        wanted = min(max(s.seeds * count, r), int(np.count_nonzero(odds)))
        seeds, at = rng.choice(p, wanted, False, odds), Point(goal, best)
        A = at.WS / np.sqrt(at.own)[:, None]
        for batch in np.array_split(seeds, ceil(wanted / (count * r))):
            P = (batch[:, None] == np.arange(p)) * 1.0
            yield grown(goal, P, ceil(X.size / r), s.power_steps)
            if cramped(X):
                heed = rng.random((len(P), r)) < s.inherit
                most = min(s.few, r, max(X.each))
                partners = rng.integers(most, size=len(P))
                yield cancelling(goal, P, A, heed, partners)

    def picked(
        self, goal: Goal, pool: sparse.csr_array, keep: NDArray[np.bool_]
    ) -> Array:
        """Fill the places not kept greedily. The pool opens with `best`."""
        count, r = keep.shape
        used = np.unique(pool.indices)  # the variables in the pool
        rows = pool[:, used].toarray(order="F")
        at = Point(replace(goal, cov=goal.cov.subset(used)), rows)
        clash = abs(at.R) + at.excess / 2 + at.I
        stake = at.own + 2 * goal.fear
        rent = np.count_nonzero(rows, axis=1).clip(max=r) / self.budget.size
        noise = self.s.whim * self.rng.random((count, 1))
        noise = noise * self.rng.normal(size=(count, len(rows)))
        chosen, picks = keep @ at.I[:r], np.tile(range(r), (count, 1))
        for i, empty in enumerate(~keep.T):
            squares = chosen @ at.S**2
            overlap = np.vecdot(squares, chosen)[:, None] + 2 * squares
            gain = at.own * (1 + noise) - rent - stake * (chosen @ clash)
            gain -= goal.charge * np.sqrt(overlap)
            picks[empty, i] = gain[empty].argmax(axis=1)
            chosen[empty, picks[empty, i]] = 1
        return pool[picks.ravel()].toarray().reshape(count, r, -1)
