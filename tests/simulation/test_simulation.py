import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

from samewise.simulation.dataset import labelled, synthetic
from samewise.simulation.oracles import Crowd, SimulatedOracle
from samewise.simulation.qecc import qecc
from samewise.simulation.running import run_trials
from samewise.simulation.scores import ari
from samewise.simulation.summary import summarise
from samewise.simulation.trial import Outcome, Point, Trial

TRUTH = np.arange(60) % 6
LEFT, RIGHT = np.triu_indices(60, 1)


@pytest.mark.parametrize("clusters", [1, 3, 1000])
@pytest.mark.parametrize("classes", [1, 4, 1000])
def test_the_ari_is_scikit_learns(classes, clusters):
    rng = np.random.default_rng(0)
    truth, labels = rng.integers(classes, size=20), rng.integers(clusters, size=20)
    assert ari(truth, labels) == pytest.approx(adjusted_rand_score(truth, labels))


@pytest.mark.parametrize("budget", [0, 58, 59, 150, 400])
def test_qecc_keeps_to_its_budget_and_on_clean_answers_finds_whole_clusters(budget):
    asked = []

    def ask(left, right):
        asked.extend(left)
        return np.where(TRUTH[left] == TRUTH[right], 1.0, -1.0)

    labels = qecc(60, budget, ask, np.random.default_rng(0))
    assert len(asked) <= budget
    assert set(np.bincount(labels)) <= {0, 1, 10}
    assert np.array_equal(TRUTH[labels], TRUTH)
    assert (ari(TRUTH, labels) == 1) == (budget == 400)


def test_a_model_confuses_clusters_and_repeats_its_mistakes():
    oracles = {"blind": SimulatedOracle(0, confuses=2), "stubborn": SimulatedOracle(0.5, repeats=True)}
    crowd = Crowd(oracles, TRUTH, np.random.default_rng(0))
    seen = np.array([0, 0, 2, 2, 4, 5])[TRUTH]
    assert np.array_equal(crowd.answer("blind", LEFT, RIGHT) > 0, seen[LEFT] == seen[RIGHT])
    first = crowd.answer("stubborn", LEFT, RIGHT)
    assert np.array_equal(first, crowd.answer("stubborn", RIGHT, LEFT))
    assert np.mean((first > 0) != (TRUTH[LEFT] == TRUTH[RIGHT])) == pytest.approx(0.25, abs=0.03)


def test_the_truth_is_kept_from_the_project():
    data = labelled(
        [{"id": "a", "kind": 1, "name": "1"}, {"id": "b", "kind": 2, "name": "Bo"}], {"a": "1", "b": "2"}
    )
    assert data.items == [{"id": "a", "name": "1"}, {"id": "b", "name": "Bo"}]


def test_a_summary_takes_medians_and_holds_a_finished_curve_level():
    def outcome(answers, final):
        return Outcome([Point(0, 0, 0), Point(answers, 2 * answers, final, seconds=0.002)], "goal", [])

    summary = summarise([outcome(50, 1), outcome(20, 1), outcome(100, 0.5)], 0.99, 100)
    assert summary == (50, 100, 50, 100, "goal", 1, None, 0.75, None, 2)
    assert summarise([outcome(100, 0.5)], 0.99, 100).answers_to_goal is None


def test_outcomes_do_not_depend_on_the_number_of_processes():
    oracles = {"default": SimulatedOracle(0.1)}
    trials = [Trial(synthetic(24, 3), "maxexp", oracles, seed=seed, detailed=False) for seed in range(2)]
    alone, shared = (
        [[point[:3] for point in one.points] for one in run_trials(trials, jobs)] for jobs in (1, 2)
    )
    assert alone == shared
    assert alone[0] != alone[1]
    assert alone[0][-2][2] < 0.99 <= alone[0][-1][2]
