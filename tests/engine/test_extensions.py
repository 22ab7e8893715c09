"""The paper's theorem and propositions, its baselines, and the extensions of Appendix B.2."""

import math
from collections import Counter

import numpy as np
import pytest

from samewise.engine import registry
from samewise.engine.core.pairs import items_of
from samewise.engine.paper.strategies.maxexp_info import informativeness
from samewise.engine.paper.triangles import expected_costs
from tests.engine import dense
from tests.engine.dense import Case

RANDOM_TRIANGLES = np.random.default_rng(0).uniform(-1, 1, (300, 3))
# Two positive pairs and then a negative one.
BAD_TRIANGLES = np.abs(RANDOM_TRIANGLES) * [1, 1, -1]


def choose(strategy, case, count, **options):
    return registry.load_paper_strategy(strategy)(case.view(**options), count)


def cost_at(beta, similarities):
    out = np.empty(1)
    expected_costs(similarities[0], similarities[1:2], similarities[2:], float(beta), out)
    return out[0]


def test_theorem_1_only_bad_triangles_cost_anything_and_that_is_their_weakest_pair():
    for similarities in RANDOM_TRIANGLES:
        weakest = np.abs(similarities).min() if (similarities < 0).sum() == 1 else 0
        assert dense.triangle_costs(similarities).sum(axis=1).min() == weakest
        assert cost_at(math.inf, similarities) == pytest.approx(weakest, abs=1e-12)


def test_proposition_1_spells_out_the_expected_cost():
    for similarities in BAD_TRIANGLES:
        a, b, c = np.abs(similarities)
        costs = np.array([c, a + b + c, a, b, a + b])
        assert cost_at(2, similarities) == pytest.approx(np.average(costs, weights=np.exp(-2 * costs)))


def test_proposition_2_gives_the_limits_and_the_cost_falls_between_them():
    for similarities in BAD_TRIANGLES:
        a, b, c = np.abs(similarities)
        costs = [cost_at(beta, similarities) for beta in (0, 0.5, 5, 1e12)]
        assert (costs[0], costs[-1]) == pytest.approx((0.6 * (a + b + 2 / 3 * c), min(a, b, c)))
        assert costs == sorted(costs, reverse=True)


@pytest.mark.parametrize("seed", range(10))
def test_maxmin_asks_about_the_pair_of_theorem_1_as_maxexp_does_at_infinite_beta(seed):
    case = Case(seed, answers=200)
    best = max(np.abs(similarities).min() for _, similarities in dense.bad_triangles(case.sigma))
    for pairs in (choose("maxmin", case, 1), choose("maxexp", case, 1, beta=math.inf)):
        assert abs(case.sigma[items_of(pairs)][0]) == pytest.approx(best)


@pytest.mark.parametrize("count", [1, 20, 60])
def test_uncertainty_and_frequency_take_the_lowest_of_their_measure(count):
    case = Case(0)
    measures = {
        "uncertainty": lambda pairs: np.abs(case.similarity.of(pairs)),
        "frequency": case.evidence.counts_of,
    }
    for strategy, measure in measures.items():
        assert measure(choose(strategy, case, count)) == pytest.approx(
            np.sort(measure(np.arange(66)))[:count]
        )


def test_with_xi_zero_no_triangle_is_searched():
    case = Case(0, items=40, answers=200)
    firsts = [{choose("maxexp", case, 1, xi=xi)[0] for _ in range(20)} for xi in (1, 0)]
    assert len(firsts[0]) == 1
    assert len(firsts[1]) > 15


def softmax(values, beta):
    weights = np.exp(beta * (values - values.max(axis=-1, keepdims=True)))
    return weights / weights.sum(axis=-1, keepdims=True)


@pytest.mark.parametrize(
    ("strategy", "chances"),
    [
        ("maxexp_sample", lambda clusterings, costs: clusterings @ softmax(costs, 4)),
        ("maxexp_edge", lambda clusterings, costs: softmax(clusterings @ costs, 1e9)),
        ("maxexp_edge_sample", lambda clusterings, costs: softmax(clusterings @ costs, 4)),
    ],
)
def test_an_extension_picks_a_triangles_pair_with_the_chances_of_the_appendix(strategy, chances):
    case = Case(0, items=3, answers=0, groups=1)
    case.tell(np.repeat([0, 1, 2], 9), np.repeat([1.0, 0.5, -0.6], 9))
    similarities = case.similarity.of(np.arange(3))
    expected = chances(dense.clustering_chances(similarities, 4), dense.triangle_costs(similarities))
    view, pick = case.view(beta=4.0), registry.load_paper_strategy(strategy)
    drawn = Counter(pick(view, 1)[0] for _ in range(600))
    assert [drawn[pair] / 600 for pair in range(3)] == pytest.approx(expected, abs=0.055)


@pytest.mark.parametrize("beta", [0.0, 1.0, 1e4])
@pytest.mark.parametrize("answers", [8, 80])
def test_informativeness_averages_over_all_of_a_pairs_triangles(beta, answers):
    case = Case(1, items=9, answers=answers)
    sigma, expected = case.sigma, []
    for u, v in zip(*items_of(np.arange(36)), strict=True):
        triangles = [(sigma[u, v], sigma[u, w], sigma[v, w]) for w in set(range(9)) - {u, v}]
        own = [dense.clustering_chances(t, beta) @ dense.triangle_costs(t)[:, 0] for t in triangles]
        expected.append(softmax(np.array([dense.expected_cost(t, beta) for t in triangles]), beta) @ own)
    assert informativeness(case.view(beta=beta), np.arange(36)) == pytest.approx(expected, abs=1e-9)
