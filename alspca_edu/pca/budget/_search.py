"""Rounds of starts, pruning and polish."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from ..._checks import Array
from ._objective import Goal, unit_rows
from ._polish import Answer, polish, polish_afresh
from ._pool import cramped
from ._pruning import prune
from ._refuge import refuge
from ._settings import Settings
from ._starts import Starts
from .sets import Budget


def stack_size(budget: Budget, p: int, s: Settings) -> int:
    """Return how many starts a round can afford."""
    r = len(budget.each)
    working = min(p, s.reach * s.width * budget.size)
    # Most steps touch the working set alone, and a few touch all p.
    cost = r * (working + r) + p / 2
    return int(np.clip(s.work // cost, 1, s.most_starts))


def fair(budget: Budget) -> Budget:
    """Reserve r variables for each component, if the limits allow."""
    r = len(budget.each)
    k = min(r, *budget.each) if budget.total >= r * r else 1
    return replace(budget, reserved=k)


def search(
    goal: Goal, starts: Starts, given: Array | None, rounds: int | None
) -> Iterator[Answer]:
    """Yield the best answer after each round. No round looks ahead."""
    budget, s, (r, p) = starts.budget, starts.s, starts.pca.shape
    height = stack_size(budget, p, s)
    patience = min(s.patience, 2 * r - 1, 2 * height - 2)
    fears = s.fears if cramped(budget) else (0, 0)
    goal = replace(goal, fear=fears[0])
    best = polish_afresh(goal, refuge(goal, budget, starts.pca, s), s)
    if given is not None and given.T in budget:
        best = better(best, polish_afresh(goal, given, s), s)
    survivors, last = best.W[None], rounds or 1
    for done in count(1):
        if done == 1 and given is not None:
            X, W = budget, unit_rows(given[None])
        else:
            X = fair(budget) if done == 1 else budget
            W = starts.draw(goal, height, best.W, survivors)
        stack = prune(goal, X, W, s.plan(short=done % 2 == 0), s)
        survivors, (W, lam, mu, promise) = stack.W, stack.take(0)
        bar = best.score * (1 + s.gain) if best.converged else -np.inf
        before, fooled = best, False
        if promise > bar:
            new = polish(goal, W, lam, mu, bar, s)
            fooled = new.score > bar and not new.converged
            best = better(best, new, s)
        fear = goal.fear * (s.alarm if fooled else s.calm)
        goal = replace(goal, fear=np.clip(fear, *fears))
        yield best
        news = best.score > before.score * (1 + s.news) or done == 1
        if rounds is None and (news or not before.converged):
            last = min(done + patience, s.most_rounds)
        if done >= last and (best.converged or done >= s.most_rounds):
            return


def better(old: Answer, new: Answer, s: Settings) -> Answer:
    """Prefer convergence, then the true score or else a small violation."""
    if old.converged:
        wins = new.converged and new.score > old.score * (1 + s.gain)
    else:
        closer = new.errors.feasibility < old.errors.feasibility
        wins = new.converged or closer
    return new if wins else old
