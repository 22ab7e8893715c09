import numpy as np
import pytest

from samewise.engine.graph import graph_of
from samewise.engine.local_search import local_search
from tests.engine.dense import Case, objective, partitions


@pytest.mark.parametrize("groups", [1, 3, 30])
@pytest.mark.parametrize("answers", [0, 20, 600])
def test_the_search_ends_where_no_single_move_helps(groups, answers):
    for seed in range(5):
        case = Case(seed, items=30, answers=answers, groups=groups)
        labels, found = case.search()
        sigma = case.sigma
        assert found == pytest.approx(objective(sigma, labels))
        for item in range(30):
            for cluster in range(labels.max() + 2):
                moved = np.where(np.arange(30) == item, cluster, labels)
                assert objective(sigma, moved) <= found + 1e-8


@pytest.mark.parametrize("seed", range(20))
def test_restarts_find_the_optimum_of_a_small_case(seed):
    case = Case(seed, items=7, answers=25)
    sigma = case.sigma
    optimum = max(objective(sigma, labels) for labels in partitions(7))
    assert max(case.search().objective for _ in range(30)) == pytest.approx(optimum)


def test_the_search_never_makes_its_start_worse():
    case = Case(0, items=40, answers=400)
    for clusters in (1, 5, 40):
        labels = case.rng.integers(clusters, size=40)
        assert case.search(labels).objective >= objective(case.sigma, labels)


@pytest.mark.parametrize(("weight", "clusters"), [(1.0, 1), (-1.0, 9)])
@pytest.mark.parametrize("start", [np.zeros(9, int), np.arange(9)])
def test_the_number_of_clusters_is_free(weight, clusters, start):
    left, right = np.triu_indices(9, 1)
    graph = graph_of(9, left, right, np.full(len(left), weight))
    assert len(set(local_search(graph, start, np.random.default_rng(0)).labels)) == clusters


def test_on_a_plain_graph_repeated_edges_add_up_and_missing_ones_weigh_nothing():
    graph = graph_of(5, np.array([0, 0, 2, 2]), np.array([1, 1, 3, 3]), np.array([2.0, -1, 1, -2]))
    labels, found = local_search(graph, np.arange(5), np.random.default_rng(0))
    assert labels[0] == labels[1]
    assert len(set(labels)) == 4
    assert found == 1
