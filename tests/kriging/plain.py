"""Kriging as a textbook writes it, one target at a time, for the engine to be compared with."""

import numpy as np


def survey(dimension=2, count=30, seed=0):
    rng = np.random.default_rng(seed)
    return rng.uniform(0, 10, (count, dimension)), rng.normal(5, 1, count), rng.uniform(0, 10, (7, dimension))


def bordered(gamma, drift, gamma_0, drift_0, own=0.0):
    """Weights, multipliers and variance."""
    matrix = np.block([[gamma, drift], [drift.T, np.zeros((drift.shape[1],) * 2)]])
    right = np.append(gamma_0, drift_0)
    solution = np.linalg.solve(matrix, right)
    return solution[: len(gamma)], solution[len(gamma) :], solution @ right - own


def quadratic_terms(points):
    x, y = np.transpose(points)
    return np.column_stack([x**0, x, y, x * x, x * y, y * y])


def nearest(sites, target, count):
    return np.argsort(np.linalg.norm(sites - target, axis=1))[:count]
