"""The estimate has a range, answers correct it, and a stop stays until it is contradicted."""

import numpy as np
import pytest

from samewise import ActiveClustering
from samewise.engine.bayes.accuracy.calibration import Calibration
from samewise.engine.bayes.accuracy.errors import Errors
from samewise.engine.bayes.accuracy.risks import Risks, Scale
from samewise.engine.bayes.accuracy.sample import draw, error_chances
from samewise.engine.bayes.likelihood.noise import Noise
from samewise.engine.bayes.likelihood.votes import Votes
from samewise.engine.core.evidence import NOBODY, Evidence
from samewise.engine.core.pairs import items_of
from samewise.simulation.scores import ari
from tests.run.projects import ids, play, truth

COUNT, CLUSTERS = 90, 3


def stopped(wrong=0.1):
    run = ActiveClustering(ids(COUNT), seed=0)
    answers = play(run, CLUSTERS, batch=30, wrong=wrong)
    assert run.stop_reason == "target"
    return run, answers


def answer_noisily(run, count, rng):
    for left, right, *_ in run.ask(count):
        run.tell(left, right, truth(left, right, CLUSTERS) * (-1 if rng.random() < 0.1 else 1))


def test_the_range_holds_the_truth_and_narrows():
    held = []
    for seed in range(4):
        run, widths = ActiveClustering(ids(COUNT), seed=seed), []
        rng = np.random.default_rng(seed)
        while not run.done:
            answer_noisily(run, 30, rng)
            accuracy = run.accuracy()
            assert accuracy.estimate == run.status().estimated_accuracy
            assert 0 <= accuracy.low <= accuracy.estimate <= accuracy.high <= 1
            held.append(accuracy.low <= ari(np.arange(COUNT) % CLUSTERS, run.labels()) <= accuracy.high)
            widths.append(accuracy.high - accuracy.low)
        assert widths[-1] < 0.05 < widths[len(widths) // 2]
    assert np.mean(held) > 0.7


def test_a_strategy_that_estimates_nothing_says_so():
    run = ActiveClustering(ids(5), strategy="maxexp")
    assert (run.accuracy(), run.forecast()) == (None, None)


def test_the_forecast_has_a_range_and_a_gain():
    run = ActiveClustering(ids(COUNT), seed=0)
    play(run, CLUSTERS, batch=30, rounds=3)
    forecast, accuracy = run.forecast(), run.accuracy()
    assert forecast.answers == run.status().answers_needed
    assert 0 < forecast.gain <= 1 - accuracy.estimate
    assert forecast.low < len(play(run, CLUSTERS, batch=30)) < forecast.high
    assert run.forecast() == (0, 0, 0, 0)


def test_certain_risks_give_the_exact_scores():
    """One item of the first cluster belongs to the second."""
    true, shown = np.repeat([0, 1, 2], [4, 6, 5]), np.repeat([0, 1, 2], 5)
    risks = Risks(
        np.zeros(2, int), np.ones(2), np.array([4.0, 5.0]), np.array([True, False]), np.ones(2, bool)
    )
    scores = Errors(risks, Scale(shown)).scores(0.0)
    assert scores.estimate == pytest.approx(ari(true, shown))
    assert (scores.precision, scores.recall) == pytest.approx((26 / 30, 26 / 31))


@pytest.mark.parametrize(("true_rate", "shift"), [(0.03, -2.1), (0.2, 0), (0.6, 1.8)])
def test_noisy_answers_correct_a_wrong_prediction(true_rate, shift):
    rng, evidence, pairs = np.random.default_rng(0), Evidence(), np.arange(1500)
    calibration = Calibration(evidence)
    calibration.expect(pairs, np.full(1500, 0.2), np.zeros(1500, bool), np.ones(1500, bool))
    says_same = (rng.random(1500) < true_rate) != (rng.random(1500) < 0.08)
    evidence.add(pairs, np.where(says_same, 1.0, -1.0), np.full(1500, NOBODY), np.zeros(1500, int))
    calibration.collect()
    shifts = calibration.shifts(Noise(Votes(evidence), None), with_pair_prior=True)
    assert shifts.mean[0] == pytest.approx(shift, abs=0.7)


def test_pairs_are_sampled_as_often_as_they_are_expected_to_be_wrong():
    run = ActiveClustering(ids(30), seed=0)
    play(run, CLUSTERS, batch=20, wrong=0.1, rounds=7)
    model, pairs = run._state.fitted().method._model, np.arange(30 * 29 // 2)
    chance, rng = error_chances(model.beliefs, model.outcome.risks, pairs), np.random.default_rng(0)
    drawn = np.concatenate([draw(model.beliefs, model.outcome.risks, 4, rng) for _ in range(1500)])
    assert np.not_equal(*items_of(drawn)).all()
    assert np.corrcoef(np.bincount(drawn, minlength=len(pairs)), chance)[0, 1] > 0.8


def test_a_stop_stays_while_noisy_answers_go_on():
    run, rng = stopped()[0], np.random.default_rng(1)
    for _ in range(60):
        answer_noisily(run, 2, rng)
        assert run.stop_reason == "target"


def contradict(run):
    for left in range(0, 30, 3):
        for right in range(30, COUNT, 9):
            run.tell(str(left), str(right + 1), 1)
            run.tell(str(left), str(right), -1)


def withdraw(run):
    for number in range(run.status().answers // 2):
        run.undo(number)


@pytest.mark.parametrize(
    "change",
    [
        contradict,
        withdraw,
        lambda run: run.add_items(["90", "91", "92"]),
        lambda run: run.configure(target=0.9999),
    ],
)
def test_what_reopens_a_stop(change):
    run = stopped()[0]
    change(run)
    assert run.stop_reason is None


def test_a_stop_and_the_corrections_outlive_a_restart():
    run, answers = stopped()
    for number in range(0, 60, 3):  # These leave the estimate short of the target, but not the clusters.
        if run._state.fitted().method._monitor._fit.stop_reason is None:
            break
        answers.append((str(number), str(number + 1), 1))
        run.tell(*answers[-1])
        answers.append((str(number + 2), str(number + 5), 1))
        run.tell(*answers[-1])
    assert run.stop_reason == "target"

    def restarted(checkpoint):
        again = ActiveClustering(ids(COUNT), **run.settings.to_json())
        again.tell_many(answers)
        again.resume(run.labels(), **checkpoint)
        return again

    assert restarted(run.checkpoint() | {"memory": 0}).stop_reason is None
    assert restarted(run.checkpoint()).stop_reason == "target"
    assert restarted(run.checkpoint()).checkpoint()["memory"] == pytest.approx(
        run.checkpoint()["memory"], abs=2000
    )
