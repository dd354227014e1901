"""What `sparse_pca` promises, recomputed with plain NumPy."""

import re
import tracemalloc
import warnings
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.datasets import load_breast_cancer, load_digits, load_wine

from alspca_edu import (
    ConvergenceWarning,
    Covariance,
    Status,
    alspca,
    datasets,
    published,
    sparse_pca,
)
from alspca_edu.pca.budget._pruning import Stack

PITPROPS = datasets.pitprops()
WINE = load_wine().data


def assert_within_limits(V, Sigma, each=np.inf, total=np.inf, bound=0.1):
    identity, C = np.eye(V.shape[1]), V.T @ Sigma @ V
    spread = np.sqrt(np.diag(C))
    assert (np.count_nonzero(V, axis=0) <= each).all()
    assert np.count_nonzero(V) <= total
    assert_allclose(V.T @ V, identity, atol=1e-6)
    assert (
        abs(C / np.outer(spread, spread) - identity).max() <= bound + 1e-6
    )


def supports(fit):
    return {frozenset(np.flatnonzero(v).tolist()) for v in fit.loadings.T}


def planted(n, p, k=10):
    """Return noise with three factors added, and their supports."""
    rng = np.random.default_rng(0)
    X, groups = rng.normal(size=(n, p)), rng.choice(p, (3, k), False)
    for group, size in zip(groups, (3, 2.7, 2.4)):
        X[:, group] += size * rng.normal(size=(n, 1))
    return X, {frozenset(group.tolist()) for group in groups}


def equicorrelated(p, gamma):
    return Covariance.from_matrix(gamma + (1 - gamma) * np.eye(p))


@pytest.fixture(scope="module")
def fit():
    return sparse_pca(PITPROPS, 3, n_nonzero=4, n_starts=4)


@pytest.mark.parametrize("name", list(published.TABLE_13)[1:])
def test_every_sparse_row_of_table_13_is_beaten(name):
    row = published.TABLE_13[name]
    total, bound = 78 - int(row.zeros), row.max_correlation
    fit = sparse_pca(
        PITPROPS, 6, total_nonzero=total, max_correlation=bound
    )
    assert fit.converged and fit.quality.cpav > row.cpav
    assert_within_limits(
        fit.loadings, PITPROPS.to_array(), 13, total, bound
    )


@pytest.mark.parametrize(
    "load, total", [(load_breast_cancer, 19), (load_digits, 18)]
)
def test_tight_budgets_converge(load, total):
    cov = Covariance.from_data(load().data, standardize=True)
    fit = sparse_pca(cov, 5, total_nonzero=total)
    assert fit.converged
    assert_within_limits(fit.loadings, cov.to_array(), total=total)


@pytest.mark.parametrize(
    "limits", [{}, {"n_nonzero": 99, "max_correlation": 0}]
)
def test_with_no_budget_it_is_pca(limits):
    vectors = np.linalg.eigh(np.cov(WINE.T))[1][:, :-6:-1]
    fit = sparse_pca(WINE, 5, standardize=False, **limits)
    assert fit.converged
    assert_allclose(abs(fit.loadings), abs(vectors), atol=1e-8)


@pytest.mark.parametrize("k", [1, 3, 6])
def test_one_component_matches_exhaustive_search(k):
    S = PITPROPS.to_array()
    blocks = [S[np.ix_(J, J)] for J in combinations(range(13), k)]
    best = np.linalg.eigvalsh(blocks).max()
    v = sparse_pca(PITPROPS, 1, n_nonzero=k).loadings[:, 0]
    assert v @ S @ v == pytest.approx(best, rel=1e-6)


def test_the_multipliers_certify_the_loadings_on_their_support():
    fit = sparse_pca(
        PITPROPS, 4, n_nonzero=5, max_correlation=0.03, n_starts=1
    )
    S, off = PITPROPS.to_array(), 1 - np.eye(4)

    def parts(V):
        V = V / np.linalg.norm(V, axis=0)
        C = V.T @ S @ V
        overlap = np.hypot(np.linalg.norm(C * off), 0.003 * fit.unit)
        K = off * C / np.sqrt(np.outer(np.diag(C), np.diag(C)))
        return (
            overlap - np.trace(C),
            np.array([K, -K]) - 0.03,
            off * (V.T @ V),
        )

    def lagrangian(V):
        f, g, h = parts(V)
        return f + np.vdot(fit.lam, g) + np.vdot(fit.mu, h)

    V = fit.loadings
    _, g, _ = parts(V)
    assert fit.objective == pytest.approx(13 * fit.quality.cpav / 100)
    assert fit.lam.min() >= 0 and fit.lam.max() > 1e-2
    assert abs(fit.lam * g).max() <= 1e-4 * fit.unit
    for entry in np.flatnonzero(V):
        D = 1e-6 * np.eye(1, V.size, entry).reshape(V.shape)
        slope = (lagrangian(V + D) - lagrangian(V - D)) / 2e-6
        assert abs(slope) <= 1e-4 * fit.unit


