from functools import partial

import pytest

from samewise import ActiveClustering
from tests.run.projects import all_answers, groups_of, ids, pairs_in, planted, truth

new_run = partial(ActiveClustering, strategy="maxexp", seed=0)
GOLD = [(item, "39", truth(item, "39", 3) > 0) for item in ids(30)]
GOLD_PAIRS = {frozenset(row[:2]) for row in GOLD}


def always_same(count):
    return [answer._replace(value=1) for answer in all_answers(count, 3, "spam")]


def test_a_discarded_annotator_stays_paid_and_counts_for_nothing_until_restored():
    run = new_run(ids(9))
    run.tell_many(all_answers(9, 3, "ann") + always_same(9))
    run.undo(36)
    run.discard("spam")
    run.tell_many(always_same(9) * 3)
    assert (groups_of(run), run.status().answers, run.spent) == (planted(9, 3), 36, 179)
    assert list(run.annotators()) == ["ann"]
    run.restore("spam")
    assert (len(groups_of(run)), run.status().answers) == (1, 179)


def test_error_rates_are_counted_against_the_clusters_within_intervals():
    run = new_run(ids(9))
    run.tell_many(all_answers(9, 3, "ann") * 3 + always_same(9))
    answers, missed, invented = run.annotators()["spam"]
    assert answers == 36
    # Wilson intervals for 0 of 9 and 27 of 27.
    assert missed == pytest.approx((0, 0, 0.299), abs=1e-3)
    assert invented == pytest.approx((0.875, 1, 1), abs=1e-3)
    assert run.oracles()["default"].invented[1] == 0.25


def test_gold_overrules_the_clusters_in_a_report_also_when_it_is_set_later():
    run = new_run(["a", "b"])
    run.tell("a", "b", 1, annotator="ann")
    assert run.annotators()["ann"].missed[1] == 0
    run.configure(gold=[("b", "a", False)])
    assert run.annotators()["ann"].invented[1] == 1


def test_gold_pairs_make_up_their_share_of_a_full_batch():
    pairs = pairs_in(new_run(ids(200), gold=GOLD, gold_share=0.2).ask(100))
    assert len(set(pairs)) == 100
    assert 10 <= len(GOLD_PAIRS & set(pairs)) <= 30


def test_each_annotator_meets_each_gold_pair_once_whatever_tau_is():
    run = new_run(ids(200), gold=GOLD, gold_share=0.5, tau=1)
    for annotator in ("ann", "bo"):
        met = []
        for _ in range(6):
            queries = run.ask(40, annotator=annotator)
            run.tell_many((left, right, 1, annotator) for left, right, *_ in queries)
            met += [pair for pair in pairs_in(queries) if pair in GOLD_PAIRS]
        assert len(met) == len(set(met)) == len(GOLD)
    assert not GOLD_PAIRS & set(pairs_in(run.ask(40)))
