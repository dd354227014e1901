"""The paper's method on one frozen support, run until it has converged."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ... import optimize
from ..._checks import Array
from ._objective import Goal, Point, unit_rows, untangled
from ._settings import Settings


class Answer(NamedTuple):
    """Polished loadings, with their certificate."""

    W: Array
    lam: Array
    mu: Array
    score: float
    errors: optimize.Residuals
    converged: bool
    history: tuple[optimize.LagrangianIteration, ...]


class Coordinates:
    """Coordinates y for the support of W, with a curvature of about 1."""

    def __init__(self, at: Point, a: Array, b: Array, most: int) -> None:
        self.at, self.free = at, at.W != 0
        self.h = np.repeat((2 * at.own) ** -0.5, self.free.sum(axis=1))
        weights = np.triu([a, b * (self.free @ self.free.T)], 1)
        stiff = np.argwhere(weights)[: most // len(self.h)]
        side = np.array([at.S > 0, at.S <= 0])
        J = np.zeros((len(stiff), len(self.h)))
        for row, pair in zip(J, map(tuple, stiff)):
            E = np.zeros_like(weights)
            E[pair] = np.sqrt(weights[pair] / 2)
            lam, mu = E + E.mT
            row[:] = self.h * at.gradient(lam * side, mu, 0)[self.free]
        _, sigma, self.Q = np.linalg.svd(J, full_matrices=False)
        self.cut = 1 - (1 + sigma**2) ** -0.5

    def soften(self, y: Array) -> Array:
        """Multiply by the inverse square root of I + J'J."""
        return y - (self.cut * (self.Q @ y)) @ self.Q

    def loadings(self, y: Array) -> Array:
        """Return the W that y stands for."""
        W = self.at.W.copy()
        W[self.free] += self.h * self.soften(y)
        return W

    def evaluate(self, y: Array) -> optimize.Evaluation:
        """Evaluate the problem at y as (9), with its constraints scaled."""
        at, root = Point(self.at.goal, self.loadings(y)), self.at.size**0.5

        def adjoint(lam: Array, mu: Array, share: float = 0) -> Array:
            G = at.gradient(lam / root, mu * root, share)
            return self.soften(self.h * G[self.free])

        grad = adjoint(0 * at.g, 0 * at.R, share=1)
        return optimize.Evaluation(
            float(at.f), grad, at.g / root, at.R * root, adjoint
        )


def one_pass(
    at: Point, lam: Array, mu: Array, varrho: float, s: Settings
) -> optimize.LagrangianIteration:
    """Solve one subproblem (21) in new coordinates, and convert back."""
    active = (lam + at.g > 0).any(axis=0)
    a = active * varrho / at.size + at.goal.charge / at.overlap
    new = Coordinates(at, a, varrho * at.size, s.jacobian)
    problem = optimize.ConstrainedProblem(new.evaluate)
    root, y = at.size**0.5, 0 * new.h
    first = optimize.Parameters(lam * root, mu / root, varrho)
    rules = replace(s.rules, first_inner_tol=s.inner_tol / varrho**0.5)
    # No feasible point is known, so there is no bound Upsilon.
    run = optimize.outer_iterations(problem, y, first, y, np.inf, rules)
    row = next(run)
    V = unit_rows(new.loadings(row.x)).T
    return row._replace(x=V, lam=row.lam / root, mu=row.mu * root)


def certificate(at: Point, lam: Array, mu: Array) -> optimize.Residuals:
    """Measure the violations, and (12)-(13) on the support."""
    free, g = at.W != 0, at.g / at.spread  # g bounds correlations

    def adjoint(lam: Array, mu: Array, share: float = 0) -> Array:
        return at.gradient(lam / at.spread, mu, share)[free]

    grad = adjoint(0 * lam, 0 * mu, share=1)
    here = optimize.Evaluation(float(at.f), grad, g, at.R, adjoint)
    problem = optimize.ConstrainedProblem(lambda x: here)
    return optimize.residuals(problem, at.W[free], lam * at.spread, mu)


def polish(
    goal: Goal, W: Array, lam: Array, mu: Array, bar: float, s: Settings
) -> Answer:
    """Solve on the support of W, unless `bar` proves out of reach."""
    used, W = W.any(axis=0), unit_rows(untangled(W))
    goal = replace(goal, cov=goal.cov.subset(used), blur=s.fine_blur)
    at, varrho, last, rows = Point(goal, W[:, used]), s.varrho, np.inf, []
    for _ in range(s.passes):
        rows.append(row := one_pass(at, lam, mu, varrho, s))
        # A constraint may have squeezed an entry to zero, or all but.
        share = row.x.T**2 * (1 + goal.variances / at.own[:, None])
        at = Point(goal, untangled(row.x.T * (share > s.negligible)))
        lam, mu = row.lam, row.mu * (abs(at.W) @ abs(at.W).T > 0)
        errors = certificate(at, lam, mu)
        done, violation = s.rules.satisfied(errors, 0.0), errors.feasibility
        beaten = float(at.score + at.f) - row.inner.F < bar
        jump = varrho * min(violation, row.residuals.feasibility)
        if done or beaten or jump > s.hopeless:
            break
        enough = s.rules.progress if row.inner.converged else 1
        if violation > max(enough * last, s.rules.equality_tol):
            varrho *= s.rules.growth
        last = violation
    W[:, used], score = at.W, float(at.score)
    return Answer(W, lam * at.spread, mu, score, errors, done, tuple(rows))


def polish_afresh(goal: Goal, W: Array, s: Settings) -> Answer:
    """Polish from multipliers of zero, with no score to beat."""
    zero = np.zeros((2, len(W), len(W)))
    return polish(goal, W, zero, zero[0], -np.inf, s)