@settings(max_examples=12, deadline=None)
@given(
    seed=st.integers(0, 1000),
    n=st.sampled_from([6, 40]),
    r=st.integers(1, 3),
    k=st.integers(1, 5),
    bound=st.sampled_from([0, 0.1, 0.5, 1]),
    unequal=st.booleans(),
)
def test_a_fit_keeps_its_promises_or_warns(seed, n, r, k, bound, unequal):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, 8)) + rng.normal(size=(n, 1))
    X *= 10 ** (unequal * rng.uniform(-1, 1, 8))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ConvergenceWarning)
        fit = sparse_pca(
            X,
            r,
            n_nonzero=k,
            max_correlation=bound,
            standardize=False,
            n_starts=1,
        )
    assert len(caught) == (not fit.converged)
    assert fit.converged or k < r
    bound = bound if fit.converged else 1
    assert_within_limits(fit.loadings, np.cov(X.T), k, bound=bound)


def test_a_second_run_is_identical(fit):
    again = sparse_pca(PITPROPS, 3, n_nonzero=4, n_starts=4)
    assert_array_equal(again.loadings, fit.loadings)


def test_components_are_sorted_signed_and_free_of_near_zeros(fit):
    V = fit.loadings
    assert (np.diff(np.diag(V.T @ (PITPROPS @ V))) < 0).all()
    assert (V.max(axis=0) == abs(V).max(axis=0)).all()
    assert abs(V[V != 0]).min() > 1e-3
    assert fit.names == PITPROPS.names


@pytest.mark.parametrize("scale", [1e-30, 1e-6, 1e6, 1e30])
def test_units_make_no_difference(fit, scale):
    cov = Covariance.from_matrix(scale * PITPROPS.to_array())
    scaled = sparse_pca(cov, 3, n_nonzero=4, n_starts=4)
    assert_allclose(scaled.loadings, fit.loadings, atol=2e-3)
    assert scaled.objective == pytest.approx(
        scale * fit.objective, rel=1e-5
    )


def test_more_starts_never_lower_the_true_objective():
    rng, gains = np.random.default_rng(0), []
    for p, r, k in (4, 2, 2), (8, 2, 3), (25, 4, 4), (40, 4, 5):
        X = rng.normal(size=(30, 3)) @ rng.normal(size=(3, p))
        X += rng.normal(size=X.shape)
        fits = [
            sparse_pca(X, r, n_nonzero=k, standardize=True, n_starts=n)
            for n in (1, 2, 4)
        ]
        assert all(fit.converged for fit in fits)
        gains += list(np.diff([fit.quality.cpav for fit in fits]))
    assert min(gains) >= 0 and max(gains) > 0


def test_a_feasible_start_is_neither_changed_nor_made_worse():
    best = sparse_pca(PITPROPS, 3, n_nonzero=3, n_starts=8)
    start = best.loadings.copy()
    warm = sparse_pca(PITPROPS, 3, n_nonzero=3, start=start)
    assert warm.objective >= best.objective * (1 - 1e-5)
    assert_array_equal(start, best.loadings)


def test_unequal_budgets_keep_their_order_and_combine_with_a_total():
    limits = {"n_nonzero": [1, 6, 4], "total_nonzero": 9}
    V = sparse_pca(PITPROPS, 3, **limits, n_starts=1).loadings
    assert_within_limits(V, PITPROPS.to_array(), [1, 6, 4], 9)


def test_components_can_be_exactly_uncorrelated():
    fit = sparse_pca(
        PITPROPS, 3, n_nonzero=5, max_correlation=0, n_starts=1
    )
    assert_within_limits(fit.loadings, PITPROPS.to_array(), 5, bound=0)


def test_variances_may_differ_by_a_factor_of_a_million():
    fit = sparse_pca(WINE, 3, n_nonzero=4, standardize=False, n_starts=1)
    assert_within_limits(fit.loadings, np.cov(WINE.T), 4)
    assert fit.quality.cpav > 99.9


