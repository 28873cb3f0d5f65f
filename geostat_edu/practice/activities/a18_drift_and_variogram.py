"""A sloping water table: its gradient, the bias of its residual variogram, and REML."""

from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Function, Mistake, Value

Case = dict[str, Any]


def _wells(rng: np.random.Generator, count: int) -> Array:
    """Sites on a plain 10 km square, no two in the same square kilometre."""
    cells = rng.choice(100, count, replace=False)
    return (np.column_stack(np.divmod(cells, 10)) + rng.uniform(0.05, 0.95, (count, 2))).round(2)


def _plane(sites: Array) -> Array:
    return np.insert(np.asarray(sites, dtype=float), 0, 1, axis=1)


def _aquifer(rng: np.random.Generator) -> Case:
    sites, model = _wells(rng, 60), ge.Power(*rng.uniform([0.2, 0.9], [0.6, 1.3]).round(2).tolist())
    drift = _plane(sites) @ rng.uniform([60, -1.5, 0.3], [80, -0.7, 0.9])
    heads = drift + ge.simulate(sites, model, count=1, seed=rng)[0]
    return {
        "sites": sites,
        "heads": heads.round(2),
        "true_model": model,
        "exponents": np.arange(2, 20, 2) / 10,
    }


def _cases(rng: np.random.Generator) -> list[Case]:
    """One small survey with a drift along x alone, and a larger one with a plane."""
    cases = []
    for count, terms in [(5, 2), (9, 3)]:
        sites = _wells(rng, count)
        nugget, slope, exponent = rng.uniform([0.05, 0.3, 0.8], [0.2, 0.9, 1.5]).round(2).tolist()
        model, drift = ge.Nugget(nugget) + ge.Power(slope, exponent), _plane(sites)[:, :terms]
        # Weights of any sort, and residuals from a weighted fit, whose matrix is not symmetric.
        weights, trust = rng.normal(0, 0.3, (2, count)), rng.uniform(0.2, 2, count)
        cases.append(
            {
                "sites": sites,
                "model": model,
                "F": drift,
                "gamma": model.between(sites),
                "weights": weights - weights.mean(axis=1, keepdims=True),
                "P": _residuals(drift * trust[:, None]) * trust / trust[:, None],
                "N": _contrasts(drift) * rng.uniform(1.5, 3, count - terms),
                "values": rng.normal(70, 2, count).round(2),
            }
        )
    return cases


def _contrasts(F: Array) -> Array:
    return np.linalg.qr(F, mode="complete")[0][:, np.shape(F)[1] :]


def _residuals(F: Array) -> Array:
    return np.inner(_contrasts(F), _contrasts(F))


def _gradient(sites: Array, model: ge.Model) -> Array:
    return ge.estimate_drift(sites, np.zeros(len(sites)), model, degree=1).weights[1:]


def _covariance(weights: Array, gamma: Array) -> Array:
    return np.einsum("ai,ij,bj->ab", weights, np.negative(gamma), weights, optimize=True)


def _cloud(P: Array, gamma: Array) -> Array:
    """Residuals are points of a space in which the variance is a squared distance."""
    variances, axes = np.linalg.eigh(_covariance(P, gamma))
    points = axes * np.sqrt(variances.clip(0) / 2)
    return cdist(points, points, "sqeuclidean")


def _transpose_misplaced(got: Array, P: Array, gamma: Array) -> bool:
    # Twice the cloud of a matrix S, plus twice S, is the table of the sums of its diagonal entries.
    return any(
        np.allclose(2 * (got + S), np.add.outer(S.diagonal(), S.diagonal()))
        for S in (_covariance(P.T, gamma), -P @ gamma @ P)
    )


def _likelihood(values: Array, N: Array, gamma: Array) -> float:
    variances, axes = np.linalg.eigh(_covariance(np.transpose(N), gamma))
    return float(np.sum(np.log(variances) + (values @ (N @ axes)) ** 2 / variances) / -2)


def _filters(got: Array, F: Array) -> bool:
    return bool(np.all(np.abs(F.T @ got) <= 1e-7 * np.abs(F).max() * np.abs(got).max(axis=0)))


def _independent(got: Array) -> bool:
    return bool(np.isfinite(got).all() and np.linalg.matrix_rank(got) == got.shape[1])


def _best_power(sites: Array, heads: Array, exponents: Array) -> Array:
    def likelihood(slope: float, exponent: float) -> float:
        return ge.restricted_log_likelihood(sites, heads, ge.Power(slope, exponent), degree=1)

    # In the slope c the likelihood is -(m/2)(ln c + ĉ/c) plus a constant, so two of its values give ĉ.
    count, fits = len(heads) - 3, []
    for exponent in exponents:
        at_one = likelihood(1, exponent)
        slope = 2 * np.log(2) + 4 * (likelihood(2, exponent) - at_one) / count
        fits.append((at_one - count / 2 * (np.log(slope) + 1 - slope), exponent, slope))
    return np.array(max(fits)[1:])


def _only_the_exponent_wrong(got: Array, sites: Array, heads: Array, exponents: Array) -> bool:
    chosen = exponents[np.isclose(exponents, got[0])]
    return len(chosen) == 1 and np.allclose(got, _best_power(sites, heads, chosen), rtol=1e-4)


