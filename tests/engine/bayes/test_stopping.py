"""It stops at the target, or says why it cannot get there."""

import numpy as np
import pytest

from samewise import ActiveClustering
from samewise.simulation.scores import ari
from tests.run.projects import groups_of, ids, planted, play, truth


def score(run, clusters):
    labels = run.labels()
    return ari(np.arange(len(labels)) % clusters, labels)


@pytest.mark.parametrize(("count", "clusters", "wrong"), [(100, 1, 0.1), (150, 2, 0.2), (120, 12, 0.1)])
def test_it_stops_at_the_target_and_has_reached_it(count, clusters, wrong):
    run = ActiveClustering(ids(count), seed=0)
    play(run, clusters, batch=30, wrong=wrong)
    status = run.status()
    assert (status.stop_reason, status.answers_needed) == ("target", 0)
    assert status.estimated_accuracy >= 0.99
    assert score(run, clusters) >= 0.97


def test_a_raised_target_or_budget_resumes_it():
    run = ActiveClustering(ids(100), seed=0, target=0.8, budget=100)
    play(run, 4, wrong=0.1)
    assert run.stop_reason == "budget"
    for changes in ({"budget": None}, {"target": 0.999}):
        run.configure(**changes)
        assert play(run, 4, wrong=0.1)
        assert run.stop_reason == "target"


def test_pure_noise_is_called_too_noisy():
    run = ActiveClustering(ids(100), seed=0)
    assert len(play(run, 4, batch=50, wrong=0.5)) < 4000
    assert run.stop_reason == "too_noisy"
    assert run.status().estimated_accuracy < 0.2


def test_a_lone_annotator_is_not_asked_on_once_nothing_helps():
    rng, run, asked = np.random.default_rng(0), ActiveClustering(ids(16), seed=0), 0
    while not run.done:
        for query in run.ask(4, annotator="only"):
            value = truth(query.left, query.right, 8) * (-1 if rng.random() < 0.1 else 1)
            run.tell(query.left, query.right, value, annotator="only")
            asked += 1
    assert run.stop_reason == "nothing_helps"
    assert asked <= 16 * 15 // 2


def test_it_does_not_run_through_every_pair_when_the_doubtful_ones_are_at_their_limit():
    run = ActiveClustering(ids(40), seed=0, tau=2)
    assert len(play(run, 20, wrong=0.05)) < 0.9 * 40 * 39
    assert run.stop_reason == "nothing_helps"


def test_the_forecast_is_of_the_right_size_among_many_small_clusters():
    run = ActiveClustering(ids(80), seed=0)
    play(run, 20, rounds=20)
    forecast = run.status().answers_needed
    assert 1 / 3 < forecast / len(play(run, 20)) < 3
    assert groups_of(run) == planted(80, 20)


def test_confidence_is_lower_for_misplaced_items():
    run = ActiveClustering(ids(200), seed=0)
    play(run, 4, batch=40, wrong=0.1, rounds=20)
    labels, confidence = run.labels(), run.confidence_array()
    right = labels == np.array([np.bincount(labels[first::4]).argmax() for first in range(4)] * 50)
    assert confidence[~right].mean() < 0.6 < 0.85 < confidence[right].mean()
