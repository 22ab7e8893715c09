"""What every strategy must do."""

from collections import Counter
from functools import partial

import pytest

from samewise import ActiveClustering
from samewise.engine.registry import strategy_names
from tests.library.projects import all_answers, groups_of, ids, pairs_in, planted, play


@pytest.fixture(params=strategy_names())
def new_run(request):
    return partial(ActiveClustering, strategy=request.param, seed=0)


def test_a_batch_is_full_and_holds_distinct_pairs_that_are_not_out(new_run):
    run = new_run(ids(15))
    play(run, 3, wrong=0.2, rounds=3)
    batches = [run.ask(40) for _ in range(4)]
    assert [len(batch) for batch in batches] == [40, 40, 25, 0]
    pairs = [pair for batch in batches for pair in pairs_in(batch)]
    assert len(set(pairs)) == 105
    assert {len(pair) for pair in pairs} == {2}


def test_tau_caps_the_questions_on_each_pair_and_then_the_run_is_done(new_run):
    run = new_run(ids(8), tau=2)
    answers = play(run, 3, batch=5, wrong=0.2, rounds=15, until=lambda: False)
    assert Counter(Counter(pairs_in(answers)).values()) == {2: 28}
    assert run.done


def test_the_seed_decides_the_questions_and_the_clusters(new_run):
    runs = [new_run(ids(30), seed=seed) for seed in (1, 1, 2)]
    first, again, other = (play(run, 3, wrong=0.1, rounds=8) for run in runs)
    assert first == again != other
    assert runs[0].clusters() == runs[1].clusters()


def test_a_planted_clustering_is_recovered_from_noisy_answers(new_run):
    run = new_run(ids(32))
    answers = play(run, 4, batch=30, wrong=0.05, rounds=50, until=lambda: groups_of(run) == planted(32, 4))
    assert len(answers) < 1500


@pytest.mark.parametrize(("count", "clusters"), [(0, 1), (1, 1), (2, 1), (2, 2), (9, 1), (9, 9)])
def test_tiny_and_degenerate_projects_end_with_a_reason(new_run, count, clusters):
    run = new_run(ids(count))
    play(run, clusters)
    assert run.status().stop_reason is not None
    assert groups_of(run) == planted(count, clusters)
    assert list(run.confidence()) == ids(count)


def test_a_budget_below_one_batch_is_spent_exactly(new_run):
    run = new_run(ids(30), budget=7)
    assert len(play(run, 3, batch=100)) == 7
    assert (run.spent, run.stop_reason, run.ask(5)) == (7, "budget", [])


def test_confidence_is_high_only_where_answers_support_it(new_run):
    run = new_run(ids(19))
    run.tell_many(all_answers(18, 3))
    *answered, unasked = run.confidence().values()
    assert 0 <= unasked < 0.7 < 0.95 < min(answered) <= max(answered) <= 1


def test_an_annotator_gets_new_pairs_while_there_are_any_and_never_one_to_avoid(new_run):
    run = new_run(ids(5))
    *answered, skipped, fresh = all_answers(5, 2, "ann")
    run.tell_many(answered)
    ask = partial(run.ask, 10, annotator="ann", avoid=[skipped[:2]])
    assert pairs_in(ask()) == pairs_in([fresh])
    assert set(pairs_in(ask())) == set(pairs_in(answered))
