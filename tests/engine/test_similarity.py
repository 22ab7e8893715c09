from collections import Counter

import numpy as np
import pytest

from samewise.engine.core.pairs import items_of, pair_count, pair_of, pairs_of
from samewise.engine.paper.similarity import Violations
from tests.engine.dense import Case, violations


def test_pair_numbers_have_no_gaps_and_translate_back_at_any_size():
    assert sorted(pair_of(u, v) for u in range(20) for v in range(u)) == list(range(pair_count(20)))
    high = np.random.default_rng(0).integers(2, 30_000_000, 10_000)
    for low in (high * 0, high // 2, high - 1):
        assert np.array_equal(items_of(pairs_of(high, low)), (low, high))


def test_similarity_is_the_running_mean_that_starts_from_sigma_zero():
    case = Case(0, items=15, answers=10)
    pairs = np.arange(pair_count(15))
    for _ in range(20):
        case.tell(case.rng.choice(pairs, 9), case.rng.uniform(-1, 1, 9))
        assert case.similarity.of(pairs) == pytest.approx(case.sigma[items_of(pairs)])


def test_the_graph_follows_the_means_as_its_lists_grow_and_move():
    case = Case(1, items=15, answers=2)
    for _ in range(40):
        case.tell(case.rng.integers(pair_count(15), size=5), case.rng.uniform(-1, 1, 5))
    graph, group = case.similarity.graph, case.similarity.start.group
    rebuilt = np.where(group[:, None] == group, 0.1, -0.1) * (1 - np.eye(15))
    for item in range(15):
        edges = slice(graph.begin[item], graph.end[item])
        np.add.at(rebuilt[item], graph.neighbour[edges], graph.weight[edges])
    assert rebuilt == pytest.approx(case.sigma)


def test_answers_taken_out_of_force_leave_no_trace_in_the_means():
    case = Case(2)
    pairs, before = np.arange(pair_count(12)), case.sigma
    case.tell(case.rng.choice(pairs, 50), case.rng.uniform(-1, 1, 50))
    for _ in range(2):
        case.evidence.set_in_force(np.arange(60, 110), False)
    case.similarity.update()
    assert case.similarity.of(pairs) == pytest.approx(before[items_of(pairs)])


@pytest.mark.parametrize("answers", [0, 40, 2000])
@pytest.mark.parametrize("clusters", [1, 4, 20])
def test_violated_pairs_are_counted_and_sampled_without_being_listed(answers, clusters):
    case = Case(3, items=20, answers=answers)
    labels = case.rng.integers(clusters, size=20)
    expected = violations(case.sigma, labels)
    found = Violations(case.similarity, case.evidence, labels)
    assert found.count == len(expected)
    assert sorted(found.sample(1000, case.rng)) == sorted(expected)


def test_every_violated_pair_is_equally_likely_to_be_sampled():
    case = Case(4)
    found = Violations(case.similarity, case.evidence, case.rng.integers(3, size=12))
    drawn = Counter(pair for _ in range(1000) for pair in found.sample(5, case.rng).tolist())
    assert len(drawn) == found.count
    assert list(drawn.values()) == pytest.approx([5000 / found.count] * found.count, rel=0.3)
