"""What vectors do for a project. The item "17" is in the true cluster 17 % clusters."""

import pickle

import numpy as np
import pytest
from scipy.special import expit
from sklearn.datasets import load_digits
from sklearn.metrics import adjusted_rand_score, log_loss

from samewise import ActiveClustering, InputError
from samewise.engine.core.method import no_progress
from samewise.engine.core.pairs import items_of, pairs_of
from samewise.engine.priors.combination import Combination
from samewise.engine.priors.pair_prior import PairPrior
from samewise.engine.priors.vectors import VectorPrior
from samewise.engine.priors.vectors.metric import Metric
from samewise.engine.priors.vectors.neighbours import nearest, points_of
from tests.run.projects import groups_of, ids, planted, play


def around(labels, seed=0, width=8):
    rng = np.random.default_rng(seed)
    return 4 * rng.normal(size=(max(labels) + 1, width))[labels] + rng.normal(size=(len(labels), width))


def new_run(vectors, **settings):
    return ActiveClustering(ids(len(vectors)), vectors=vectors, seed=0, **settings)


def ari(run, clusters):
    return adjusted_rand_score(np.arange(len(run.labels())) % clusters, run.labels())


def digits_after_300_answers(seed):
    pixels, digit = (part[:1000] for part in load_digits(return_X_y=True))
    run, rng = new_run(pixels), np.random.default_rng(seed)
    for _ in range(15):
        for query in run.ask(20):
            same = digit[int(query.left)] == digit[int(query.right)]
            run.tell(query.left, query.right, 1 if same != (rng.random() < 0.1) else -1)
    return adjusted_rand_score(digit, run.labels())


def test_300_noisy_answers_sort_the_digits():
    assert np.median([digits_after_300_answers(seed) for seed in range(5)]) > 0.85


def test_many_tiny_clusters_take_few_answers():
    run = new_run(around(np.arange(200) % 100, width=32))
    play(run, 100, rounds=5)
    assert ari(run, 100) > 0.95