ASSIGNMENT = Assignment(
    "18-drift-and-variogram",
    title="A drift and a variogram from the same data",
    minutes=110,
    data=_aquifer,
    questions=[
        Function(
            "18.residuals",
            "residual_matrix",
            marks=2,
            section="ch22-residuals",
            cases=_cases,
            answer=_residuals,
            by_hand=True,
            mistakes=[
                Mistake(
                    "fitted-values",
                    "Your matrix gives the fitted drift. The residuals are what is left: subtract it from "
                    "the identity.",
                    lambda right: np.eye(len(right)) - right,
                ),
                Mistake(
                    "ones-for-identity",
                    "`1 - matrix` subtracts from every entry. You need the identity matrix, `np.eye(n)`.",
                    lambda right: right + 1 - np.eye(len(right)),
                ),
            ],
        ),
        Function(
            "18.cloud",
            "expected_cloud",
            marks=3,
            section="ch22-residuals",
            cases=_cases,
            answer=_cloud,
            by_hand=True,
            mistakes=[
                Mistake(
                    "no-half",
                    "That is the whole mean squared difference. A variogram is half of it.",
                    lambda right: 2 * right,
                ),
                Mistake(
                    "sign-of-gamma",
                    "Your values are negative. With a variogram in place of a covariance, the propagation "
                    "rule takes a minus sign.",
                    lambda right: -right,
                ),
                Mistake(
                    "covariances",
                    "That is the covariance matrix S of the residuals. One more step turns it into their "
                    "variogram.",
                    lambda P, gamma: _covariance(P, gamma),
                ),
                Mistake(
                    "transpose-misplaced",
                    "P need not be symmetric, so the transpose matters: it goes on the P to the right of Γ,"
                    " and on that one only.",
                    when=_transpose_misplaced,
                ),
                Mistake(
                    "as-if-stationary",
                    "You used γ = C(0) − C(h), with the variance of one site of the pair. Residuals have a "
                    "different variance at each site: use the mean of the two.",
                    when=lambda got, right: (
                        np.allclose(got + got.T, 2 * right) and not np.allclose(got, got.T)
                    ),
                ),
            ],
        ),
        Function(
            "18.gradient",
            "gradient_weights",
            marks=3,
            section="ch22-drift",
            cases=_cases,
            answer=_gradient,
            by_hand=True,
            mistakes=[
                Mistake(
                    "least-squares",
                    "Those are the least-squares weights, which ignore the variogram. Solve the system with "
                    "Γ in it.",
                    lambda sites: np.linalg.pinv(_plane(sites))[1:],
                ),
                Mistake(
                    "constant-kept",
                    "Your first row is for the constant. Return the two slopes only.",
                    when=lambda got: np.allclose(got.sum(axis=1), [1, 0]),
                ),
            ],
        ),
        Function(
            "18.covariance",
            "gradient_covariance",
            marks=2,
            section="ch22-drift",
            cases=_cases,
            answer=_covariance,
            by_hand=True,
            mistakes=[
                Mistake(
                    "sign-of-gamma",
                    "Your variances are negative. With a variogram in place of a covariance, the "
                    "propagation rule takes a minus sign.",
                    lambda right: -right,
                ),
                Mistake(
                    "variances-only",
                    "Those are the two variances. The question asks for the whole 2 × 2 matrix.",
                    lambda right: right.diagonal(),
                ),
            ],
        ),
        Function(
            "18.contrasts",
            "contrasts",
            marks=2,
            section="ch22-reml",
            cases=_cases,
            answer=_contrasts,
            by_hand=True,
            accept=lambda got, F: _independent(got) and _filters(got, F),
            mistakes=[
                Mistake(
                    "only-the-constant",
                    "Your columns sum to zero, so they filter out a constant, but not the other columns of "
                    "F.",
                    when=lambda got, F: (
                        _independent(got) and _filters(got, F[:, :1]) and not _filters(got, F)
                    ),
                ),
            ],
        ),
        Function(
            "18.likelihood",
            "log_likelihood",
            marks=3,
            section="ch22-reml",
            cases=_cases,
            answer=_likelihood,
            by_hand=True,
            mistakes=[
                Mistake(
                    "no-determinant",
                    "The term ln det W is missing. Without it, a larger variogram would always seem more "
                    "likely.",
                    lambda right, values, N, gamma: right - _likelihood(0 * values, N, gamma),
                ),
                Mistake(
                    "sign-of-gamma",
                    "Your W has the wrong sign, which `slogdet` hides. With a variogram in place of a "
                    "covariance, the propagation rule takes a minus sign.",
                    lambda right, values, N, gamma: 2 * _likelihood(0 * values, N, gamma) - right,
                ),
                Mistake(
                    "deviance",
                    "That is −2ℓ. Multiply by −½, so that the best model has the greatest value.",
                    lambda right: -2 * right,
                ),
                Mistake(
                    "constant-kept",
                    "You kept the normal law's term in ln 2π. It does no harm to a fit, but the question "
                    "leaves it out.",
                    lambda right, N: right - N.shape[1] * np.log(2 * np.pi) / 2,
                ),
            ],
        ),
        Value(
            "18.fit",
            "reml_fit",
            marks=3,
            section="ch22-reml",
            answer=_best_power,
            rtol=1e-4,
            mistakes=[
                Mistake(
                    "divided-by-n",
                    "You divided by the number of wells. There are only n − p contrasts, since the plane "
                    "has used up three.",
                    lambda right, heads: right * [1, 1 - 3 / len(heads)],
                ),
                Mistake(
                    "slope-first",
                    "The two numbers are the wrong way round: the exponent comes first.",
                    lambda right: right[::-1],
                ),
                Mistake(
                    "wrong-exponent",
                    "Your c is the best for your θ, but another θ is more likely. Compare the likelihoods "
                    "with each θ's own c in Γ, and keep the greatest.",
                    when=_only_the_exponent_wrong,
                ),
            ],
        ),
    ],
)
