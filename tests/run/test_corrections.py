import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from samewise import ActiveClustering, ContradictionError, Correction, InputError
from tests.run.projects import all_answers, groups_of, ids, play


def settled(items=None, **options):
    run = ActiveClustering(items or ids(9), strategy="uniform", seed=0, **options)
    run.tell_many(all_answers(9, 3))
    return run


def test_a_contradiction_is_refused_and_names_the_correction_in_its_way():
    run = settled()
    run.corrections.merge("1", "2")
    run.corrections.take_out("0")
    before = run.clusters()
    with pytest.raises(ContradictionError, match=r"'0' and '3' .* correction 1 \(take out\)"):
        run.corrections.move("0", to="3")
    assert (run.clusters(), list(run.corrections.in_force)) == (before, [0, 1])
    run.corrections.undo(1)
    assert run.clusters()["0"] == run.clusters()["3"]


def test_a_stranger_can_be_taken_out_of_a_merged_cluster():
    run = settled()
    run.corrections.merge("0", "1")
    run.corrections.take_out("0")
    assert groups_of(run) == {frozenset("0"), frozenset("36147"), frozenset("258")}


@pytest.mark.parametrize("merges", [["1"], ["1", "2"]])
def test_a_merge_against_the_answers_leaves_bayes_no_doubts_that_it_cannot_ask_about(merges):
    run = ActiveClustering(ids(24), seed=0)
    play(run, 4)
    for other in merges:
        run.corrections.merge(other, "0")
    assert run.status().estimated_accuracy > 0.95
    play(run, 4, rounds=5)
    assert run.stop_reason == "target"


def test_a_later_item_follows_its_cluster_into_a_merge():
    run = settled()
    run.corrections.merge("0", "1")
    run.add_items(["9"])
    run.tell_many(all_answers(10, 3))
    assert frozenset("0369147") in groups_of(run)


def test_a_merge_within_a_duplicate_free_source_is_refused():
    items = [{"id": item, "table": "clean" if item in "01" else "raw"} for item in ids(9)]
    run = settled(items, source_field="table", duplicate_free=["clean"])
    with pytest.raises(ContradictionError, match="both from 'clean'"):
        run.corrections.merge("3", "4")
    assert frozenset("258") in groups_of(run)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fix: fix.merge("0", "3"), "already one cluster"),
        (lambda fix: fix.move("0", to="3"), "already in that cluster"),
        (lambda fix: [fix.take_out("0"), fix.take_out("0")], "already alone"),
        (lambda fix: fix.take_out("z"), "no item has the id 'z'"),
        (lambda fix: fix.undo(0), "no correction has the number 0"),
    ],
)
def test_a_correction_that_can_do_nothing_says_why(call, message):
    with pytest.raises(InputError, match=message):
        call(settled().corrections)


def test_corrections_replay_from_json():
    run, replica = settled(), settled()
    run.corrections.move("0", to="1")
    run.corrections.merge("1", "2")
    for correction in run.corrections.in_force.values():
        replica.corrections.add(Correction(**json.loads(json.dumps(correction._asdict()))))
    assert groups_of(replica) == groups_of(run)


ITEM = st.sampled_from(ids(9))


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(st.lists(st.tuples(st.sampled_from(["merge", "move", "take_out", "undo"]), ITEM, ITEM), max_size=8))
def test_whatever_is_accepted_holds(steps):
    run = settled()
    for kind, item, other in steps:
        arguments = {"take_out": [item], "undo": [int(item) % 3]}.get(kind, [item, other])
        try:
            getattr(run.corrections, kind)(*arguments)
        except InputError:
            continue
        cluster = run.clusters()
        if kind in ("merge", "move"):
            assert cluster[item] == cluster[other]
        for held in run.corrections.in_force.values():
            assert cluster[held.items[0]] not in {cluster[left] for left in held.leaves}
            assert held.kind != "move" or cluster[held.items[0]] == cluster[held.joins[0]]
