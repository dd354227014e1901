"""The augmented Lagrangian method on a stack, under a shrinking budget."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ._objective import (
    TINY,
    Goal,
    Point,
    descending,
    inner,
    unit_rows,
    untangled,
)
from ._settings import Settings, Stage
from .sets import Budget

Threshold = Callable[[Array], Array]


class Stack(NamedTuple):
    """Many W, their multipliers for g and R, and their likely scores."""

    W: Array
    lam: Array
    mu: Array
    promise: Array

    def take(self, i: Any) -> "Stack":
        """Select starts by index. The first axis of `lam` is the side."""
        return Stack(self.W[i], self.lam[:, i], self.mu[i], self.promise[i])


def prune(
    goal: Goal, budget: Budget, W: Array, plan: list[Stage], s: Settings
) -> Stack:
    """Bring the starts within the budget. Return the best, best first."""
    count, r, p = W.shape
    zeros = np.zeros((2, count, r, r))
    now = Stack(W, zeros, zeros[0], np.zeros(count))
    for done, (width, varrho) in enumerate(plan):
        X, before = budget.widened(width), now.promise
        if p <= s.few_variables:
            now = stage(goal, X, now, varrho, s)
            order = leaders(now, count * s.survival ** (done + 1))
        else:
            if done % s.renew == 0:
                sets = working_sets(goal, X, now, s)
            W, place = np.zeros_like(now.W), sets[:, None]
            now = now._replace(W=np.take_along_axis(now.W, place, -1))
            now = stage(replace(goal, working_sets=sets), X, now, varrho, s)
            np.put_along_axis(W, place, now.W, -1)
            order = leaders(now, count * s.wide_survival ** (done + 1))
            now, sets = now._replace(W=W), sets[order]
        now = now.take(order)
        narrow = done > 0 and plan[done - 1][0] == 1
        if narrow and settled(before, now.promise, s):
            break
    return now


def stage(
    goal: Goal, X: Budget, old: Stack, varrho: float, s: Settings
) -> Stack:
    """Solve one subproblem roughly, and update the multipliers."""
    at = Point(goal, old.W)
    H, a, b = at.metric(), varrho / at.size, varrho * at.size

    def estimates(at: Point) -> tuple[Array, Array]:  # (23)
        return np.maximum(old.lam + a * at.g, 0), old.mu + b * at.R

    def lagrangian(W: Array) -> tuple[Array, Array]:  # (20)
        at = Point(goal, W)
        lam, mu = estimates(at)
        terms = inner(lam, lam / a).sum(0) + inner(mu, mu / b)
        return at.f + terms / 2, at.gradient(lam, mu)

    threshold = thresholder(X, at, s)
    W = unit_rows(untangled(threshold(old.W)))
    at = Point(goal, unit_rows(descend(lagrangian, threshold, W, H, s)))
    lam, mu = estimates(at)
    debt = inner(lam, at.g.clip(0)).sum(0) + inner(abs(mu), abs(at.R))
    debt += goal.fear * at.excess.max(axis=(1, 2))
    return Stack(at.W, lam, mu, at.score - debt)


def descend(
    smooth: Callable[[Array], tuple[Array, Array]],
    threshold: Threshold,
    W: Array,
    H: Array,
    s: Settings,
) -> Array:
    """Run method I on each W in step. A rejected trial costs one turn."""
    value, G = smooth(W)
    recent, t = deque([value], s.memory), np.full(W.shape[:2], s.first_step)
    for _ in range(s.steps + W.shape[1]):
        trial = threshold(W - t[..., None] * G / H)  # (28)
        new_value, new_G = smooth(trial)
        passed = new_value <= np.max(recent, axis=0)  # (31), sigma = 0
        d = trial - W
        square = np.vecdot(d, H * d) + np.finfo(float).tiny
        curve = np.maximum(np.vecdot(d, new_G - G), square / s.longest_step)
        limit = t * np.where(passed, 2, 0.5)[:, None]
        t = np.minimum(square / curve, limit)
        W[passed], G[passed] = trial[passed], new_G[passed]
        recent.append(np.where(passed, new_value, recent[-1]))
    return W


def working_sets(
    goal: Goal, X: Budget, now: Stack, s: Settings
) -> NDArray[np.intp]:
    """List the variables that each W uses, and those that might enter."""
    at = Point(goal, now.W)
    z = now.W - at.gradient(now.lam, now.mu) / at.metric()
    soon = thresholder(X.widened(s.reach), at, s)(z) != 0
    wanted = (soon | (thresholder(X, at, s)(now.W) != 0)).any(axis=1)
    return np.argsort(~wanted, kind="stable")[:, : wanted.sum(-1).max()]


def leaders(now: Stack, count: float) -> NDArray[np.intp]:
    """List the most promising starts, and at least one."""
    return descending(now.promise)[: ceil(count)]


def settled(before: Array, after: Array, s: Settings) -> bool:
    """Say whether the leading promises have stopped moving."""
    top = ceil(s.watched * len(after))
    return abs(after[:top] - before[:top]).max() < s.still * before[0]


def thresholder(X: Budget, at: Point, s: Settings) -> Threshold:
    """Return the projection onto the budget, in the metric there."""
    H, r = at.metric(), len(X.each)
    faint = at.own < s.faint * np.vecdot(at.W**2, at.goal.variances)
    held = faint * np.count_nonzero(at.W, axis=-1)
    held = held.clip(1, min(r, X.total // r))[..., None]
    holding = X.total < sum(X.each) and held.max() > 1

    def threshold(z: Array) -> Array:
        step = 1 / H
        if holding:  # make the held entries far too dear to lose
            worth = H * z * z
            least = np.take_along_axis(np.sort(worth), -held, -1)
            dear = (worth >= least) & (held > 1)
            step = np.where(dear, TINY * step, step)
        return X.project(z.mT, step.mT).mT

    return threshold
