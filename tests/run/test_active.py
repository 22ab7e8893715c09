import subprocess
import sys
import tracemalloc
from decimal import Decimal
from functools import partial

import numpy as np
import pytest

import samewise
from samewise import Answer, InputError, Query, UnknownItemError
from tests.run.projects import all_answers, groups_of, ids, pairs_in, planted, play

new_run = partial(samewise.ActiveClustering, strategy="maxexp", seed=0)


def test_clusters_reflect_every_tell_asked_or_not_in_either_order():
    run = new_run(["a", {"id": "b", "name": "Bo"}])
    run.tell("b", "a", 1)
    assert len(groups_of(run)) == 1
    run.tell_many([Answer("a", "b", -1), ("b", "a", -1)])
    assert len(groups_of(run)) == 2


def test_numbers_and_pairs_are_taken_in_the_forms_that_programs_have_them():
    run = new_run(ids(3), budget=np.int64(3), oracles={"model": {"cost": np.float32(0.1)}}, progress=None)
    run.tell_many([{"left": "0", "right": "1", "value": Decimal("0.5")}, ["0", "1", np.float32(1)]])
    first = run.ask(2)
    run.release(first[0])
    run.release((first[1].right, first[1].left))
    assert (run.spent, len(run.ask(3, avoid=first)), len(run.ask(3))) == (Decimal("0.2"), 1, 2)


def test_pairs_that_are_out_reserve_budget_until_they_are_released():
    run = new_run(ids(10), budget=3)
    queries = run.ask(10)
    assert (len(queries), run.ask(1), run.done) == (3, [], False)
    run.release(queries[0])
    assert len(run.ask(10)) == 1


def test_spend_is_exact_however_small_the_price():
    run = new_run(ids(20), budget=0.3, oracles={"model": {"cost": 0.003}})
    assert len(play(run, 2, batch=7)) == 100
    assert run.spent == Decimal("0.3")


def test_an_undo_gives_back_the_cost_and_the_place_under_tau_once():
    run = new_run(["a", "b"], tau=1)
    number = run.tell("a", "b", 1, cost=2.5)
    assert (run.spent, run.stop_reason) == (2.5, "exhausted")
    run.undo(number)
    run.undo(number)
    assert (run.spent, run.status().answers, run.done, len(run.ask(5))) == (0, 0, False, 1)


def test_tau_limits_asking_but_no_answer_is_refused_and_none_lifts_it():
    run = new_run(["a", "b"], tau=1)
    run.tell_many([Answer("a", "b", 1)] * 8)
    assert (run.status().answers, run.ask(1)) == (8, [])
    run.configure(tau=None)
    assert len(run.ask(1)) == 1


def test_patience_counts_the_answers_since_the_clusters_last_changed():
    run = new_run(ids(6), patience=3, tau=None)
    run.tell_many(all_answers(6, 2))
    for _ in range(3):
        assert not run.done
        run.tell("0", "2", 1)
    assert run.stop_reason == "patience"
    run.tell_many([Answer("0", other, value) for other, value in zip("12345", [1, -1] * 3, strict=False)] * 9)
    assert not run.done


def test_a_raised_budget_and_another_strategy_carry_on_from_the_same_clusters():
    run = new_run(ids(12), budget=66)
    run.tell_many(all_answers(12, 3))
    before = run.clusters()
    assert run.done
    run.configure(budget=70, strategy="uniform")
    assert (run.done, len(run.ask(9)), run.clusters()) == (False, 4, before)


def test_a_rebuilt_run_keeps_the_cluster_ids_and_asks_other_questions():
    run = new_run(ids(40))
    answers = play(run, 4, until=lambda: groups_of(run) == planted(40, 4))
    for published in (run.clusters(), run.labels()):
        rebuilt = new_run(ids(40))
        rebuilt.tell_many(answers)
        rebuilt.resume(published, **run.checkpoint())
        assert (rebuilt.clusters(), rebuilt.checkpoint()) == (run.clusters(), run.checkpoint())
    assert pairs_in(rebuilt.ask(20)) != pairs_in(answers[:20])


