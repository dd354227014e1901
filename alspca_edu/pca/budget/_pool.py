"""Sparse components to pick starts from, each built on a seed variable."""

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ._objective import TINY, Goal, unit_rows
from .sets import Budget

Mask = NDArray[np.bool_]
_DUST = 1e-12  # a share of variance that may be rounding error alone


def cramped(budget: Budget) -> bool:
    """Say whether a component may be left with fewer than r variables."""
    each = budget.each
    return min(each) < len(each) or budget.total < sum(each)


def grown(goal: Goal, P: Array, k: int, steps: int) -> Array:
    """Grow each row of P to k variables, by truncated powers."""
    truncate = Budget((k,), k).project
    for _ in range(steps):
        P = unit_rows(truncate(goal.times(P)[..., None])[..., 0])
    return P


def partner_gains(goal: Goal, P: Array, A: Array, heed: Mask) -> Array:
    """Value each variable as the next partner of each row of P."""
    c, PS = heed * (P @ A.T), goal.times(P)
    slope = c @ A
    t = -slope / (heed @ A**2 + TINY)  # the weight that cancels most
    left = np.vecdot(c, c)[:, None] + t * slope
    variance = np.vecdot(P, PS)[:, None] + t * (2 * PS + t * goal.variances)
    dust = _DUST * (P * P @ goal.variances)[:, None]  # so that 0 / 0 is 1
    ratio = left.clip(dust) / variance.clip(dust)
    correlation = np.sqrt(ratio).clip(goal.bound)
    gain = variance / (np.vecdot(P, P)[:, None] + t * t)
    return np.where(P == 0, gain - goal.fear * correlation, -np.inf)


def cancelling(
    goal: Goal, P: Array, A: Array, heed: Mask, partners: NDArray[np.int64]
) -> Array:
    """Give each row of P partners that cancel its products with A."""
    P, chosen = P.copy(), P.argmax(axis=1)[:, None]
    for done in range(partners.max()):
        gains = partner_gains(goal, P, A, heed).astype(np.float32)
        chosen = np.c_[chosen, gains.argmax(axis=1)]
        go = np.flatnonzero(partners > done)
        B = heed[go, :, None] * A.T[chosen[go]].mT
        weights = -np.linalg.pinv(B[..., 1:]) @ B[..., :1]
        P[go[:, None], chosen[go, 1:]] = weights[..., 0]
    variance = np.vecdot(P, goal.times(P))
    return unit_rows(P[variance > _DUST * (P * P @ goal.variances)])
