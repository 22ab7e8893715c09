import io

import openpyxl
import pytest

from samewise import InputError, Settings
from samewise.formats import ClusteredRows, Upload, read_items, row_writer
from samewise.results.dates import moments
from samewise.results.links import links
from samewise.results.merged import merged
from samewise.results.placed import Placed

SETTINGS = Settings(source_field="from")
MEMBERS = [
    {"id": "1", "from": "eu", "name": "Ada", "mail": "a@x", "note": "n/a", "seen": "02/03/2024"},
    {"id": "2", "from": "us", "name": "Ada", "mail": "ada@x", "note": "n/a", "seen": "02/13/2024"},
    {"id": "3", "from": "us", "name": "Ada Quill", "mail": "q@x", "note": "ok", "seen": "04/01/2024"},
    {"id": "4", "from": "eu", "name": "", "mail": "", "note": None, "seen": "2025-01-01"},
]
PLACED = [
    *(Placed(item, 7, 0.9) for item in MEMBERS),
    Placed({"id": "5", "from": "za", "name": "Bo"}, 8, None),
]


def test_a_field_gets_its_commonest_filled_value_and_then_the_fullest():
    first, second = merged(PLACED, SETTINGS, {}).records()
    assert first == {
        "from": "eu; us",
        "name": "Ada",
        "mail": "ada@x",
        "note": "ok",
        "seen": "02/03/2024",
        "merged_from": "1; 2; 3; 4",
        "cluster_size": 4,
        "cluster_id": 7,
        "confidence": 0.9,
    }
    assert (second["name"], second["mail"], second["confidence"]) == ("Bo", None, None)


@pytest.mark.parametrize(
    ("rule", "name", "mail"),
    [
        ("longest", "Ada Quill", "ada@x"),
        ("all", "Ada; Ada Quill", "a@x; ada@x; q@x"),
        ("source:eu", "Ada", "a@x"),
        ("source:za", "Ada", "ada@x"),
        ("newest:seen", "Ada Quill", "q@x"),
    ],
)
def test_each_rule_picks_among_the_filled_values(rule, name, mail):
    record = merged(PLACED, SETTINGS, {"*": rule}).records()[0]
    assert (record["name"], record["mail"]) == (name, mail)
    assert merged(PLACED, SETTINGS, {"*": rule, "name": "commonest"}).records()[0]["name"] == "Ada"


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"nmae": "all"}, "did you mean 'name'"),
        ({"name": "newest"}, "a rule is commonest"),
        ({"name": "newest:note"}, "'note' holds no dates"),
        ({"name": "source:uk"}, "the sources are 'eu', 'us', 'za'"),
    ],
)
def test_a_bad_rule_is_named_before_any_row_is_made(rules, message):
    with pytest.raises(InputError, match=message):
        merged(PLACED, SETTINGS, rules)


def test_dates_of_any_usual_spelling_fall_in_order():
    cells = [
        "1999",
        "31.12.23",
        "2024/01/02",
        "3 Jan 2024",
        "2024-01-03T10:00:00+02:00",
        "45296",
        "1704500000",
    ]
    found = moments([*cells, "May", "soon", "9" * 400])
    assert sorted(found, key=found.get) == cells


def test_links_pair_every_two_sources_and_never_one_with_itself():
    rows = links(PLACED, SETTINGS, unmatched=True).records()
    pairs = [("1", "2"), ("1", "3"), ("4", "2"), ("4", "3"), (None, "5")]
    assert [(row["left_id"], row["right_id"]) for row in rows] == pairs
    with pytest.raises(InputError, match="set source_field"):
        links(PLACED, Settings())


def test_a_users_column_of_a_results_name_is_kept():
    [record] = merged(
        [Placed({"id": "1", "merged_from": "x", "confidence": "high"}, 0, 1)], Settings(), {}
    ).records()
    assert (record["merged_from_2"], record["confidence_2"], record["merged_from"]) == ("x", "high", "1")


def test_a_workbook_keeps_its_order_groups_its_clusters_and_reads_back():
    items = [{"id": str(at), "text": text} for at, text in enumerate(["=1+1", "b", "#N/A", "d", "007"])]
    layout = ClusteredRows(["id", "text"], {0: 2, 1: 2, 2: 1})
    writer = row_writer("xlsx", layout.columns, grouped=True)
    writer.write(map(layout.row, items, [0, 1, 0, 2, 1], [0.5] * 5))
    data = b"".join(writer.close())
    first, grouped = openpyxl.load_workbook(io.BytesIO(data)).worksheets

    assert [cell.value for cell in grouped["B"]] == ["text", "=1+1", "#N/A", "b", "007"]
    assert {cell.data_type for cell in grouped["B"]} == {"s"}
    for cells, pattern in ((grouped["A"], [0, 1, 1, 3, 3]), (first["C"], [0, 1, 2, 1, 0, 2])):
        tints = [cell.fill.fgColor.rgb for cell in cells]
        assert list(map(tints.index, tints)) == pattern
    assert read_items(Upload("a.xlsx", data)).items == items
