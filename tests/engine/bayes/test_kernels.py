"""The kernels against slow, obvious versions."""

from itertools import combinations

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from samewise.engine.bayes.likelihood.information import GRID, information, information_tables
from samewise.engine.bayes.likelihood.noise import Channel
from samewise.engine.bayes.search.bridges import lone_bridges
from samewise.engine.bayes.search.graph import Edges, graph_of
from samewise.engine.bayes.search.groups import groups_of, placements_of
from samewise.engine.bayes.search.linkage import Linkage
from samewise.engine.bayes.search.merging import agglomerate
from samewise.engine.bayes.search.regrouping import regroup

COUNT = 24
seeds = pytest.mark.parametrize("seed", range(8))


def random_edges(seed, count):
    rng = np.random.default_rng(seed)
    left, right = rng.permutation(list(combinations(range(COUNT), 2)))[:count].T.copy()
    weight = np.where(left % 3 == right % 3, 1, -1) + rng.normal(size=count)
    return Edges(left, right, weight, np.ones(count, bool), *np.zeros((2, count), bool))


def weight_between(edges, one, other):
    return sum(
        w for a, b, w in zip(*edges[:3], strict=True) if (one[a] and other[b]) or (one[b] and other[a])
    )


@seeds
def test_merging_ends_where_no_two_clusters_gain_from_it(seed):
    edges = random_edges(seed, 100)
    labels = agglomerate(graph_of(COUNT, edges, None), Linkage(), np.zeros(COUNT, np.int64)).labels
    assert 1 < len(set(labels)) < COUNT
    for one, other in combinations(set(labels), 2):
        assert weight_between(edges, labels == one, labels == other) <= 0


@seeds
def test_regrouping_ends_where_no_item_gains_from_a_move(seed):
    edges, labels = random_edges(seed, 150), np.zeros(COUNT, np.int64)
    for _ in range(3):
        labels = regroup(graph_of(COUNT, edges, None), Linkage(), labels, edges.confirmed).labels
    for item in np.eye(COUNT, dtype=bool):
        pulls = {label: weight_between(edges, item, labels == label) for label in set(labels)}
        assert pulls[labels[item][0]] == pytest.approx(max(0, *pulls.values()))


@seeds
def test_each_placement_holds_the_answers_between_its_group_and_cluster(seed):
    edges = random_edges(seed, 70)
    graph = graph_of(COUNT, edges, None)
    groups = groups_of(regroup(graph, Linkage(), np.arange(COUNT), edges.confirmed), np.ones(COUNT))
    placements = placements_of(graph, groups)
    found = np.bincount(placements.rows, edges.weight[placements.arcs // 2], len(placements.group))
    assert len(found) > COUNT
    for group, cluster, weight in zip(placements.group, placements.cluster, found, strict=True):
        inside = np.isin(np.arange(COUNT), groups.order[groups.first[group] :][: groups.size[group]])
        assert weight == pytest.approx(weight_between(edges, inside, (groups.labels == cluster) & ~inside))


def test_lone_bridges_are_those_whose_removal_parts_two_groups_with_cycles():
    def parts(edges, kept):
        graph = coo_array((np.ones(kept.sum()), (edges.left[kept], edges.right[kept])), (COUNT, COUNT))
        return connected_components(graph, directed=False)[1]

    seen = 0
    for seed in range(150):
        edges = random_edges(seed, 28)._replace(weight=np.ones(28), confirmed=np.zeros(28, bool))
        without = [parts(edges, np.arange(28) != edge) for edge in range(28)]
        bridge = np.array([p[a] != p[b] for p, a, b in zip(without, edges.left, edges.right, strict=True)])
        block = parts(edges, ~bridge)
        holds = np.bincount(block)[block] > 2
        expected = np.flatnonzero(bridge & holds[edges.left] & holds[edges.right])
        graph = graph_of(COUNT, edges, None)
        marked = lone_bridges(graph, np.zeros(COUNT, np.int64), edges.confirmed)
        assert set(graph.arc[marked] // 2) == set(expected)
        seen += len(expected)
    assert seen


def test_information_is_that_of_a_binary_symmetric_channel():
    def entropy(p):
        return -p * np.log(p) - (1 - p) * np.log(1 - p)

    table = information_tables(Channel(np.array([[0.1, 0.9]]), np.array([[0.9, 0.1]])))[0]
    assert len(table) == len(GRID)
    for same in (0.02, 0.3, 0.5, 0.9):
        expected = entropy(0.9 * same + 0.1 * (1 - same)) - entropy(0.1)
        assert information(table, np.log(same / (1 - same))) == pytest.approx(expected, rel=0.01)
