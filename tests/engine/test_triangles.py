import math
from collections import Counter

import numpy as np
import pytest

from samewise.engine.core.pairs import pair_of
from samewise.engine.paper.strategies.maxexp import maxexp
from samewise.engine.paper.triangles import _most_with_one_answer, expected_costs
from tests.engine import dense
from tests.engine.dense import Case

# The paper's table: three similarities, and the expected cost at β = 1, ∞ and 0.
TABLE = [
    ((1, 1, -1), (1.18, 1, 1.6)),
    ((0.8, 0.5, -0.5), (0.77, 0.5, 0.98)),
    ((-0.8, 0.5, 0.5), (0.74, 0.5, 0.92)),
    ((1, 1, -0.1), (0.71, 0.1, 1.24)),
    ((-1, 1, 0.1), (0.69, 0.1, 1.06)),
    ((1, 1, 1), (0.66, 0, 1.8)),
    ((0.1, 0.1, -0.1), (0.15, 0.1, 0.16)),
]


def expected_cost(similarities, beta):
    values, out = np.array(similarities, float), np.empty(1)
    expected_costs(values[0], values[1:2], values[2:], float(beta), out)
    return out[0]


@pytest.mark.parametrize(("similarities", "costs"), TABLE)
def test_the_expected_costs_are_those_of_the_papers_table(similarities, costs):
    found = [expected_cost(similarities, beta) for beta in (1, math.inf, 0)]
    assert found == pytest.approx(costs, abs=0.01)


@pytest.mark.parametrize("beta", [0, 0.1, 1, 7, 300, 1e9, 1e300])
def test_the_expected_cost_follows_its_definition_at_any_beta(beta):
    for similarities in np.random.default_rng(0).uniform(-1, 1, (200, 3)):
        assert expected_cost(similarities, beta) == pytest.approx(
            dense.expected_cost(similarities, beta), abs=1e-11
        )


def informativeness(sigma, beta):
    """Algorithm 3 over all bad triangles."""
    scores = {}
    for pairs, similarities in dense.bad_triangles(sigma):
        weakest = pairs[np.argmin(np.abs(similarities))]
        scores[weakest] = max(scores.get(weakest, 0), dense.expected_cost(similarities, beta))
    return scores


def without_ties(seed):
    case = Case(seed, items=14, answers=0)
    case.tell(np.arange(91), case.rng.uniform(-1, 1, 91))
    return case


@pytest.mark.parametrize("beta", [0.0, 1.0, 50.0])
@pytest.mark.parametrize("count", [1, 10, 91])
def test_maxexp_ranks_pairs_as_a_scan_of_all_triangles_does(beta, count):
    case = without_ties(count)
    scores = informativeness(case.sigma, beta)
    chosen = maxexp(case.view(beta=beta), count)[: len(scores)]
    assert [scores[pair] for pair in chosen] == pytest.approx(sorted(scores.values(), reverse=True)[:count])


@pytest.mark.parametrize("third_items", [None, 5])
def test_on_sparse_answers_maxexp_starts_with_a_weakest_pair_of_the_worst_triangle(third_items):
    for seed in range(15):
        case = Case(seed, items=16, answers=25)
        pairs, values = max(
            dense.bad_triangles(case.sigma), key=lambda found: dense.expected_cost(found[1], 1)
        )
        weakest = np.array(pairs)[np.isclose(np.abs(values), np.abs(values).min())]
        assert maxexp(case.view(third_items=third_items), 1)[0] in weakest


def test_a_single_answer_against_the_start_leads_to_all_its_triangles_with_equal_chance():
    case = Case(0, items=6, answers=0, groups=1)
    case.tell(np.array([pair_of(0, 1)]), np.array([-0.5]))
    drawn = Counter(maxexp(case.view(), 1)[0] for _ in range(400))
    assert set(drawn) == {pair_of(end, third) for end in (0, 1) for third in range(2, 6)}
    assert min(drawn.values()) > 25


def test_epsilon_is_the_share_of_a_batch_that_is_drawn_at_random():
    case = Case(0, items=300, answers=600)
    top = set(maxexp(case.view(), 300))
    shares = [np.isin(maxexp(case.view(epsilon=0.3), 50), list(top)).mean() for _ in range(20)]
    assert np.mean(shares) == pytest.approx(0.7, abs=0.06)


def test_with_frequency_exploration_epsilon_swaps_the_whole_batch():
    case = Case(0, items=20, answers=150)
    fresh = [
        (case.evidence.counts_of(maxexp(case.view(epsilon=epsilon, exploration="frequency"), 30)) == 0).all()
        for epsilon in (0, 1)
    ]
    assert fresh == [False, True]


@pytest.mark.parametrize("beta", [0.0, 1.0, 30.0, 1e4])
@pytest.mark.parametrize("weight", [0.001, 0.1, 1.0])
def test_a_triangle_with_one_answer_scores_below_its_bound(weight, beta):
    for value in np.random.default_rng(0).uniform(-1, 1, 200):
        cost = dense.expected_cost((weight, value, -np.sign(value) * weight), beta)
        assert cost <= _most_with_one_answer(weight, beta)


@pytest.mark.parametrize("beta", [1.0, math.inf])
@pytest.mark.parametrize("lowest_score", [0.2, 0.3, 0.5, 9.0])
def test_the_last_rounds_bar_does_not_change_the_choice(lowest_score, beta):
    fresh, primed = (Case(0, items=60, answers=900).view(beta=beta) for _ in range(2))
    primed.memory.lowest_score = lowest_score
    assert maxexp(primed, 30).tolist() == maxexp(fresh, 30).tolist()
