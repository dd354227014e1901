"""Sparse PCA with a budget of nonzeros and a bound on correlation."""

from collections.abc import Sequence
from math import ceil
from numbers import Real
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Array, check_choice, check_integer
from ..._progress import with_progress
from ...optimize import Status
from ...optimize.status import warn_unless_converged
from ..covariance import as_covariance, compact, rough_components
from ..result import Fit, arrange, measured
from ..solver import check_size, checked_start
from ._objective import Goal
from ._polish import Answer, polish_afresh
from ._refuge import compromise, refuge
from ._search import search
from ._settings import SETTINGS
from ._starts import Starts
from .sets import Budget

_FEASIBLE = SETTINGS.rules.inequality_tol


def sparse_pca(
    source: Any,
    n_components: int,
    *,
    n_nonzero: int | Sequence[int] | None = None,
    total_nonzero: int | None = None,
    max_correlation: float | None = 0.1,
    objective: Literal["cpav", "variance"] = "cpav",
    standardize: bool | None = None,
    start: ArrayLike | None = None,
    n_starts: int | None = None,
    seed: int = 0,
    progress: bool = False,
) -> Fit:
    """Find orthogonal, nearly uncorrelated components of few variables.

    Maximizes the adjusted variance, CPAV, within a budget of nonzero
    loadings. With no budget the answer is ordinary PCA.

    Parameters
    ----------
    source : Covariance, or data as `Covariance.from_data` takes it
    n_components : int
        The number of components, r. At most 100, and at most 10,000,000
        loadings in all.
    n_nonzero : int or sequence of int, optional
        The most variables in a component: one number, or one each.
    total_nonzero : int, optional
        The most nonzero loadings in all, shared out by the method.
    max_correlation : float or None
        The largest correlation allowed between two components, 0 to 1.
        None sets no bound.
    objective : {"cpav", "variance"}
        "variance" maximizes the total variance, as problem (3) does, and
        charges nothing for the components' overlap.
    standardize : bool, optional
        Give each variable a variance of 1 first. If this is left out,
        nothing is rescaled, and very unequal variances draw a warning.
    start : array_like, p x r, optional
        Loadings to start from. The first round has no other start.
    n_starts : int, optional
        How many rounds to run. A round has 64 starts on a small problem,
        falling to one on a very large one. More rounds are slower, and
        never lower the objective of a converged fit. By default the
        search stops after 2r - 1 rounds that gain little, or ten if that
        is fewer. It stops sooner on a large problem, after one round
        with `start`, and in any case after 20. While nothing has
        converged it goes on to those 20.
    seed : int
        Seeds the random starts.
    progress : bool
        Count the rounds on standard error. This needs tqdm.

    Returns
    -------
    Fit
        If it has converged, it keeps within the budget, is orthonormal
        and meets `max_correlation` to 1e-6, and satisfies (12)-(13) on
        its own support to 1e-4. A better support may exist, above all if
        the budget leaves fewer than r variables to a component. If no
        feasible point was found, a warning says which limit to relax,
        and the loadings meet every limit but `max_correlation`.

        Components are in decreasing variance, unless `n_nonzero` tells
        them apart. `objective` is the adjusted or total variance, in the
        units of Sigma. `lam` belongs to the bounds on the correlations
        and `mu` to the cosines between loadings. `history` holds the last
        polish of the winner alone, on the variables that it uses.

    Examples
    --------
    >>> from alspca_edu import datasets
    >>> fit = sparse_pca(datasets.pitprops(), 3, n_nonzero=4)
    >>> fit.converged, fit.quality.zeros, round(fit.quality.cpav)
    (True, 27, 48)
    """
    cov, r = as_covariance(source, standardize), n_components
    check_choice("objective", objective, ("cpav", "variance"))
    bound = 1.0 if max_correlation is None else max_correlation
    check_size(cov, r)
    budget = _checked_budget(n_nonzero, total_nonzero, cov.n_features, r)
    _check_controls(bound, n_starts, seed)
    if cov.n_features <= SETTINGS.few_variables:
        cov = compact(cov)
    varies = cov.diagonal() > 0
    if start is not None:
        start = _checked_start(start, varies, r)
    dense = np.outer(varies, np.ones(r))
    limited = dense not in budget
    eigenvalues, pca = (
        rough_components(cov, r) if limited else cov.principal_components(r)
    )

    # The unit is about the variance of the largest sparse component.
    cut = budget.project(pca, eigenvalues[0] / eigenvalues)
    unit = float(max(np.vecdot(cut.T, (cov @ cut).T) / (cut**2).sum(0)))
    charge = float(objective == "cpav")
    goal = Goal(cov, bound, charge, unit, SETTINGS.blur)
    if limited:
        rng = np.random.default_rng(seed)
        starts = Starts(budget, pca.T.copy(), rng, SETTINGS)
        best = _best(goal, starts, start, n_starts, progress)
    else:
        best = polish_afresh(goal, pca.T, SETTINGS)
    fit = _as_fit(goal, best, sort=len(set(budget.each)) == 1)
    advice = _advice(fit, bound, n_nonzero, total_nonzero)
    warn_unless_converged(fit.status, "sparse_pca", advice)
    return fit