def test_answers_overrule_vectors_that_group_the_items_by_something_else():
    run = new_run(around(np.arange(80) // 20), target=0.999)
    play(run, 4, wrong=0.05)
    assert (groups_of(run), run.stop_reason) == (planted(80, 4), "target")


def test_answers_overrule_good_vectors_on_single_items():
    looks = np.arange(90) % 3
    looks[:6] = (looks[:6] + 1) % 3
    run = new_run(around(looks), target=0.999)
    play(run, 3)
    assert groups_of(run) == planted(90, 3)


@pytest.mark.parametrize("seed", range(3))
def test_pieces_of_a_cluster_are_not_blamed_on_the_oracle(seed):
    run = new_run(around(np.arange(300) % 6, seed, width=2) + 30 * (np.arange(300) % 6)[:, None])
    play(run, 6, wrong=0.2, rounds=40)
    assert ari(run, 6) > 0.95


@pytest.mark.parametrize(("informative", "kept"), [(True, True), (False, False)])
def test_only_vectors_that_predict_the_answers_are_kept(informative, kept):
    rng, truth = np.random.default_rng(1), np.arange(100) % 4
    prior = VectorPrior(around(truth) if informative else rng.normal(size=(100, 8)))
    left, right = (side[::10].astype(np.int64) for side in np.triu_indices(100, 1))
    assert (
        prior.fit(left, right, np.where(truth[left] == truth[right], 3.0, -3.0), truth) is not None
    ) == kept


def test_answers_that_say_nothing_do_not_vouch_for_the_vectors():
    rng = np.random.default_rng(1)
    left, right = (side[::20].astype(np.int64) for side in np.triu_indices(100, 1))
    weight = rng.choice([-0.01, 0.01], len(left))
    assert VectorPrior(rng.normal(size=(100, 8))).fit(left, right, weight, np.arange(100)) is None


def test_random_vectors_cost_little():
    blind = play(ActiveClustering(ids(120), seed=0), 5)
    assert len(play(new_run(np.random.default_rng(0).normal(size=(120, 16))), 5)) <= 1.3 * len(blind)


@pytest.mark.parametrize("spread", [0, 1])
def test_fields_take_over_from_vectors_that_say_nothing(spread):
    rng = np.random.default_rng(0)
    names = ["".join(rng.choice(list("abcdefghijklmnop"), 14)) for _ in range(100)]
    items = [{"id": item, "name": names[int(item) % 100]} for item in ids(200)]
    run = ActiveClustering(items, vectors=rng.normal(0, spread, (200, 8)), seed=0)
    play(run, 100, rounds=10)
    assert groups_of(run) == planted(200, 100)


def test_the_metric_turns_to_what_the_answers_group_by():
    species, colour = np.arange(600) // 6 % 10, np.arange(600) % 6
    vectors = np.column_stack([around(species), 0.3 * around(colour, seed=1)])

    def neighbours_alike(tied_by, judged_by):
        groups = np.unique(np.where(np.arange(600) < 300, tied_by, np.arange(600)), return_inverse=True)[1]
        rng = np.random.default_rng(0)
        unheard = Metric(points_of(vectors), False, rng).centres(groups)[300:]
        return (judged_by[300:][nearest(unheard, 20, rng, no_progress)] == judged_by[300:, None]).mean()

    assert min(neighbours_alike(colour, colour), neighbours_alike(species, species)) > 0.9
    assert neighbours_alike(species, colour) < 0.5


def test_groups_of_equal_vectors_teach_no_metric():
    groups = np.arange(30) % 3
    assert Metric(points_of(np.eye(3)[groups]), True, np.random.default_rng(0)).centres(groups) is None


def test_items_that_lie_by_species_are_sorted_by_colour():
    species, colour = np.arange(480) // 4 % 3, np.arange(480) % 4
    run = new_run(np.column_stack([4 * around(species), around(colour, seed=1)]))
    play(run, 4, rounds=8)
    assert ari(run, 4) > 0.95


def test_fields_count_where_the_vectors_leave_a_doubt():
    class Given:
        def __init__(self, chance):
            self.said, self.sample = PairPrior(left, right, chance, 10, 1e-3), pairs_of(left, right)[:0]

        def fit(self, *answers, adapts=True):
            return self.said

    rng, (left, right) = np.random.default_rng(0), items_of(np.arange(2000))
    one, other = rng.normal(0, [[1.5], [1.0]], (2, 2000))
    same = rng.random(2000) < expit(one + other)
    answers = left[:1000], right[:1000], np.where(same[:1000], 3.0, -3.0), np.arange(64)

    def loss(second):
        return log_loss(
            same[1000:], Combination(Given(expit(one)), Given(second)).fit(*answers).chance[1000:]
        )

    alone = log_loss(same[1000:], expit(one[1000:]))
    assert loss(expit(other)) < alone - 0.02
    assert loss(expit(one)) == pytest.approx(alone, abs=0.005)
    assert loss(rng.random(2000)) == pytest.approx(alone, abs=0.005)


def test_fields_beside_vectors_still_explain_and_match():
    rng = np.random.default_rng(0)
    names = ["".join(rng.choice(list("abcdefghijklmnop"), 14)) for _ in range(20)]
    items = [{"id": item, "name": names[int(item) % 20]} for item in ids(40)]
    run = ActiveClustering(items, vectors=around(np.arange(40) % 20), seed=0)
    play(run, 20, rounds=3)
    assert run.explain("0", "20").probability > 0.5 > run.explain("0", "1").probability
    assert run.match([{"name": names[3]}])[0][0].probability > 0.5


def test_a_pickled_run_goes_on_alike():
    run = new_run(around(np.arange(60) % 3))
    play(run, 3, rounds=2)
    assert pickle.loads(pickle.dumps(run)).ask(10) == run.ask(10)


@pytest.mark.parametrize(
    ("vectors", "clusters"),
    [
        ([[1.0]], 1),
        ([[0.0], [1.0]], 1),
        ([[0.0], [1.0]], 2),
        ([[1.0], [1.0]], 2),
        ([[0], [5], [0]], 2),
        (np.zeros((20, 4)), 3),
        (np.eye(3, dtype=bool)[np.arange(45) % 3], 3),
        (np.eye(2, dtype=np.float16)[np.arange(40) % 2], 4),
        (np.eye(12), 12),
    ],
)
def test_odd_shapes_end_at_the_truth(vectors, clusters):
    run = new_run(vectors)
    play(run, clusters, rounds=100)
    assert (groups_of(run), run.done) == (planted(len(vectors), clusters), True)


@pytest.mark.parametrize("value", [np.nan, np.inf, None])
def test_a_missing_number_is_refused_with_its_row(value):
    with pytest.raises(InputError, match=r"vectors\[1\]: .*missing"):
        new_run([[0.0, 1.0], [value, 1.0]])


def test_no_stop_before_answers_have_checked_the_vectors():
    assert not new_run(np.eye(3)[np.arange(30) % 3]).done


def test_added_items_find_their_clusters_without_new_answers():
    vectors = around(np.arange(120) % 3)
    run = new_run(vectors[:90])
    play(run, 3)
    run.add_items(ids(120)[90:], vectors=vectors[90:])
    assert groups_of(run) == planted(120, 3)


def test_the_first_questions_are_not_handed_out_twice():
    run = new_run(around(np.arange(60) % 3))
    assert len({(query.left, query.right) for _ in range(8) for query in run.ask(5)}) == 40


def test_close_items_that_are_all_different_stay_apart():
    run = new_run(around(np.arange(40) % 10))
    play(run, 40, rounds=15)
    assert groups_of(run) == planted(40, 40)