def test_constant_columns_are_unused_and_duplicates_are_harmless():
    X, groups = planted(60, 12, k=3)
    copied = min(min(groups, key=min))
    X = np.column_stack([X, X[:, copied], np.full(60, 7.0)])
    V = sparse_pca(
        X, 3, n_nonzero=4, max_correlation=0.3, n_starts=4
    ).loadings
    assert_within_limits(V, np.cov(X.T), 4, bound=0.3)
    assert not V[13].any() and V[12].any()
    assert_allclose(V[12], V[copied], atol=1e-3)


def test_one_variable_each_finds_the_uncorrelated_ones():
    S = 0.3 + 0.7 * np.eye(9)
    S[np.ix_([2, 5, 7], [2, 5, 7])] = np.eye(3)
    fit = sparse_pca(Covariance.from_matrix(S), 3, n_nonzero=1, n_starts=1)
    assert supports(fit) == {frozenset([j]) for j in (2, 5, 7)}


def test_a_feasible_point_is_found_when_the_search_fails(monkeypatch):
    def fail(goal, budget, W, *_):
        return Stack(W, W[None], W, np.full(len(W), -np.inf))

    monkeypatch.setattr("alspca_edu.pca.budget._search.prune", fail)
    # The largest variables are copies, so their own PCA has too few.
    X = WINE[:, [12, 12, 12, 12, 0, 1, 2, 3]]
    for cov in PITPROPS, Covariance.from_data(X, standardize=True):
        fit = sparse_pca(cov, 4, n_nonzero=4, max_correlation=0, n_starts=1)
        assert fit.converged
        assert_within_limits(fit.loadings, cov.to_array(), 4, bound=0)


@pytest.mark.parametrize("limit", [{"n_nonzero": 1}, {"total_nonzero": 2}])
def test_an_infeasible_request_gets_advice_that_works(limit):
    cov, (name,) = equicorrelated(4, 0.6), limit
    with pytest.warns(ConvergenceWarning, match=f"raise {name}") as caught:
        fit = sparse_pca(cov, 2, **limit, n_starts=1)
    assert fit.status is Status.INFEASIBLE
    assert fit.residuals.inequality == pytest.approx(0.5)
    advice = re.search(
        r"max_correlation to ([\d.]+),", str(caught[0].message)
    )
    assert float(advice[1]) == 0.6
    assert sparse_pca(
        cov, 2, **limit, max_correlation=0.6, n_starts=1
    ).converged


def test_planted_supports_are_found_in_little_memory():
    X, groups = planted(200, 20_000)
    tracemalloc.start()
    fit = sparse_pca(X, 3, n_nonzero=10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert supports(fit) == groups
    assert peak < 2 * X.nbytes


def test_large_sparse_data_is_never_made_dense():
    rng = np.random.default_rng(0)
    n, p = 6000, 8000
    topics = 5 * rng.integers(4, size=(n, 1)) + np.arange(5)
    words = np.hstack([topics, rng.integers(p, size=(n, 5))])
    rows = np.repeat(np.arange(n), 10)
    X = sparse.csr_array((np.ones(10 * n), (rows, words.ravel())), (n, p))
    tracemalloc.start()
    fit = sparse_pca(X, 2, n_nonzero=10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert fit.converged and not fit.loadings[20:].any()
    assert peak < 8 * n * p / 10


@pytest.mark.parametrize(
    "options, error, words",
    [
        ({"n_nonzero": 0}, ValueError, "n_nonzero"),
        ({"n_nonzero": 2.5}, TypeError, "n_nonzero"),
        ({"n_nonzero": [2, 2]}, ValueError, "each of the 3"),
        ({"total_nonzero": 2}, ValueError, "at least 3"),
        ({"max_correlation": 10}, ValueError, "max_correlation"),
        ({"max_correlation": "low"}, TypeError, "max_correlation"),
        ({"start": np.eye(3)}, ValueError, "start must have shape"),
        ({"start": np.zeros((13, 3))}, ValueError, "start"),
        ({"seed": -1}, ValueError, "seed"),
        ({"n_starts": 0}, ValueError, "n_starts"),
        ({"objective": "span"}, ValueError, "objective"),
    ],
)
def test_bad_arguments_are_named(options, error, words):
    with pytest.raises(error, match=words):
        sparse_pca(PITPROPS, 3, **options)


@pytest.mark.parametrize("r, limit", [(101, "100"), (100, "10,000,000")])
def test_requests_beyond_the_limits_are_refused(r, limit):
    cov = Covariance.from_data(sparse.eye(200, 100_001))
    with pytest.raises(ValueError, match=f"limit of {limit}"):
        sparse_pca(cov, r, n_nonzero=5)
    with pytest.raises(ValueError, match=f"limit of {limit}"):
        alspca(cov, r, rho=1, delta=1)
