"""Wrong merges and wrong splits heal."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from samewise import ActiveClustering, Answer
from tests.run.projects import groups_of, ids, planted, play


def told(count, answers):
    run = ActiveClustering(ids(count), seed=0)
    run.tell_many(Answer(str(left), str(right), value) for left, right, value in answers)
    return run


def within(count, clusters):
    return [(a, b, 1) for first in range(clusters) for a, b in combinations(range(first, count, clusters), 2)]


@pytest.mark.parametrize("count", [6, 10, 60])
def test_one_wrong_same_does_not_fuse_two_supported_clusters(count):
    assert groups_of(told(count, [*within(count, 2), (0, 1, 1)])) == planted(count, 2)


def test_a_few_answers_keep_apart_large_clusters_whose_pairs_someone_chose():
    between = [(0, 1, 1), (2, 3, 1), *((n, n + 1, -1) for n in range(4, 16, 2))]
    run = told(80, within(80, 2) + between)
    for _ in range(3):
        run.clusters()
        run.tell("0", "2", 1)
    assert groups_of(run) == planted(80, 2)
    assert min(run.confidence().values()) > 0.9


def test_a_chain_of_same_is_one_cluster():
    assert groups_of(told(8, [(a, b, 1) for a, b in pairwise(range(8))])) == planted(8, 1)


def test_a_wrong_merge_heals():
    run = told(40, [*within(40, 4), (0, 1, 1), (4, 5, 1)])
    assert run.clusters()["0"] == run.clusters()["1"]
    play(run, 4, batch=5)
    assert groups_of(run) == planted(40, 4)


def test_a_wrong_split_heals():
    run = told(40, [*within(40, 4), (0, 2, -1)])
    assert run.clusters()["0"] != run.clusters()["2"]
    play(run, 2, batch=5)
    assert groups_of(run) == planted(40, 2)


def test_a_cluster_that_noise_sorted_in_two_is_joined_in_fewer_answers_than_split_it():
    """Every fourth member of the even cluster heard a wrong "different" from the rest of it."""
    rng = np.random.default_rng(0)
    strays, odd = np.arange(0, 400, 8), np.arange(1, 400, 2)
    rest = np.setdiff1d(np.arange(0, 400, 2), strays)
    answers = [(item, rng.choice(rest), -1) for item in strays]
    for group, other in ((strays, odd), (rest, odd), (odd, rest)):
        for item in group:
            partners = rng.choice(group[group != item], 7, replace=False)
            answers += [(item, partner, -1 if rng.random() < 0.2 else 1) for partner in partners]
            answers.append((item, rng.choice(other), 1 if rng.random() < 0.2 else -1))
    run = told(400, answers)

    def joined():
        labels = run.labels()
        return np.bincount(labels[strays]).argmax() == np.bincount(labels[rest]).argmax()

    assert not joined()
    asked = [(int(a.left), int(a.right)) for a in play(run, 2, batch=5, wrong=0.2, until=joined)]
    assert joined()
    assert sum({a in strays, b in strays} == {True, False} and a % 2 == b % 2 for a, b in asked) < len(strays)
    assert run.labels()[1] != run.labels()[0]
