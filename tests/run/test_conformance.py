"""What every strategy must do."""

import pickle
from collections import Counter
from functools import partial

import pytest

from samewise import ActiveClustering, Answer
from samewise.engine.registry import BUILT_IN_STRATEGIES
from tests.run.projects import all_answers, groups_of, ids, pairs_in, planted, play


@pytest.fixture(params=BUILT_IN_STRATEGIES)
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


def test_a_pickled_run_goes_on_as_the_original_does(new_run):
    run = new_run([{"id": item, "name": f"name {item}"} for item in ids(20)], cost_field="name")
    play(run, 3, wrong=0.1, rounds=2)
    copy = pickle.loads(pickle.dumps(run))
    assert play(copy, 3, rounds=2) == play(run, 3, rounds=2)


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


def test_corrections_hold_against_all_answers_until_they_are_undone(new_run):
    run = new_run(ids(20))
    run.tell_many(all_answers(20, 4))
    fix = run.corrections
    numbers = [fix.merge("0", "1"), fix.move("2", to="3"), fix.take_out("6")]
    run.tell_many(all_answers(20, 4))
    expected = [{0, 4, 8, 12, 16, 1, 5, 9, 13, 17}, {10, 14, 18}, {2, 3, 7, 11, 15, 19}, {6}]
    assert groups_of(run) == {frozenset(map(str, group)) for group in expected}
    assert run.confidence()["6"] == 1
    assert not {frozenset(pair) for pair in ("01", "23", ("6", "10"))} & set(pairs_in(run.ask(190)))
    for number in numbers:
        fix.undo(number)
    assert groups_of(run) == planted(20, 4)


def test_a_duplicate_free_source_is_never_asked_about_or_joined(new_run):
    items = [{"id": item, "table": "ab"[int(item) // 4]} for item in ids(8)]
    run = new_run(items, source_field="table", duplicate_free=True)
    run.tell_many([("0", "1", 1)] * 9)
    answers = play(run, 4)
    assert all(int(answer.left) // 4 != int(answer.right) // 4 for answer in answers)
    assert run.done
    assert all(len({int(item) // 4 for item in group}) == len(group) for group in groups_of(run))
    assert {frozenset("26"), frozenset("37")} <= groups_of(run)


def test_added_items_join_the_clusters_whose_ids_stay(new_run):
    run = new_run(ids(12))
    run.tell_many(all_answers(12, 3))
    before = run.clusters()
    run.add_items(ids(15)[12:])
    assert before.items() <= run.clusters().items()
    play(run, 3, until=lambda: groups_of(run) == planted(15, 3), rounds=30)
    assert run.clusters() == {item: before[str(int(item) % 3)] for item in ids(15)}


def test_unequal_pair_costs_tilt_the_choice_and_never_pass_the_budget(new_run):
    items = [{"id": item, "size": 1 if int(item) < 15 else 9} for item in ids(30)]
    mean_costs = []
    for divide_by_cost in (True, False):
        run = new_run(
            items, cost_field="size", fields=[], budget=500, divide_by_cost=divide_by_cost, target=None
        )
        answers = play(run, 3, batch=10)
        assert run.done
        assert run.spent <= 500
        mean_costs.append(run.spent / len(answers))
    assert mean_costs[0] < mean_costs[1]


def test_the_others_carry_on_when_an_oracle_is_away_or_at_its_cap(new_run):
    run = new_run(ids(20), oracles={"model": {"cost": 1, "cap": 6}, "expert": {"cost": 20}}, budget=206)
    assert {query.oracle for query in run.ask(3, oracles=["expert"])} == {"expert"}
    run.set_out([])
    play(run, 3, batch=4)
    assert run.stop_reason == "budget"
    assert run.spent_by_oracle["model"] <= 6
    assert run.spent_by_oracle["expert"] == 200


def test_overruled_lists_the_answers_in_force_that_the_clusters_go_against(new_run):
    run = new_run(ids(12))
    assert run.overruled() == []
    for annotator in ("ann", "bob", "cy"):
        run.tell_many(all_answers(12, 3, annotator))
    wrong = [Answer("9", "0", -1, "dee", "default"), Answer("10", "2", 0.5, None, "default")]
    run.tell_many([*wrong, ("0", "3", 0), ("0", "1", 0)])
    run.undo(run.tell("1", "2", 1))
    run.tell("4", "5", 1, annotator="eve")
    run.discard("eve")
    assert run.overruled() == wrong

    run.restore("eve")
    assert run.overruled() == [*wrong, Answer("4", "5", 1, "eve", "default")]
    run.corrections.take_out("9")
    assert wrong[0] not in run.overruled()
    assert Answer("9", "0", 1, "ann", "default") in run.overruled()