def test_resuming_moves_no_item_until_something_changes():
    run = new_run(ids(12))
    answers = all_answers(12, 3)
    run.tell_many(answers)
    found, checkpoint = run.clusters(), run.checkpoint()
    published = found | {"0": found["1"]}  # As if another path had led there.
    assert published != found

    def resumed(told, **settings):
        rebuilt = new_run(ids(12), **settings)
        rebuilt.tell_many(told)
        rebuilt.resume(published, **checkpoint)
        return rebuilt

    rebuilt = resumed(answers)
    assert rebuilt.clusters() == published
    rebuilt.tell("0", "1", -1)
    assert rebuilt.clusters() == found
    assert resumed(answers[:-1]).clusters() == resumed(answers, tau=4).clusters() == found


def test_set_out_replaces_what_is_out_and_what_it_reserves():
    run = new_run(ids(4), budget=5)
    run.ask(5)
    run.set_out([Query("0", "1"), Query("2", "0"), Query("0", "3", cost=0)])
    assert set(pairs_in(run.ask(9))) == {frozenset(pair) for pair in ("12", "13", "23")}


def test_disagreement_is_the_weight_of_the_answers_that_the_clusters_overrule():
    run = new_run(["a", "b", "c"])
    run.tell_many([("a", "b", 1), ("b", "c", 1), ("a", "c", -0.25)] * 2)
    assert run.status().disagreement == 0.25
    assert min(run.timings[phase] for phase in ("fold", "cluster")) > 0


def test_memory_follows_the_answers_and_not_the_square_of_the_items():
    run = new_run(ids(30_000))
    tracemalloc.start()
    play(run, 50, batch=200, rounds=2)
    run.confidence_array()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30_000**2 / 16


@pytest.mark.parametrize("value", [1.01, -2, float("nan"), float("inf"), 10**400, "1", None, False, np.True_])
def test_a_bad_value_is_refused_and_stores_nothing(value):
    run = new_run(["a", "b"])
    with pytest.raises(InputError, match=r"^answers\[1\]\.value: "):
        run.tell_many([Answer("a", "b", 1), Answer("a", "b", value)])
    assert (run.status().answers, run.spent) == (0, 0)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda run: run.tell("a", "z", 1), UnknownItemError, "right: no item has the id 'z'"),
        (lambda run: run.tell("a", "a", 1), InputError, "paired with itself"),
        (lambda run: run.tell("a", "b", 1, oracle="defualt"), InputError, "did you mean 'default'"),
        (lambda run: run.tell("a", "b", 1, cost=-1), InputError, "cost: must be"),
        (lambda run: run.tell("a", "b", 1, annotator=7), InputError, "annotator: must be"),
        (lambda run: run.ask(-1), InputError, "n: must be"),
        (lambda run: run.tell("a", "b", 1, cost=10**400), InputError, "cost: must be"),
        (lambda run: run.tell("a", "b", Decimal("NaN")), InputError, "value: must be"),
        (lambda run: run.tell_many([("a", "b")]), InputError, r"answers\[0\]: must hold left, right"),
        (lambda run: run.ask(1, avoid=("a", "b")), InputError, "avoid: 'a' is not a pair"),
        (lambda run: run.resume([0, 0, 0]), InputError, "at most 2 entries"),
        (lambda run: run.resume({"a": "x"}), InputError, "whole numbers"),
        (lambda run: run.resume([-5, 2**62]), InputError, "whole numbers"),
        (lambda run: run.resume([0, 0], rounds=-1), InputError, "rounds: must be"),
        (lambda run: run.corrections.add(["mrge", ["a"], ["b"]]), InputError, "did you mean 'merge'"),
        (lambda run: run.corrections.add(["merge", []]), InputError, "correction.items"),
        (lambda run: run.undo(0), InputError, "no answer has the number 0"),
    ],
)
def test_a_bad_call_names_its_fault(call, error, message):
    with pytest.raises(error, match=message):
        call(new_run(["a", "b"]))


@pytest.mark.parametrize(
    ("items", "field"),
    [
        ("abc", "items"),
        (["a", "a"], "items[1].id"),
        ([1], "items[0].id"),
        ([""], "items[0].id"),
        (["\ud800"], "items[0].id"),
        ([{"name": "Al"}], "items[0].id"),
        ([{"id": "a", "tags": ["x"]}], "items[0].tags"),
    ],
)
def test_bad_items_are_refused_by_field(items, field):
    with pytest.raises(InputError) as caught:
        new_run(items)
    assert caught.value.field == field


def test_the_package_and_its_settings_load_without_the_heavy_libraries():
    code = "import sys, samewise; samewise.Settings(); print({'numba', 'numpy', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
    assert all(hasattr(samewise, name) for name in samewise.__all__)