def _best(
    goal: Goal,
    starts: Starts,
    given: Array | None,
    rounds: int | None,
    progress: bool,
) -> Answer:
    """Run the search, and settle for a compromise if it finds nothing."""
    rounds = 1 if rounds is None and given is not None else rounds
    answers = search(goal, starts, given, rounds)
    *_, best = with_progress(
        answers, progress, "sparse_pca", "round", rounds
    )
    if best.errors.feasibility <= _FEASIBLE:
        return best
    simple = refuge(goal, starts.budget, starts.pca, SETTINGS)
    return compromise(goal, [best.W, simple], SETTINGS)


def _as_fit(goal: Goal, best: Answer, *, sort: bool) -> Fit:
    cov, unit = goal.cov, goal.unit
    V, lam, mu = arrange(cov, best.W.T, best.lam, best.mu, sort=sort)
    fields = measured(cov, np.ascontiguousarray(V))
    excess = max(fields["quality"].max_correlation - goal.bound, 0.0)
    errors = best.errors._replace(inequality=excess)
    status = Status.CONVERGED if best.converged else Status.ITERATION_LIMIT
    return Fit(
        **fields,
        status=Status.INFEASIBLE
        if errors.feasibility > _FEASIBLE
        else status,
        objective=unit * best.score,
        lam=unit * lam,
        mu=unit * mu,
        residuals=errors,
        unit=unit,
        history=best.history,
    )


def _advice(fit: Fit, bound: float, each: Any, total: Any) -> str:
    if fit.status is not Status.INFEASIBLE:
        return (
            "The loadings meet every limit but could still be improved. "
            "Pass them as start=, or search longer with n_starts."
        )
    given = {"n_nonzero": each, "total_nonzero": total}
    limits = " and ".join(k for k in given if given[k] is not None)
    enough = ceil(100 * (fit.quality.max_correlation - _FEASIBLE)) / 100
    return (
        f"It found no orthogonal loadings within {limits or 'rounding'} "
        f"that meet max_correlation={bound}. Raise max_correlation to "
        f"{enough}, which the loadings returned do meet; or raise "
        f"{limits or 'it'}, ask for fewer components, or search longer "
        "with n_starts."
    )


def _checked_budget(each: Any, total: Any, p: int, r: int) -> Budget:
    each = p if each is None else each
    counts = list(each) if np.iterable(each) else [each] * r
    for k in counts:
        check_integer("n_nonzero", k, 1)
    if len(counts) != r:
        raise ValueError(
            "n_nonzero must be one number, or one for each of the "
            f"{r} components, but has {len(counts)}"
        )
    total = p * r if total is None else total
    check_integer("total_nonzero", total, 1)
    if total < r:
        raise ValueError(
            f"total_nonzero must be at least {r}, one for each "
            f"component, got {total}"
        )
    counts = [min(int(k), p) for k in counts]
    return Budget(tuple(counts), min(int(total), p * r))


def _check_controls(bound: Any, n_starts: Any, seed: Any) -> None:
    if isinstance(bound, bool) or not isinstance(bound, Real):
        raise TypeError(f"max_correlation must be a number, got {bound!r}")
    if not 0 <= float(bound) <= 1:
        raise ValueError(f"max_correlation must be 0 to 1, got {bound}")
    if n_starts is not None:
        check_integer("n_starts", n_starts, 1)
    check_integer("seed", seed, 0)


def _checked_start(start: ArrayLike, varies: Any, r: int) -> Array:
    V = checked_start(start, (len(varies), r)) * varies[:, None]
    if not V.any(axis=0).all():
        raise ValueError("a column of start uses only constant variables")
    return (V / np.abs(V).max(axis=0)).T.copy()
