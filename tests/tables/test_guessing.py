import random

import pytest

from benchmarks.support.made_up_records import made_up
from samewise import InputError
from samewise.tables.same_columns import as_flag, read_flag
from samewise.tables.sources import source_column
from samewise.tables.stacking import stack
from tests.tables.samples import SAME_COLUMNS, both


def table(header, *lines):
    names = header.split(",")
    return [
        {"id": str(n), **dict(zip(names, line.split(","), strict=True))} for n, line in enumerate(lines, 1)
    ]


def guessed(tables, given=None):
    return stack(tables, {"same_columns": given}).settings["same_columns"]


def test_values_pair_columns_whose_names_say_nothing():
    stacked = stack(both(), {})
    assert stacked.settings["same_columns"] == SAME_COLUMNS
    assert stacked.items[5] == {
        "id": "billing:1",
        "source": "billing",
        "Name": "Cleo Marsh",
        "Tel": "02079460733",
        "Town": "York",
        "c5": "12,50",
        "c4": "Cleo",
        "c2": "Marsh",
    }
    assert stacked.settings["fields"] == ["Name", "Tel", "Town", "Updated", "c5"]
    assert stacked.settings["hidden_fields"] == ["c4", "c2"]


def test_names_pair_columns_whose_values_say_nothing():
    a = table("Surname,First Name,E-Mail,Remark", "Quill,Ada,ada@one.org,late", "Otter,Bram,b@one.org,")
    b = table("email_address,customer,weight", "z@two.net,Zed Vane,70", "y@two.net,Yara Moss,81")
    assert guessed({"a": a, "b": b}) == [
        ["customer", "First Name+Surname"],
        ["E-Mail", "email_address"],
        ["Remark"],
        ["weight"],
    ]


def test_equal_names_give_way_to_the_values_and_the_record_reads_back():
    a = table("name,city", "Ada Quill,Leeds", "Bram Otter,Bath", "Cleo Marsh,York")
    b = table("name,city", "Bath,Bram Otter", "York,Cleo Marsh", "Leeds,Ada Quill")
    stacked = stack({"a": a, "b": b}, {})
    assert stacked.items[3] == {"id": "b:1", "source": "b", "name": "Bram Otter", "city": "Bath"}
    assert stack({"a": a, "b": b}, stacked.settings) == stacked


def test_three_shuffled_files_with_numbered_columns_are_sorted_out():
    rows, _ = made_up("people", 0, 300)
    fields, dice, tables, meaning = [name for name in rows[0] if name != "id"], random.Random(0), {}, {}
    for start, source in enumerate("abc"):
        order = dice.sample(fields, len(fields))
        meaning |= {(source, f"col{at}"): name for at, name in enumerate(order)}
        tables[source] = [
            {"id": str(n), **{f"col{at}": row[name] for at, name in enumerate(order)}}
            for n, row in enumerate(rows[start::3], 1)
        ]
    found = [
        [meaning[source, part] for source, (part,) in group.items()]
        for group in stack(tables, {}).fields.values()
    ]
    assert sorted(found) == sorted([name] * 3 for name in fields)


def test_columns_that_count_the_rows_or_name_the_file_are_kept_but_not_compared():
    tables = both()
    for (name, rows), counter in zip(tables.items(), ("No", "line"), strict=True):
        for row in rows:
            row |= {counter: row["id"], "source": f"the {name}"}
    stacked = stack(tables, {})
    assert [stacked.items[0][name] for name in ("source", "source_2", "No")] == ["crm", "the crm", "1"]
    assert stacked.settings["fields"] == ["Name", "Tel", "Town", "Updated", "c5"]
    assert ["No"] in stacked.settings["same_columns"]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ([["updated", "c5"]], [*SAME_COLUMNS[:3], ["Updated", "c5"]]),
        ([["Town"]], [*SAME_COLUMNS[:2], ["Town"], ["Updated"], ["c1"], ["c5"]]),
        ([["crm:Name", "billing:c2+c4"]], [["Name", "c2+c4"], *SAME_COLUMNS[1:]]),
        ([], [[name] for name in ("Name", "Tel", "Town", "Updated", "c1", "c2", "c3", "c4", "c5")]),
    ],
)
def test_what_the_user_names_holds_and_the_rest_is_guessed(given, expected):
    assert guessed(both(), given) == expected


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([["Twon", "c1"]], "unknown column 'Twon'; did you mean 'Town'"),
        ([["Town", "Tel"]], "'Town' and 'Tel' are both columns of 'crm'"),
        ([["Town", "c1"], ["Tel", "c1"]], "'c1' of 'billing' is named twice"),
        ([["id", "c1"]], "ids are kept apart"),
    ],
)
def test_a_wrong_group_is_named(given, message):
    with pytest.raises(InputError, match=message):
        guessed(both(), given)


def test_a_setting_may_call_a_field_as_either_file_does():
    settings = stack(both(), {"hidden_fields": ["c3", "c2"], "fields": ["c1"]}).settings
    assert (settings["hidden_fields"], settings["fields"]) == (["Tel", "Name", "c4", "c2"], ["Town"])


def test_the_flag_falls_back_on_json_for_awkward_names():
    assert read_flag("Company = name, Tel=phone,") == [["Company", "name"], ["Tel", "phone"]]
    assert as_flag([["a", "b+c"], ["d"]]) == "a=b+c,d"
    assert as_flag([["Price, net", "b"]]) == '[["Price, net", "b"]]'


@pytest.mark.parametrize(
    ("name", "values", "is_suggested"),
    [
        ("Source", "abab", True),
        ("shop", "aabb", True),
        ("x", ["a.csv", "b.xlsx"] * 2, True),
        ("shop", "abab", False),
        ("gender", "ffmm", False),
        ("source", "abcd", False),
        ("source", "aaaa", False),
    ],
)
def test_only_a_column_that_plainly_names_sources_is_suggested(name, values, is_suggested):
    assert bool(source_column(table(name, *values))) == is_suggested
