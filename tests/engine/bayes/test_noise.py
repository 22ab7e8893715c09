"""The noise is learnt, for the pool and for each annotator."""

import numpy as np
import pytest

from samewise import ActiveClustering
from samewise.engine.bayes.likelihood.hard_items import credit_for
from samewise.engine.bayes.search.graph import Edges
from tests.run.projects import groups_of, ids, planted, truth


def test_missed_and_invented_matches_are_learnt_apart():
    rng, run = np.random.default_rng(0), ActiveClustering(ids(150), seed=0)
    for _ in range(50):
        for query in run.ask(60):
            value = truth(query.left, query.right, 4)
            run.tell(
                query.left, query.right, -value if rng.random() < (0.25 if value > 0 else 0.04) else value
            )
    rates = run.oracles()["default"]
    assert rates.missed[1] == pytest.approx(0.25, abs=0.04)
    assert rates.invented[1] == pytest.approx(0.04, abs=0.02)
    assert rates.missed[0] < rates.missed[1] < rates.missed[2]


def test_bad_annotators_do_no_harm_and_are_reported():
    rng, run = np.random.default_rng(0), ActiveClustering(ids(120), seed=0, target=0.999)
    habits = {f"good {n}": lambda value: -value if rng.random() < 0.05 else value for n in range(6)}
    habits |= {"random": lambda _: rng.choice([-1, 1]), "same": lambda _: 1, "inverted": lambda value: -value}
    while not run.done:
        for query in run.ask(40):
            name = str(rng.choice(list(habits)))
            run.tell(query.left, query.right, habits[name](truth(query.left, query.right, 4)), annotator=name)
    assert groups_of(run) == planted(120, 4)
    rates = {name: (found.missed[1], found.invented[1]) for name, found in run.annotators().items()}
    assert rates.pop("random") == pytest.approx((0.5, 0.5), abs=0.2)
    assert rates.pop("same") == pytest.approx((0, 1), abs=0.1)
    assert rates.pop("inverted") == pytest.approx((1, 1), abs=0.1)
    assert np.max(list(rates.values())) < 0.2


def test_an_annotator_who_repeats_an_answer_has_one_voice():
    run = ActiveClustering(ids(2), seed=0)
    for _ in range(10):
        run.tell("0", "1", 1, annotator="insistent")
    for name in ("second", "third"):
        run.tell("0", "1", -1, annotator=name)
    assert groups_of(run) == planted(2, 2)


@pytest.mark.parametrize(("hard_share", "uneven"), [(0, False), (0.2, True)])
def test_misses_that_gather_on_some_items_lower_the_credit(hard_share, uneven):
    rng = np.random.default_rng(0)
    left, right = rng.integers(0, 100, 1500), rng.integers(100, 200, 1500)
    hard = rng.random(200) < hard_share
    missed = rng.random(1500) < np.where(hard[left] | hard[right], 0.6, 0.15)
    edges = Edges(left, right, np.where(missed, -2.0, 2.0), *np.zeros((3, 1500), bool))
    credit = credit_for(edges, np.full(1500, 20.0), 200)
    assert credit < 0.7 if uneven else credit == 1


def test_a_crowds_votes_on_someones_candidate_pairs_are_not_taken_for_misses():
    """Of 600 items, 60 have a twin. Three people voted on those pairs and on 1,200 that differ."""
    rng, run = np.random.default_rng(0), ActiveClustering(ids(600), seed=0)
    twins = [(n, n + 1) for n in range(0, 120, 2)]
    others = [pair for pair in rng.integers(600, size=(1200, 2)) if pair[0] // 2 != pair[1] // 2]
    for pairs, same in ((twins, 0.9), (others, 0.02)):
        for left, right in pairs * 3:
            run.tell(str(left), str(right), 1 if rng.random() < same else -1)
    assert run.oracles()["default"].missed[1] < 0.25
    found = [group for group in groups_of(run) if len(group) > 1]
    assert sum(frozenset(map(str, pair)) in found for pair in twins) > 0.9 * max(len(found), len(twins))
