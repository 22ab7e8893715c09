import numpy as np
import pandas as pd
import pytest

from samewise import ActiveClustering, InputError
from tests.tables.samples import ANSWERS, PARTNERS, SAME_COLUMNS, both


@pytest.fixture(scope="module")
def run():
    tables = both()
    frame = pd.DataFrame(tables["billing"]).astype({"id": int})
    run = ActiveClustering({"crm": tables["crm"], "billing": frame}, seed=0)
    run.tell_many(ANSWERS)
    return run


def test_each_table_is_a_source_with_ids_of_its_own(run):
    assert list(run.clusters())[4:6] == ["crm:5", "billing:1"]
    assert (run.settings.source_field, run.settings.same_columns) == ("source", SAME_COLUMNS)


def test_links_join_the_tables_under_the_users_own_ids(run):
    links = run.links(unmatched=True)
    assert {(row["left_id"], row["right_id"]) for row in links} == PARTNERS | {("5", None), (None, "5")}
    assert [links[0][name] for name in ("left_source", "right_source", "right_c5")] == [
        "crm",
        "billing",
        "99,00",
    ]
    assert links[0]["confidence"] == round(min(run.confidence()[item] for item in ("crm:1", "billing:2")), 4)
    assert run.links() == links[:4]


def test_every_result_is_a_frame_in_one_call(run):
    frame, merged = run.to_frame(), run.to_frame("merged", rules={"Tel": "all"})
    assert frame.loc[5, ["source", "id", "cluster_size"]].tolist() == ["billing", "1", 2]
    assert merged.loc[0, ["Tel", "merged_from"]].tolist() == [
        "020 7946 0011; 02079460011",
        ["crm:1", "billing:2"],
    ]
    assert len(run.to_frame("links")) == 4
    with pytest.raises(InputError, match="did you mean 'merged'"):
        run.to_frame("merge")


def test_ids_may_be_numbers_or_missing_and_vectors_may_come_by_source():
    tables = {"a": [{"id": 7, "x": "p"}], "b": [{"x": "q"}, {"x": "r"}]}
    run = ActiveClustering(tables, vectors={"b": np.ones((2, 2)), "a": np.zeros((1, 2))}, strategy="uniform")
    assert list(run.clusters()) == ["a:7", "b:1", "b:2"]


@pytest.mark.parametrize(
    ("items", "options", "message"),
    [
        ({"id": "a"}, {}, r"items\['id'\]: must be a list"),
        ({"a": ["1", "1"]}, {}, r"items\['a'\]\[1\].id: the id '1' is repeated"),
        ({1: ["1"]}, {}, "a source's name must be text"),
        ({"a": ["1"], "b": ["1"]}, {"vectors": {"a": [[1]]}}, "a row for each item of each source"),
        ([{"id": "1", "a": "x", "b": "y"}], {"same_columns": [["a", "b"]]}, "are two fields of these items"),
    ],
)
def test_bad_tables_are_named(items, options, message):
    with pytest.raises(InputError, match=message):
        ActiveClustering(items, **options)


def test_a_whole_name_is_parted_for_earlier_items_that_have_its_parts():
    tables = both()
    run = ActiveClustering({"billing": tables["billing"]}, strategy="uniform")
    run.add_items({"crm": tables["crm"]})
    row = run.to_frame().loc[5, ["source", "id", "c4", "c2", "c1", "Name"]]
    assert row.tolist() == ["crm", "1", "Ada", "Quill", "Leeds", "Ada Quill"]


def test_a_further_table_is_read_like_the_earlier_one_of_its_layout():
    run = ActiveClustering(both(), strategy="uniform")
    run.add_items({"may": [{"c1": "Ely", "c2": "Vane", "c3": "1", "c4": "Zed", "c5": "2"}]})
    row = run.to_frame().loc[10, ["source", "id", "Name", "Town", "Tel", "c4"]]
    assert row.tolist() == ["may", "1", "Zed Vane", "Ely", "1", "Zed"]
    assert run.settings.same_columns == SAME_COLUMNS
