import numpy as np
import pytest

from samewise.engine.core.arrays import same_partition
from samewise.engine.core.local_search import LocalSearch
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
    case = Case(0, items=9, answers=0)
    case.tell(np.arange(36), np.full(36, weight))
    assert len(set(case.search(start).labels)) == clusters


@pytest.mark.parametrize("groups", [1, 3, 40])
@pytest.mark.parametrize("batch", [1, 6])
def test_looking_only_at_disturbed_items_still_ends_where_no_move_helps(groups, batch):
    case = Case(groups, items=40, answers=0, groups=groups)
    search = LocalSearch(case.similarity.start, np.arange(40))
    for seed in range(250):
        search.disturb(case.tell(case.rng.integers(780, size=batch), case.rng.uniform(-1, 1, batch)))
        search.settle(case.similarity.graph, seed)
        scores = case.sigma @ np.eye(41)[search.labels]
        assert (scores.max(axis=1) <= scores[np.arange(40), search.labels] + 1e-8).all()


@pytest.mark.parametrize(
    ("other", "same"),
    [([1, 1, 2, 0], True), ([0, 0, 1, 1], False), ([0, 1, 2, 3], False), ([0, 1, 1, 2], False)],
)
def test_clusterings_are_the_same_if_only_their_numbers_differ(other, same):
    assert same_partition(np.array([0, 0, 1, 2]), np.array(other)) is same
