"""`ask(group=...)`, and what the engine makes of answers that come a screen at a time."""

from itertools import combinations, groupby

import numpy as np
import pytest

from samewise import ActiveClustering, Answer, InputError
from samewise.engine.bayes.likelihood.screens import NO_SCREEN
from samewise.engine.bayes.likelihood.votes import Votes
from tests.run.projects import groups_of, ids, pairs_in, planted, play, truth


def screens_in(queries):
    return [list(screen) for _, screen in groupby(queries, lambda query: query.left)]


def play_grids(run, clusters, rounds=200, careless=()):
    """Answer until the run is done. On the screens numbered in `careless`, all is called the same."""
    screens = []
    for _ in range(rounds):
        if run.done:
            break
        for screen in screens_in(run.ask(16, group=8)):
            blind = len(screens) in careless
            screens.append(
                [Answer(q.left, q.right, 1 if blind else truth(*q[:2], clusters), "ann") for q in screen]
            )
            run.tell_many(screens[-1])
    return screens


def recognised(item_count, answers):
    run = ActiveClustering(ids(item_count), seed=0)
    run.tell_many(answers)
    run._state.recorder.fold()
    return Votes(run._state.evidence).screen


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"vectors": np.random.default_rng(0).normal(size=(40, 4)) + 3 * np.eye(4)[np.arange(40) % 4]},
        {"oracles": {"model": {"cost": 1}, "expert": {"cost": 5}}},
        {"strategy": "maxexp"},
        {"gold": [["1", "5", True], ["2", "3", False]], "gold_share": 1},
    ],
)
def test_queries_come_in_full_runs_of_distinct_pairs(settings):
    run, asked = ActiveClustering(ids(40), seed=0, **settings), []
    for _ in range(5):
        queries = run.ask(12, group=8) + run.ask(8, group=8, avoid=[("0", "1")])
        assert [len(screen) for screen in screens_in(queries[:12])] == [8, 4]
        assert len({query.left for query in queries[12:]}) == 1
        assert len(set(pairs_in(queries))) == 20
        asked += pairs_in(queries)
        run.tell_many((query.left, query.right, truth(query.left, query.right, 4)) for query in queries)
    assert all({left, right} in asked for left, right, _ in settings.get("gold", []))


@pytest.mark.parametrize("strategy", ["bayes", "uniform"])
def test_grids_keep_to_the_budget_and_to_tau(strategy):
    assert len(ActiveClustering(ids(20), budget=11, strategy=strategy).ask(40, group=8)) == 11
    for count in (0, 1, 2, 5):
        run = ActiveClustering(ids(count), tau=1, strategy=strategy, seed=0)
        queries = run.ask(40, group=3)
        assert set(pairs_in(queries)) == set(map(frozenset, combinations(ids(count), 2)))
        assert all(len(screen) <= 3 for screen in screens_in(queries))
        run.tell_many((query.left, query.right, 1) for query in queries)
        assert len(queries) == count * (count - 1) // 2
        assert run.ask(8, group=8) == []


@pytest.mark.parametrize("group", [0, 17, 2.0, True, "8", None])
def test_a_bad_group_is_refused(group):
    with pytest.raises(InputError, match=r"group.*from 1 to 16"):
        ActiveClustering(ids(4)).ask(4, group=group)


def test_grids_find_the_clusters_in_far_fewer_screens_despite_careless_ones():
    single, grids = (ActiveClustering(ids(60), seed=0) for _ in range(2))
    pairs, screens = play(single, 5, batch=16), play_grids(grids, 5, careless=(7, 19, 31))

    assert groups_of(grids) == planted(60, 5)
    assert grids.stop_reason == "target"
    assert 4 * len(screens) < len(pairs)
    assert (recognised(60, pairs) == NO_SCREEN).all()


def test_one_screen_is_not_eight_witnesses():
    """An item is called the same as eight members of one cluster, and as three of another."""

    def home_of_newcomer(on_one_screen):
        run = ActiveClustering(ids(41), seed=0)
        known = [Answer(a, b, truth(a, b, 2)) for a, b in combinations(ids(40), 2)]
        known = [known[at] for at in np.random.default_rng(0).permutation(len(known))]
        wrong, right = ([Answer("40", other, 1) for other in ids(40)[first::2]] for first in (0, 1))
        singly = right[:3] if on_one_screen else right[:3] + wrong[:8]
        for at, answer in enumerate(singly):
            known.insert(20 * at, answer)
        run.tell_many(known + (wrong[:8] if on_one_screen else []))
        return [run.clusters()["40"] == run.clusters()[other] for other in "01"]

    assert home_of_newcomer(on_one_screen=False) == [True, False]
    assert home_of_newcomer(on_one_screen=True) == [False, True]


def test_screens_are_recognised_when_annotators_interleave_and_after_an_undo():
    screens = play_grids(ActiveClustering(ids(60), seed=0), 5, rounds=6)
    anonymous = [answer._replace(annotator=None) for screen in screens for answer in screen]
    assert recognised(60, anonymous).tolist() == np.repeat(range(12), 8).tolist()

    bobs = [answer._replace(annotator="bob") for answer in anonymous[48:]]
    mixed = recognised(60, [answer for both in zip(anonymous[:48], bobs, strict=True) for answer in both])
    assert [*mixed[::2], *mixed[1::2]] == np.repeat(range(12), 8).tolist()

    run = ActiveClustering(ids(60), seed=0)
    for number in run.tell_many(anonymous)[-8:]:
        run.undo(number)
    run.tell_many(screen[:3] for screen in anonymous[-8:])
    run.labels()
    assert Votes(run._state.evidence).screen.tolist() == np.repeat(range(12), 8).tolist()


def test_the_usual_layouts_of_a_file_hold_no_screens():
    rng = np.random.default_rng(0)

    def rows(lefts, sizes):
        others = (
            rng.choice(np.delete(range(200), a), size, False) for a, size in zip(lefts, sizes, strict=True)
        )
        return [(str(a), str(b), 1) for a, partners in zip(lefts, others, strict=True) for b in partners]

    neighbours = rows(range(200), [8] * 200)
    files = {
        "all pairs": [(b, a, 1) for a in ids(30) for b in ids(int(a))],
        "eight neighbours each": neighbours,
        "the same, backwards": neighbours[::-1],
        "the same, shuffled": [neighbours[at] for at in rng.permutation(len(neighbours))],
        "blocked, in any order": rows(rng.permutation(200), rng.integers(1, 13, 200)),
    }
    assert [name for name, answers in files.items() if (recognised(200, answers) != NO_SCREEN).any()] == []


def test_the_report_on_an_annotator_covers_their_careless_screens():
    run = ActiveClustering(ids(60), seed=0)
    play_grids(run, 5, careless=range(4, 1000, 5))
    assert groups_of(run) == planted(60, 5)
    assert 0.1 < run.annotators()["ann"].invented[1] < 0.35


def test_the_setting_leaves_a_checkpoint_as_it_was():
    assert len({ActiveClustering(ids(5), seed=0, grid=grid).checkpoint()["digest"] for grid in (1, 8)}) == 1
