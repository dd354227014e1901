"""The pieces of the search, and answers that a poor search would miss."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import lstsq
from sklearn.datasets import load_breast_cancer, load_digits, load_wine

from alspca_edu import (
    Covariance,
    budget_path,
    datasets,
    quality,
    sparse_pca,
)
from alspca_edu.pca import Budget
from alspca_edu.pca.budget._objective import (
    Goal,
    Point,
    unit_rows,
    untangled,
)
from alspca_edu.pca.budget._polish import Coordinates
from alspca_edu.pca.budget._pool import cancelling, partner_gains
from alspca_edu.pca.budget._pruning import descend, thresholder
from alspca_edu.pca.budget._settings import SETTINGS

PITPROPS = datasets.pitprops()
WINE, CANCER, DIGITS = (
    Covariance.from_data(load().data, standardize=True)
    for load in (load_wine, load_breast_cancer, load_digits)
)
GOAL = Goal(PITPROPS, bound=0.1, charge=1.0, unit=2.0, blur=0.03)


def total_variance(cov, fit):
    return 100 * np.vdot(fit.loadings, cov @ fit.loadings) / cov.trace()


def test_a_point_measures_what_quality_measures():
    stack = np.random.default_rng(0).normal(size=(4, 3, 13))
    at = Point(GOAL, stack)
    for i, W in enumerate(stack):
        measured = quality(PITPROPS, W.T / np.linalg.norm(W, axis=1))
        angle = np.degrees(np.arcsin(abs(at.R[i]).max()))
        worst = abs(at.S / at.spread)[i].max()
        assert worst == pytest.approx(measured.max_correlation)
        assert angle == pytest.approx(measured.non_orthogonality)
        assert 200 * at.score[i] / 13 == pytest.approx(measured.cpav)
        assert 0 < at.score[i] + at.f[i] < GOAL.blur


def coordinates(goal, rng, most=10**6):
    """Return new coordinates at a random sparse W, and their weights."""
    W = unit_rows(rng.normal(size=(3, 13)) * (rng.random((3, 13)) < 0.7))
    a, b = (100 * (A + A.T) for A in rng.uniform(size=(2, 3, 3)))
    return Coordinates(Point(goal, W), a, b, most), a, b


@pytest.mark.parametrize("most", [0, 10**6])
@pytest.mark.parametrize("charge", [0.0, 1.0])
def test_the_gradients_match_central_differences(charge, most):
    rng, off = np.random.default_rng(1), 1 - np.eye(3)
    new, *_ = coordinates(replace(GOAL, charge=charge), rng, most)
    y, d = rng.normal(size=(2, len(new.h)))
    mu, *lam = (off * (A + A.T) for A in rng.uniform(size=(3, 3, 3)))
    lam = np.array(lam)
    at, up, down = (new.evaluate(y + t * d) for t in (0, 1e-6, -1e-6))
    change = np.vdot(lam, up.g - down.g) + np.vdot(mu, up.h - down.h)
    assert_allclose(at.grad @ d, (up.f - down.f) / 2e-6, 1e-6)
    assert_allclose(at.adjoint(lam, mu) @ d, change / 2e-6, 1e-6)


def test_the_new_coordinates_make_the_model_round():
    new, a, b = coordinates(GOAL, np.random.default_rng(4))
    base, off = new.at, 1 - np.eye(3)

    def residuals(y):
        at = Point(GOAL, new.loadings(y))
        g = np.where(base.S > 0, *at.g) * off
        parts = (2 * base.own[:, None]) ** 0.5 * at.W
        return np.r_[parts.flat, (a**0.5 * g).flat, (b**0.5 * at.R).flat]

    steps = 1e-6 * np.eye(len(new.h))
    J = np.array([residuals(d) - residuals(-d) for d in steps]) / 2e-6
    assert_allclose(J @ J.T, np.eye(len(J)), atol=1e-6)


def test_working_sets_change_nothing_but_the_cost():
    sets = np.array([[0, 3, 4, 9], [12, 1, 3, 7]])
    small = np.random.default_rng(2).normal(size=(2, 3, 4))
    W = np.zeros((2, 3, 13))
    np.put_along_axis(W, sets[:, None], small, -1)
    part = Point(replace(GOAL, working_sets=sets), small)
    whole = Point(GOAL, W)
    assert_allclose(part.f, whole.f)
    G = whole.gradient(whole.g, whole.R)
    assert_allclose(
        part.gradient(part.g, part.R),
        np.take_along_axis(G, sets[:, None], -1),
    )


def test_each_start_descends_as_it_would_alone():
    X, rng = Budget((4, 4), 8), np.random.default_rng(3)
    W = X.project(rng.normal(size=(6, 13, 2))).mT
    H = Point(GOAL, W).metric()

    def smooth(W):
        at = Point(GOAL, W)
        return at.f, at.gradient(0 * at.g, 0 * at.R)

    def run(these):
        threshold = thresholder(X, Point(GOAL, W[these]), SETTINGS)
        return descend(smooth, threshold, W[these], H[these], SETTINGS)

    ends = run(np.arange(6))
    assert (smooth(ends)[0] < smooth(W)[0]).all()
    for i, end in enumerate(ends):
        assert end.T in X
        assert_allclose(run([i])[0], end, atol=1e-8)


def test_a_partner_is_valued_at_the_weight_that_cancels_most():
    rng, goal = np.random.default_rng(5), replace(GOAL, fear=0.7)
    A, S = rng.normal(size=(3, 13)), PITPROPS.to_array() / GOAL.unit
    w, heed = np.r_[1, -0.6, np.zeros(11)], np.array([True, False, True])
    (gains,) = partner_gains(goal, w[None], A, heed[None])
    assert (gains[:2] == -np.inf).all()
    for gain, e in zip(gains[2:], np.eye(13)[2:]):
        t = lstsq((A[heed] @ e)[:, None], -A[heed] @ w)[0]
        v = (w + t * e) / np.linalg.norm(w + t * e)
        correlation = np.linalg.norm(A[heed] @ v) / np.sqrt(v @ S @ v)
        expected = v @ S @ v - 0.7 * max(correlation, GOAL.bound)
        assert gain == pytest.approx(expected)


@pytest.mark.parametrize("q", [1, 2, 3])
def test_as_many_partners_as_directions_cancel_them_all(q):
    A, seeds = np.random.default_rng(q).normal(size=(q, 13)), np.eye(13)
    partners = np.arange(13) % (q + 1)
    P = cancelling(GOAL, seeds, A, np.ones((13, q), bool), partners)
    assert_array_equal(seeds, np.eye(13))
    assert_array_equal(np.count_nonzero(P, axis=1), partners + 1)
    assert P.diagonal().all()
    assert_allclose(P[partners == q] @ A.T, 0, atol=1e-12)


@pytest.mark.parametrize("sign, sizes", [(-1, [4, 2]), (1, [5, 1])])
def test_thresholding_holds_a_contrast_but_not_a_sum(sign, sizes):
    cov = Covariance.from_matrix(0.9 + 0.1 * np.eye(8))
    W = np.array([[[1.0] * 6 + [0, 0], [0] * 6 + [1, 0.8 * sign]]])
    at = Point(replace(GOAL, cov=cov), unit_rows(W))
    z = at.W * [[10], [1]]  # the first row outbids the second
    kept = thresholder(Budget((8, 8), 6), at, SETTINGS)(z)
    assert np.count_nonzero(kept[0], axis=1).tolist() == sizes


@pytest.mark.parametrize("seed", range(20))
def test_holding_never_breaks_the_budget(seed):
    rng = np.random.default_rng(seed)
    X = Budget(tuple(rng.integers(1, 9, 4).tolist()), 4 + seed)
    W, z = rng.normal(size=(2, 5, 4, 13))
    kept = thresholder(X, Point(GOAL, unit_rows(W)), SETTINGS)(z)
    assert all(each.T in X for each in kept) and kept.any(axis=-1).all()
    assert (np.count_nonzero(kept, axis=(1, 2)) == X.size).all()


def test_untangling_takes_a_lone_variable_from_its_smaller_user():
    W = np.array([[5, 4, 0, 0, 0], [0, 3, 6, 2, 0], [0, 0, 1, 7, 8.0]])
    expected = [[5, 4, 0, 0, 0], [0, 0, 6, 2, 0], [0, 0, 1, 7, 8]]
    assert_array_equal(untangled(W), expected)
    assert untangled(np.array([[5, 4], [0, 1.0]])).any(axis=1).all()


@pytest.mark.parametrize(
    "cov, r, k, best",
    [
        (PITPROPS, 3, 4, 48.10),
        (PITPROPS, 6, 4, 66.49),
        (WINE, 5, 4, 57.94),
        (CANCER, 3, 5, 33.80),
        (DIGITS, 5, 5, 21.75),
    ],
)
def test_the_best_known_answers_are_nearly_reached(cov, r, k, best):
    fit = sparse_pca(cov, r, n_nonzero=k)
    assert fit.converged and fit.quality.cpav > 0.97 * best


@pytest.mark.parametrize("p", [100, 600])
def test_a_tight_group_is_found_where_pca_does_not_look(p):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(200, p))
    X[:, :10] += 3 * rng.normal(size=(200, 1))
    X[:, 10:] += 0.5 * rng.normal(size=(200, 1))
    fit = sparse_pca(X, 1, n_nonzero=10, standardize=True)
    assert np.flatnonzero(fit.loadings).tolist() == list(range(10))


def test_a_total_can_go_almost_wholly_to_one_component():
    S = np.diag([0.2] * 58 + [2.0] * 2 + [1.0] * 10)
    S[:58, :58] += 0.8
    fit = sparse_pca(Covariance.from_matrix(S), 3, total_nonzero=60)
    assert np.count_nonzero(fit.loadings, axis=0).tolist() == [58, 1, 1]
    assert fit.objective == pytest.approx(0.2 + 0.8 * 58 + 4)


def test_the_pca_of_the_largest_variables_is_not_missed():
    X = load_breast_cancer().data
    fit = sparse_pca(X, 5, n_nonzero=5, standardize=False)
    variances = np.sort(X.var(axis=0, ddof=1))
    assert fit.converged
    assert fit.objective >= variances[-5:].sum() * (1 - 1e-9)


@pytest.mark.filterwarnings("error")
def test_wildly_unequal_scales_draw_no_warning():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(80, 3)) @ rng.normal(size=(3, 8))
    X = (X + rng.normal(size=X.shape)) * np.logspace(6, -3, 8)
    assert sparse_pca(X, 3, n_nonzero=3, standardize=False).converged


def test_twenty_components_converge_and_use_their_budget():
    fit = sparse_pca(DIGITS, 20, n_nonzero=5, n_starts=2)
    assert fit.converged and np.count_nonzero(fit.loadings) > 60


def test_no_bound_is_a_bound_of_one():
    options = {"n_nonzero": 3, "objective": "variance", "n_starts": 1}
    loose, one = (
        sparse_pca(CANCER, 3, max_correlation=bound, **options)
        for bound in (None, 1)
    )
    assert loose.converged and loose.quality.max_correlation > 0.1
    assert_array_equal(loose.loadings, one.loadings)


VARIANCE = {"objective": "variance", "max_correlation": None}


@pytest.mark.parametrize(
    "cov, r, k, mspca",
    [
        (PITPROPS, 3, 4, 55.22),
        (PITPROPS, 6, 4, 77.73),
        (WINE, 3, 5, 58.76),
        (CANCER, 5, 10, 77.73),
    ],
)
def test_total_variance_matches_that_of_mspca(cov, r, k, mspca):
    fit = sparse_pca(cov, r, n_nonzero=k, **VARIANCE)
    assert fit.converged and total_variance(cov, fit) >= mspca
    assert_allclose(fit.loadings.T @ fit.loadings, np.eye(r), atol=1e-6)


def test_total_variance_matches_exhaustive_search_over_pairs():
    # Orthogonal columns of two variables have equal or disjoint supports,
    # and a shared pair has no more variance than two single variables.
    S, pairs = WINE.to_array(), list(combinations(range(13), 2))
    top = {J: np.linalg.eigvalsh(S[np.ix_(J, J)])[-1] for J in pairs}
    best = max(
        top[I] + top[J] for I in pairs for J in pairs if not {*I} & {*J}
    )
    fit = sparse_pca(WINE, 2, n_nonzero=2, **VARIANCE)
    assert fit.objective == pytest.approx(best, rel=1e-6)


def test_a_path_keeps_the_fit_that_is_best_for_its_objective():
    options = {**VARIANCE, "n_starts": 1}
    path = budget_path(CANCER, 3, n_nonzero=[3, 4, 6], **options)
    for k, fit in path.fits.items():
        alone = sparse_pca(CANCER, 3, n_nonzero=k, **options)
        assert total_variance(CANCER, fit) >= total_variance(CANCER, alone)


def test_progress_counts_the_rounds(capsys):
    sparse_pca(PITPROPS, 2, n_nonzero=3, n_starts=2, progress=True)
    assert "2/2" in capsys.readouterr().err


@pytest.mark.parametrize(
    "r, limit, k",
    [
        (6, {"n_nonzero": 8}, 8),
        (8, {"n_nonzero": 15}, 15),
        (10, {"n_nonzero": 20}, 20),
        (5, {"total_nonzero": 100}, 30),
    ],
)
def test_faint_components_do_not_cost_the_strong_ones(r, limit, k):
    # The spectra have three strong directions. k variables give at most k.
    cov = Covariance.from_data(datasets.coffee()[0], standardize=True)
    fit = sparse_pca(cov, r, **limit)
    assert fit.converged and fit.objective > 2.8 * k
    assert fit.quality.max_correlation <= 0.1 + 1e-6


def curves():
    rng, x = np.random.default_rng(1), np.linspace(0, 1, 150)
    bumps = np.exp(-(((x - rng.random((8, 1))) / 0.25) ** 2))
    X = rng.normal(size=(100, 8)) @ bumps
    return X + 0.1 * rng.normal(size=X.shape)


@pytest.mark.parametrize(
    "X, r, total, best",
    [(curves(), 5, 45, 25.23), (datasets.coffee()[0], 6, 60, 2.968)],
)
def test_faint_components_take_little_of_a_total(X, r, total, best):
    # One run in twenty is left over 3% short, so we judge the median.
    options = {"total_nonzero": total, "standardize": True}
    fits = [sparse_pca(X, r, seed=seed, **options) for seed in range(3)]
    assert all(fit.converged for fit in fits)
    assert np.median([fit.quality.cpav for fit in fits]) > 0.97 * best


@pytest.mark.parametrize("seed", range(2, 7))
def test_a_variable_less_its_own_copy_is_no_component(seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(30, 1)) + 0.3 * rng.normal(size=(30, 4))
    cov = Covariance.from_data(np.c_[X, X])
    fit = sparse_pca(cov, 3, n_nonzero=2)
    variances = np.diag(fit.loadings.T @ (cov @ fit.loadings))
    assert fit.converged and variances.min() > 0.01


def test_the_first_round_reserves_no_place_that_cannot_be_used():
    limits = {"n_nonzero": [13, 13, 1, 1], "total_nonzero": 16}
    fit = sparse_pca(PITPROPS, 4, **limits, n_starts=1)
    assert fit.converged and np.count_nonzero(fit.loadings) == 16


def test_single_variables_are_found_where_the_largest_will_not_do():
    S = np.array([[100, 9, 5], [9, 4, 0], [5, 0, 1.0]])
    fit = sparse_pca(
        Covariance.from_matrix(S), 2, n_nonzero=1, standardize=False
    )
    assert fit.converged and fit.objective == pytest.approx(5)


@pytest.mark.parametrize("seed", range(3))
def test_a_feasible_support_is_found_for_very_faint_components(seed):
    X = load_wine().data
    fit = sparse_pca(X, 5, n_nonzero=3, standardize=False, seed=seed)
    assert fit.converged and fit.quality.cpav > 99


def test_a_looser_bound_costs_no_variance_on_an_easy_problem():
    cpav = [
        sparse_pca(
            PITPROPS, 2, n_nonzero=4, max_correlation=bound
        ).quality.cpav
        for bound in (0, 0.1, None)
    ]
    assert min(np.diff(cpav)) > -0.03
