"""One answer beats the fields, unless other answers or its giver's record speak against it."""

import random

import pytest

from samewise import ActiveClustering
from tests.engine.records.tables import answer, found_pairs, people, same, true_pairs

WHO = pytest.mark.parametrize("annotator", [None, "me"])


def together(run, left, right):
    return run.clusters()[left] == run.clusters()[right]


def label(run, count, annotator, wrong=0.0):
    dice = random.Random(0)
    for _ in range(count // 10):
        for left, right, *_ in run.ask(10, avoid=[("1-0", "1-1"), ("0-0", "3-0")]):
            run.tell(
                left, right, 1 if same(left, right) != (dice.random() < wrong) else -1, annotator=annotator
            )


@WHO
@pytest.mark.parametrize(("before", "after"), [(0, 0), (0, 60), (300, 0)])
@pytest.mark.parametrize(("left", "right", "value"), [("1-0", "1-1", -1), ("0-0", "3-0", 1)])
def test_a_lone_answer_holds(annotator, before, after, left, right, value):
    run = ActiveClustering(people(), seed=0)
    label(run, before, annotator)
    assert together(run, left, right) == (value < 0)
    run.tell(left, right, value, annotator=annotator)
    label(run, after, annotator)
    assert together(run, left, right) == (value > 0)


@WHO
def test_a_file_of_nothing_but_objections_holds(annotator):
    rows = people(150)
    run = ActiveClustering(rows, seed=0)
    parted = {(f"{entity}-0", f"{entity}-1") for entity in range(1, 120, 3)}
    run.tell_many((left, right, -1, annotator) for left, right in sorted(parted))
    assert not found_pairs(run) & parted


def test_a_name_does_not_make_an_answer_count_for_less():
    runs = [ActiveClustering(people(), seed=0) for _ in range(2)]
    for run, annotator in zip(runs, (None, "me"), strict=True):
        run.tell("1-0", "1-1", -1, annotator=annotator)
    assert runs[0].confidence() == pytest.approx(runs[1].confidence())


def test_a_newcomer_is_not_blamed_for_the_errors_of_others():
    run = ActiveClustering(people(), seed=0)
    label(run, 300, "careless", wrong=0.15)
    run.tell("1-0", "1-1", -1, annotator="new")
    assert not together(run, "1-0", "1-1")


def test_measured_errors_let_the_fields_overrule_and_that_is_reported():
    run = ActiveClustering(people(), seed=0)
    label(run, 300, "careless", wrong=0.15)
    run.tell("0-0", "3-0", 1, annotator="careless")
    assert not together(run, "0-0", "3-0")
    assert run.overruled()[-1][:4] == ("0-0", "3-0", 1, "careless")


def test_other_answers_overrule():
    rows = people()
    run = ActiveClustering(rows, seed=0)
    answer(run, 40)
    run.tell_many(("1-0", "1-1", value, name) for name, value in zip("abc", (-1, 1, 1), strict=True))
    assert found_pairs(run) == true_pairs(rows)
