"""`bayes` with a cheap oracle and a dear one. Item "17" is in the true cluster 17 % CLUSTERS."""

from collections import Counter
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from samewise import ActiveClustering, Answer
from tests.run.projects import groups_of, ids, planted, truth

ITEMS, CLUSTERS = 90, 6
RIGHT = planted(ITEMS, CLUSTERS)
VIEWS = {
    "sound": lambda item: item % CLUSTERS,
    "confusing": lambda item: max(item % CLUSTERS, 1),
    "splitting": lambda item: CLUSTERS if item % (2 * CLUSTERS) == 0 else item % CLUSTERS,
}


def start(count=ITEMS, **oracles):
    oracles = {"model": {"cost": 1}, "expert": {"cost": 20}} | oracles
    return ActiveClustering(ids(count), seed=0, oracles=oracles)


def says(view, left, right, rng=None):
    if view == "blind":
        return int(rng.choice([-1, 1]))
    return 1 if VIEWS[view](int(left)) == VIEWS[view](int(right)) else -1


def play(run, model, expert="sound", *, only=None, until=lambda: False, crowd="sound"):
    rng, answers, views = np.random.default_rng(0), [], {"model": model, "expert": expert, "crowd": crowd}
    while not (run.done or until()):
        assert len(answers) < 4000
        for left, right, oracle, _ in run.ask(15, oracles=only):
            answers.append(Answer(left, right, says(views[oracle], left, right, rng), oracle=oracle))
            run.tell_many(answers[-1:])
    return answers


@cache
def cost_of_the_expert_alone():
    run = start()
    play(run, "sound", only="expert")
    return run.spent


@pytest.mark.parametrize("model", VIEWS)
def test_both_together_get_it_right_for_less_than_the_expert_alone(model):
    run = start()
    play(run, model)
    assert (run.stop_reason, groups_of(run)) == ("target", RIGHT)
    assert run.spent < 2 * cost_of_the_expert_alone() / 3


def test_a_blind_cheap_oracle_is_dismissed_even_if_it_is_free():
    run = start(model={"cost": 0})
    play(run, "blind")
    assert (groups_of(run), run.spent < 13 * cost_of_the_expert_alone() / 10) == (RIGHT, True)


def test_a_blind_dear_oracle_overrules_nothing():
    run = start()
    play(run, "sound", expert="blind")
    assert (groups_of(run), run.spent < cost_of_the_expert_alone() / 2) == (RIGHT, True)


def test_a_middle_oracle_sorts_what_the_cheapest_confuses():
    run = start(crowd={"cost": 4})
    asked = Counter(answer.oracle for answer in play(run, "confusing"))
    assert (groups_of(run), asked["crowd"] > 25) == (RIGHT, True)


def test_the_target_waits_for_the_checks_of_an_expert_who_is_away():
    run = start()
    play(run, "confusing", only="model", until=lambda: run.status().waiting_for)
    assert (run.stop_reason, run.status().waiting_for) == (None, ("expert",))
    assert run.status().estimated_accuracy < 0.97
    assert {query.oracle for query in run.ask(5)} == {"expert"}


def test_the_expert_finishes_what_a_capped_model_began():
    run = start(model={"cost": 1, "cap": 200})
    play(run, "confusing")
    assert (run.stop_reason, groups_of(run), run.spent_by_oracle["model"]) == ("target", RIGHT, 200)


def test_a_capped_expert_ends_the_run_without_a_claim_to_the_target():
    run = start(expert={"cost": 20, "cap": 200})
    play(run, "confusing")
    assert (run.stop_reason, run.spent_by_oracle["expert"]) == ("budget", 200)


@pytest.mark.parametrize("model", ["confusing", "splitting", "blind"])
def test_a_run_that_is_rebuilt_from_its_answers_has_little_left_to_ask(model):
    first, again = start(), start()
    again.tell_many(play(first, model))
    play(again, model)
    assert (groups_of(again), again.spent < 13 * first.spent / 10) == (RIGHT, True)


@pytest.mark.parametrize("model", ["confusing", "splitting"])
@pytest.mark.parametrize("retired", [False, True])
def test_thousands_of_loaded_cheap_answers_do_not_outvote_the_expert(model, retired):
    run, pairs = start(), list(combinations(ids(ITEMS), 2))
    run.tell_many(Answer(*pair, says(model, *pair), oracle="model") for pair in pairs)
    assert groups_of(run) != RIGHT
    doubtful = [item for item in ids(ITEMS) if int(item) % CLUSTERS < 2]
    for step in (1, 2, 4):
        for left, right in zip(doubtful, doubtful[step:], strict=False):
            run.tell(left, right, truth(left, right, CLUSTERS), oracle="expert")
    if retired:
        run.configure(oracles={"model": {"cost": 1}})
    assert groups_of(run) == RIGHT


def test_where_the_expert_has_not_spoken_the_cheap_answers_still_stand():
    run = start(20)
    run.tell_many(Answer(*pair, 1, oracle="model") for pair in combinations(ids(20), 2))
    run.tell_many(Answer("0", other, -1, oracle="expert") for other in "123")
    assert groups_of(run) == {frozenset("0"), frozenset(ids(20)[1:])}


@pytest.mark.parametrize("value", [1, -1])
def test_a_thousand_repeats_on_one_pair_do_not_outvote_the_expert(value):
    run = start(4)
    run.tell_many([Answer("0", "1", value, oracle="model")] * 1000)
    run.tell("0", "1", -value, oracle="expert")
    assert (run.clusters()["0"] == run.clusters()["1"]) == (value < 0)


def test_corrections_and_new_items_hold_within_a_family():
    run = start(60)
    play(run, "confusing")
    run.add_items(ids(ITEMS)[60:])
    play(run, "confusing")
    assert groups_of(run) == RIGHT
    run.corrections.merge("0", "1")
    assert run.clusters()["0"] == run.clusters()["1"]
    assert (run.status().clusters, len(run.ask(10))) == (CLUSTERS - 1, 10)


def test_an_expert_whose_few_answers_all_contradict_the_model_is_still_asked():
    run = start()
    run.tell_many(
        Answer(*pair, says("confusing", *pair), oracle="model") for pair in combinations(ids(ITEMS), 2)
    )
    for left, right in [("2", "3"), ("8", "9"), ("4", "5"), ("0", "1"), ("6", "7"), ("2", "8"), ("4", "10")]:
        run.tell(left, right, -says("confusing", left, right), oracle="expert")
    play(run, "confusing")
    assert run.spent_by_oracle["expert"] > 40 * 20
    assert run.clusters()["12"] != run.clusters()["13"]


@pytest.mark.parametrize("earlier_answers", [0, 3])
def test_an_idle_oracle_below_the_model_does_not_spare_it_the_checks(earlier_answers):
    run = ActiveClustering(ids(ITEMS), seed=0)
    run.tell_many(
        Answer("2", other, truth("2", other, CLUSTERS), cost=0) for other in "345"[:earlier_answers]
    )
    run.configure(oracles={"model": {"cost": 1}, "expert": {"cost": 20}})
    play(run, "confusing")
    assert groups_of(run) == RIGHT
