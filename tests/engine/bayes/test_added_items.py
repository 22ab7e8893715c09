"""Adding a few items to a large table, against the reference: preparing the whole table again."""

import numpy as np
import pytest

from benchmarks.accuracy.records import f1, load
from samewise import ActiveClustering, InputError
from samewise.engine.bayes.local import rounds
from samewise.engine.priors.records import growing

ROWS, TRUTH = load("people:2000", None, 0)
STRANGER = {name: f"zyxwu qvokk {name}" for name in ROWS[0] if name != "id"}


@pytest.fixture
def prepared(monkeypatch):
    """Treat the table as a large one, and list its size each time that it is prepared."""
    monkeypatch.setattr(rounds, "LEAST_ITEMS", 0)
    monkeypatch.setattr(rounds, "_FIRST_ITEMS", -100_000)
    monkeypatch.setattr(growing, "_MOST_ADDED", 0.1)
    monkeypatch.setattr(growing, "_BLOCK", 40)
    sizes, prior = [], growing.RecordPrior
    monkeypatch.setattr(
        growing, "RecordPrior", lambda table, items: sizes.append(items.count) or prior(table, items)
    )
    return sizes


def started(rows, **settings):
    run = ActiveClustering(rows, seed=0, **settings)
    run.labels()
    return run


def scored(run, truth, count):
    """F1 over the pairs that hold one of the last `count` items."""
    labels, truth = run.labels(), truth[[int(item) for item in run.clusters()]]
    found, true = (each[-count:, None] == each for each in (labels, truth))
    return 2 * ((found & true).sum() - count) / (found.sum() + true.sum() - 2 * count)


def test_added_items_join_old_clusters_and_each_other(prepared):
    of_new_people = np.isin(TRUTH, np.flatnonzero(np.bincount(TRUTH) > 2)[:15])
    late = np.flatnonzero(of_new_people | (np.arange(len(ROWS)) % 25 == 0))
    old, new = [ROWS[at] for at in np.setdiff1d(np.arange(len(ROWS)), late)], [ROWS[at] for at in late]
    run = started(old)
    before = run.labels()
    for batch in (new[::2], new[1::2]):
        run.add_items(batch)
        run.ask(5)
    assert prepared == [len(old)]
    assert (run.labels()[: len(old)] == before).mean() > 0.99
    reference = scored(started(old + new), TRUTH, len(new))
    assert scored(run, TRUTH, len(new)) > reference - 0.03

    # A full fit keeps them, and takes answers about them.
    one, other = new[0]["id"], next(row["id"] for row in old if TRUTH[int(row["id"])] != TRUTH[late[0]])
    run.tell(one, other, -1)
    run.configure(target=0.999)
    assert scored(run, TRUTH, len(new)) > reference - 0.03
    for left, right, *_ in run.ask(150):
        run.tell(left, right, 1 if TRUTH[int(left)] == TRUTH[int(right)] else -1)
    assert f1(TRUTH[[int(item) for item in run.clusters()]], run.labels()) > 0.95
    assert len(prepared) == 2


def test_an_added_item_is_matched_and_explained_at_once(prepared):
    run = started(ROWS)
    assert not run.match([STRANGER])[0]
    run.add_items([STRANGER | {"id": "a"}, ROWS[0] | {"id": "copy"}, {"id": "blank"}])
    run.add_items([STRANGER | {"id": "b"}])
    clusters = run.clusters()
    assert clusters["a"] == clusters["b"] != clusters["blank"]
    assert clusters["copy"] == clusters[ROWS[0]["id"]]
    assert [found[0].cluster for found in run.match([ROWS[5], STRANGER])] == [
        clusters[ROWS[5]["id"]],
        clusters["a"],
    ]
    assert run.explain("a", "b").probability > 0.9 > 0.1 > run.explain("a", ROWS[0]["id"]).probability
    assert [link.by for link in run.explain("a", "b").chain] == ["fields"]
    assert len(run.ask(16, group=8)) == 16
    assert prepared == [len(ROWS)]


def test_added_items_keep_to_their_sources(prepared):
    rows, truth = load("two_shops:1500", None, 0)
    run = started(rows[:-100], source_field="source", duplicate_free=True)
    run.add_items(rows[-100:])
    reference = started(rows, source_field="source", duplicate_free=True)
    assert scored(run, truth, 100) > scored(reference, truth, 100) - 0.05
    run.add_items([rows[0] | {"id": "twin"}])
    assert run.clusters()["twin"] != run.clusters()[rows[0]["id"]]
    assert len(prepared) == 2
    run.add_items([rows[0] | {"id": "other", "source": "a third shop"}])
    assert len(prepared) == 3


def test_many_items_or_a_new_field_prepare_the_table_again(prepared):
    run = started(ROWS[:500])
    with pytest.raises(InputError, match="repeated"):
        run.add_items(ROWS[499:510])
    run.add_items(ROWS[500:540])
    run.add_items(ROWS[540:560])
    run.labels()
    run.add_items([ROWS[560] | {"nickname": "Bo"}])
    assert prepared == [500, 560, 561]
    assert len(run.labels()) == 561
