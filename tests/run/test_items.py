"""Starts, vectors and the settings that name fields."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from samewise import ActiveClustering, InputError, Settings
from samewise.run.fields import prior_fields
from tests.run.projects import groups_of, ids, planted

new_run = partial(ActiveClustering, strategy="maxexp", seed=0)
POINTS = np.array([[10 * (index % 3), index / 10] for index in range(12)])


def test_the_random_start_has_the_given_number_of_groups():
    assert [len(groups_of(new_run(ids(200), start_groups=groups))) for groups in (1, 10)] == [1, 10]


def test_kmeans_starts_from_vectors_or_from_columns_of_a_dataframe():
    start = {"start": "kmeans", "start_groups": 3}
    frame = pd.DataFrame(POINTS, columns=["x0", "x1"])
    assert groups_of(new_run(ids(12), vectors=POINTS, **start)) == planted(12, 3)
    assert groups_of(new_run(frame, vector_fields=["x*"], **start)) == planted(12, 3)


def test_a_field_gives_the_starting_partition_and_an_empty_cell_starts_alone():
    items = [
        {"id": item, "guess": guess} for item, guess in zip("abcde", [1, "1", "x", None, None], strict=True)
    ]
    assert groups_of(new_run(items, start_field="guess")) == {
        frozenset(group) for group in ("ab", "c", "d", "e")
    }


@pytest.mark.parametrize(("weight", "clusters_after"), [(0.1, 4), (1, 3)])
def test_scored_pairs_start_the_means_with_the_weight_lambda(weight, clusters_after):
    run = new_run(list("abcd"), start_pairs=[("a", "b", 0.9), ("c", "d", -0.2)], start_weight=weight)
    assert groups_of(run) == {frozenset("ab"), frozenset("c"), frozenset("d")}
    run.tell("a", "b", -0.5)
    assert (len(groups_of(run)), run.status().answers) == (clusters_after, 1)


def test_a_prior_sees_neither_ids_nor_fields_with_another_job():
    items = [
        {"id": "cats/1.png", "image": "cats/1.png", "name": "Tom", "x0": 1, "table": "a", "city": "Rome"}
    ]
    settings = Settings(vector_fields=["x*"], source_field="table")
    assert prior_fields(settings, items) == ["name", "city"]
    assert prior_fields(settings.changed({"fields": ["id", "city"]}), items) == ["city"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fields": ["nmae"]}, "settings.fields: unknown field 'nmae'; did you mean 'name'?"),
        ({"hidden_fields": ["Name"]}, "did you mean 'name'?"),
        ({"vector_fields": ["name"]}, "items[0].name: must be a number, not 'Al'"),
        ({"cost_field": "size"}, "items[1].size: must be a number, 0 or more, not -1"),
        ({"gold": [("a", "z", True)]}, "settings.gold.0: no item has the id 'z'"),
        ({"start_pairs": [("a", "a", 1)]}, "paired with itself"),
        ({"start": "kmeans"}, "k-means needs vectors"),
        ({"duplicate_free": True}, "duplicate_free needs source_field"),
        ({"vectors": [[1.0]]}, "vectors: must have 2 rows"),
        ({"vectors": [[1.0], [2.0, 3.0]]}, "vectors: must be rows of numbers"),
        ({"vectors": [[1.0], [np.nan]]}, "vectors[1]: "),
    ],
)
def test_settings_that_do_not_fit_the_items_are_named(options, message):
    with pytest.raises(InputError) as caught:
        new_run([{"id": "a", "name": "Al", "size": 1}, {"id": "b", "name": "Bo", "size": -1}], **options)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    "change",
    [
        lambda run: run.add_items(["c", "a"], vectors=[[1], [1]]),
        lambda run: run.add_items(["c"]),
        lambda run: run.add_items(["c"], vectors=[[1, 2]]),
        lambda run: run.configure(budget=0, start_field="none"),
    ],
)
def test_a_refused_change_leaves_the_run_as_it_was(change):
    run = new_run(["a", "b"], vectors=[[0], [1]])
    with pytest.raises(InputError):
        change(run)
    assert (list(run.clusters()), len(run.ask(5))) == (["a", "b"], 1)
