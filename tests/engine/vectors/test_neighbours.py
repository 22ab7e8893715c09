"""The search for neighbours, against all distances."""

import tracemalloc

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from samewise.engine.core.method import no_progress
from samewise.engine.priors.vectors import neighbours


def nearest(vectors, count=5, progress=no_progress):
    return neighbours.nearest(neighbours.points_of(vectors), count, np.random.default_rng(0), progress)


def distances(vectors):
    return cdist(vectors, vectors) + np.diag(np.full(len(vectors), np.inf))


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e300, 0), (1e-300, 0), (1, 1e9)])
def test_neighbours_are_exact_in_any_units(scale, offset):
    vectors = np.random.default_rng(0).normal(size=(200, 6))
    assert (nearest(vectors * scale + offset) == np.argsort(distances(vectors))[:, :5]).all()


def test_constant_columns_change_nothing():
    vectors = np.random.default_rng(0).normal(size=(200, 6))
    padded = np.column_stack([vectors, np.zeros(200), np.full(200, 1e30), np.full(200, 7e29)])
    assert (nearest(padded) == nearest(vectors)).all()


def test_copies_come_first_and_nobody_is_listed_twice():
    rng = np.random.default_rng(0)
    vectors = np.repeat(rng.normal(size=(5, 3)), [1, 2, 3, 6, 40], axis=0)
    found, between = nearest(vectors), distances(vectors)
    assert (np.take_along_axis(between, found, 1) == np.sort(between)[:, :5]).all()
    assert all(len(set(row)) == 5 for row in found)
    assert len(set(found[-40:].ravel())) > 30


def test_a_large_search_finds_the_neighbours_in_little_memory_and_reports_progress():
    rng, shares = np.random.default_rng(0), []
    vectors = rng.normal(size=(13_000, 4))
    tracemalloc.start()
    found = nearest(vectors, progress=lambda _, share: shares.append(share))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    exact = np.argsort(cdist(vectors[:200], vectors))[:, 1:6]
    assert (found[:200] == exact).mean() > 0.99
    assert peak < len(vectors) ** 2
    assert shares == sorted(shares)
    assert (len(shares) > 10, shares[-1]) == (True, 1)
