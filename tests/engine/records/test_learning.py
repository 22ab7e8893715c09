"""What the answers make of the fields."""

import random

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from samewise import ActiveClustering
from tests.engine.records.tables import Row, answer, f1, found_pairs, people, same, true_pairs, word


def test_a_pair_with_nothing_in_common_can_be_joined() -> None:
    rows = [*people(), {"id": "x-0", "name": "東京"}, {"id": "x-1", "town": "Токио"}]
    run = ActiveClustering(rows, seed=0)
    answer(run, 60)
    assert ("x-0", "x-1") not in found_pairs(run)
    for annotator in "abc":
        run.tell("x-0", "x-1", 1, annotator=annotator)
    assert found_pairs(run) == true_pairs(rows)


def test_answers_part_identical_rows() -> None:
    rows = people()
    rows.append(next(row for row in rows if row["id"] == "0-0") | {"id": "twin-0"})
    run = ActiveClustering(rows, seed=0)
    assert ("0-0", "twin-0") in found_pairs(run)
    for annotator in "ab":
        run.tell("0-0", "twin-0", -1, annotator=annotator)
    assert found_pairs(run) == true_pairs(rows)


def test_a_few_noisy_answers_teach_which_field_decides() -> None:
    """Flats in one house differ only in their number. There are more such pairs than answers."""
    dice, rows = random.Random(0), list[Row]()
    for house in range(150):
        street = f"{word(dice)} {word(dice)} {word(dice)}"
        for flat in dice.sample("abcdef", 3):
            rows += [
                {"id": f"{house}{flat}-{copy}", "street": f"{street} {word(dice)[:2]}", "flat": flat}
                for copy in range(2)
            ]
    run = ActiveClustering(rows, seed=0)
    assert f1(run, rows) < 0.6
    answer(run, 100, wrong=0.1)
    assert f1(run, rows) > 0.9


def test_more_noisy_answers_do_not_hurt_and_the_run_stops() -> None:
    rows = people(80)
    run = ActiveClustering(rows, seed=0)
    assert answer(run, 600, wrong=0.1, until=lambda: run.done) < 600
    assert f1(run, rows) > 0.98
    answer(run, 400, wrong=0.1)
    assert f1(run, rows) > 0.98


def test_a_list_without_duplicates_is_not_asked_about_for_ever() -> None:
    rows = [row for row in people(300) if str(row["id"]).endswith("-0")]
    run = ActiveClustering(rows, seed=0)
    assert answer(run, 600, until=lambda: run.done) < 600
    assert not found_pairs(run)


@pytest.mark.parametrize("table", range(3))
def test_useless_fields_are_dropped(table: int) -> None:
    """The fields show duplicates, which cut across the true clusters."""
    rows = [row | {"id": f"{index % 6}-{index}"} for index, row in enumerate(people(75, first=3 * table))]
    runs = [ActiveClustering(rows, seed=0), ActiveClustering(rows, fields=[], seed=0)]
    misled, blind = (answer(run, 2000, until=lambda run=run: run.done) for run in runs)
    assert f1(runs[0], rows) > 0.98
    assert misled <= 1.3 * blind


def test_a_source_without_duplicates_is_never_joined_to_itself_or_asked_about() -> None:
    rows = [row | {"shop": str(row["id"])[-1]} for row in people(200)]
    rows.append(next(row for row in rows if row["id"] == "0-0") | {"id": "twin-0"})
    run = ActiveClustering(rows, source_field="shop", duplicate_free=True, seed=0)
    assert found_pairs(run) == true_pairs(rows)
    assert all(query.left[-1] != query.right[-1] for query in run.ask(100))


def test_other_sources_keep_their_duplicates() -> None:
    rows = [row | {"shop": "clean" if str(row["id"]).endswith("-0") else "messy"} for row in people()]
    run = ActiveClustering(rows, source_field="shop", duplicate_free=["clean"], seed=0)
    assert found_pairs(run) == true_pairs(rows)


def test_items_added_later_find_their_clusters_and_answers_keep_counting() -> None:
    rows = [*people(), {"id": "x-0", "name": "東京"}, {"id": "x-1", "town": "Токио"}]
    late = [row for row in rows if str(row["id"]).endswith("-2")]
    run = ActiveClustering([row for row in rows if row not in late], seed=0)
    for annotator in "abc":
        run.tell("x-0", "x-1", 1, annotator=annotator)
    before = run.clusters()
    run.add_items(late)
    assert found_pairs(run) == true_pairs(rows)
    assert before.items() <= run.clusters().items()


def test_the_first_questions_are_about_likely_matches() -> None:
    queries = ActiveClustering(people(200), seed=0).ask(10)
    # One may belong to the sample that tests the estimate.
    assert sum(same(query.left, query.right) for query in queries) >= 9


def test_a_round_keeps_blas_to_one_thread_and_gives_the_others_back(monkeypatch) -> None:
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if "numpy" in pool["filepath"]}

    seen, solve = set(), np.linalg.solve
    monkeypatch.setattr(np.linalg, "solve", lambda *given: seen.update(threads()) or solve(*given))
    with threadpool_limits(2, "blas"):
        before = threads()
        answer(ActiveClustering(people(), seed=0), 20)
        assert (seen, threads()) == ({1}, before)


def test_matches_of_unlike_rows_are_asked_again_while_the_fields_are_suspect() -> None:
    rows = people(300)
    run = ActiveClustering(rows, seed=0)
    for left, right in sorted(true_pairs(rows))[:60]:
        run.tell(left, right, -1)
    slips = [(f"{entity}-0", f"{entity + 1}-0") for entity in range(200, 210, 2)]
    for pair in slips:
        run.tell(*pair, 1)
    assert {frozenset(query[:2]) for query in run.ask(20)} >= set(map(frozenset, slips))
    for pair in slips:
        run.tell(*pair, 1)
    probes = run.ask(5) and run._state.loop.method._model.beliefs.pair_prior.probes
    assert not np.isin(probes, run._state.evidence.pairs.pair).any()
