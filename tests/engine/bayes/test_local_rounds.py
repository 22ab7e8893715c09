"""Rounds that regroup only a neighbourhood, against the reference: a full fit in every round."""

import sys

import numpy as np
import pytest

from benchmarks.accuracy.records import f1, load
from samewise import ActiveClustering
from samewise.engine.bayes.local import rounds, unsettled
from samewise.engine.bayes.method import Bayes
from samewise.engine.bayes.search.regrouping import regroup

ROWS, TRUTH = load("people:2000", None, 0)


@pytest.fixture
def full_fits(monkeypatch):
    """Treat the table as a large one, and list the answers at each full fit."""
    monkeypatch.setattr(rounds, "LEAST_ITEMS", 0)
    monkeypatch.setattr(rounds, "_FIRST_ITEMS", 0)
    monkeypatch.setattr(rounds, "_ITEMS_AN_ANSWER", len(ROWS) // 50)
    seen, fit = [], Bayes._fit_in_full
    monkeypatch.setattr(
        Bayes, "_fit_in_full", lambda self, *given: seen.append(self._evidence.version) or fit(self, *given)
    )
    return seen


def answer(run, count):
    asked = []
    for _ in range(count // 10):
        for left, right, *_ in run.ask(10):
            run.tell(left, right, 1 if TRUTH[int(left)] == TRUTH[int(right)] else -1)
            asked.append((left, right))
    return asked


def test_local_rounds_are_as_accurate_as_full_ones(full_fits, monkeypatch):
    def mean_f1_and_estimate():
        results = []
        for seed in range(3):
            run = ActiveClustering(ROWS, seed=seed)
            before, asked = f1(TRUTH, run.labels()), answer(run, 140)
            results.append((f1(TRUTH, run.labels()), run.accuracy().estimate))
            assert results[-1][0] > before
            assert len(set(asked)) > 0.9 * len(asked)
        return np.mean(results, axis=0)

    local = mean_f1_and_estimate()
    assert full_fits == [0, 50, 100] * 3
    monkeypatch.setattr(rounds, "LEAST_ITEMS", sys.maxsize)
    full = mean_f1_and_estimate()
    assert local[0] >= full[0] - 0.005
    assert local[1] == pytest.approx(full[1], abs=0.03)


def test_answers_undos_and_corrections_act_at_once_and_move_nothing_else(full_fits):
    run = ActiveClustering(ROWS, seed=0)
    before, needed = run.labels(), run.forecast().answers
    sizes = np.bincount(before)[before]
    (one, other), twin = np.flatnonzero(sizes == 1)[:2], np.flatnonzero(sizes == 2)[0]
    twins = np.flatnonzero(before == before[twin])
    number = run.tell(str(one), str(other), 1, annotator="new")
    run.tell(*map(str, twins), -1)
    after = run.labels()
    assert after[one] == after[other]
    assert after[twins[0]] != after[twins[1]]
    assert set(np.flatnonzero(after != before)) <= {one, other, *twins}
    assert run.forecast().answers == needed - 2
    assert run.annotators()["new"].answers == 1
    run.undo(number)
    assert run.labels()[one] != run.labels()[other]
    run.corrections.merge(str(one), str(twin))
    assert run.labels()[one] == run.labels()[twin]
    assert full_fits == [0]


def test_the_last_answers_of_a_budget_and_new_settings_get_a_full_fit(full_fits):
    run = ActiveClustering(ROWS, seed=0, budget=30)
    answer(run, 30)
    assert run.stop_reason == "budget"
    run.configure(budget=None)
    answer(run, 10)
    run.labels()
    run.configure(target=0.9)
    run.labels()
    assert full_fits == [0, 30, 40]


def test_the_reserve_serves_any_batch_and_keeps_sources_apart(full_fits):
    rows, truth = load("two_shops:1500", None, 0)
    run = ActiveClustering(rows, seed=0, source_field="source", duplicate_free=True)
    for left, right, *_ in run.ask(10):
        run.tell(left, right, 1 if truth[int(left)] == truth[int(right)] else -1)
    queries = run.ask(5) + run.ask(600)
    pairs = np.array([(int(query.left), int(query.right)) for query in queries])
    assert len(np.unique(pairs, axis=0)) == 605
    assert all(rows[left]["source"] != rows[right]["source"] for left, right in pairs)
    assert (truth[pairs[:, 0]] == truth[pairs[:, 1]]).mean() > 0.1  # Random pairs would hardly ever match.
    assert np.bincount(run.labels()).max() == 2
    assert full_fits == [0]


def test_grids_repeat_no_answer_of_a_local_round_and_bring_full_fits(full_fits):
    run = ActiveClustering(ROWS, seed=0)
    asked = set(map(frozenset, answer(run, 20)))
    queries = run.ask(16, group=8)
    assert len(queries) == 16
    assert asked.isdisjoint(frozenset(query[:2]) for query in queries)
    for left, right, *_ in queries[:2]:
        run.tell(left, right, -1)
        run.labels()
    assert full_fits == [0, 21, 22]


def test_vectors_of_small_clusters_get_local_rounds_too(full_fits):
    rng = np.random.default_rng(0)
    vectors = rng.normal(size=(TRUTH.max() + 1, 16))[TRUTH] + rng.normal(0, 0.2, (len(TRUTH), 16))
    run = ActiveClustering([row["id"] for row in ROWS], vectors=vectors, seed=0)
    answer(run, 120)
    assert f1(TRUTH, run.labels()) > 0.9
    assert len(full_fits) < 10


def test_a_later_full_fit_rebuilds_few_clusters_and_finds_what_rebuilding_all_does(full_fits, monkeypatch):
    searches, rebuilt = [], []

    def search(before, answered, graph, *rest):
        searches.append([unsettled.regroup_unsettled(before, answered, graph, *rest), regroup(graph, *rest)])
        return searches[-1][0]

    monkeypatch.setattr(rounds, "regroup_unsettled", search)
    monkeypatch.setattr(unsettled, "regroup", lambda *given: rebuilt.append(len(given[2])) or regroup(*given))
    answer(ActiveClustering(ROWS, seed=0), 60)
    ((tree, reference),) = searches
    assert 0 < rebuilt[0] < len(ROWS) / 4
    assert f1(reference.labels, tree.labels) > 0.995
    assert sorted(tree.order) == list(range(len(ROWS)))
    in_order = tree.labels[tree.order]
    starts = np.flatnonzero(np.diff(in_order, prepend=-1))
    assert np.array_equal(np.sort(tree.order[starts]), np.unique(tree.labels))
    assert len(tree.branch_first)
    assert np.array_equal(in_order[tree.branch_first], in_order[tree.branch_first + tree.branch_size - 1])


def test_the_sample_is_dealt_through_a_long_batch(full_fits):
    run = ActiveClustering(ROWS, seed=0)
    pairs = run._state.item_index.pairs(run.ask(600), "queries")
    places = np.flatnonzero(np.isin(pairs, run._state.loop.method._monitor._sample))
    assert len(places) > 20
    assert 150 < np.median(places) < 450
