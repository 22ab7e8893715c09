"""Answers that spell an id otherwise than the items do."""

import csv
import io

import pytest

from samewise.formats import Upload, read_answers, read_items
from samewise.formats.answers import read_answer_file
from samewise.formats.known_ids import KnownIds

LABELS = "source_dataset_l,unique_id_l,source_dataset_r,unique_id_r,clerical_match_score\n"
STACKED = "source_dataset,unique_id,name\ncrm,1,Ines\ncrm,2,Tove\nshop,1,Ugo\nshop,2,Wen\n"
DISTINCT = "source_dataset,unique_id,name\ncrm,1,Ines\ncrm,2,Tove\nshop,3,Ugo\n"
NO_SOURCES = "unique_id,name\n1,Ines\n2,Tove\n3,Ugo\n"


def test_the_source_is_part_of_the_id_where_the_labels_name_several():
    answers = read_answers(Upload("labels.csv", f"{LABELS}crm,1,shop,1,1\ncrm,1,crm,2,0\n".encode()))
    assert [each[:3] for each in answers] == [("crm-__-1", "shop-__-1", 1), ("crm-__-1", "crm-__-2", -1)]


@pytest.mark.parametrize(
    ("items", "label", "pair"),
    [
        (STACKED, "crm,1,shop,1", ("crm-__-1", "shop-__-1")),
        (STACKED, "shop,1,shop,2", ("shop-__-1", "shop-__-2")),
        (DISTINCT, "crm,1,shop,3", ("1", "3")),
        (NO_SOURCES, "crm,1,crm,3", ("1", "3")),
    ],
)
def test_labels_find_the_items_of_their_source(items, label, pair):
    ids = KnownIds(read_items(Upload("items.csv", items.encode())).items)
    file = read_answer_file(Upload("labels.csv", f"{LABELS}{label},1\n".encode()))
    assert ids.matched(file).answers[0][:2] == pair
    assert all(item_id in ids for item_id in pair)


@pytest.mark.parametrize(
    ("items", "label", "why"),
    [
        (DISTINCT, "crm,1,shop,2", "its item '2' is from 'crm'"),
        (DISTINCT, "shop,3,shop,2", "its item '2' is from 'crm'"),
        (NO_SOURCES, "crm,1,shop,2", "give the items a 'source_dataset' column"),
        (STACKED.replace(",1,", ",1.0,"), "crm,1,shop,2", "it has 'crm-__-1.0'"),
    ],
)
def test_a_label_is_never_put_on_an_item_of_another_source(run, items, label, why):
    result = run("cluster", "items.csv", "--answers", "labels.csv", items=items, labels=f"{LABELS}{label},1")
    assert result.exit_code == 1
    assert why in result.stderr


def test_import_finds_the_source_too(run, server, project_id):
    run("create", project_id, "items.csv", env=server.env, items=DISTINCT)
    labels = f"{LABELS}crm,1,shop,3,1\ncrm,1,shop,2,1\n"
    result = run("import", project_id, "labels.csv", env=server.env, labels=labels)
    assert "row 3: unknown item \"shop-__-2\"; its item '2' is from 'crm'" in result.stderr
    stored = csv.DictReader(io.StringIO(run("export", project_id, "answers", env=server.env).stdout))
    assert [(row["left"], row["right"]) for row in stored] == [("1", "3")]


@pytest.mark.parametrize(
    ("has", "asked"),
    [("8.0", "8"), ("8", "8.00"), ("8,0", "8"), ("008", "8"), ("8E+05", "800000"), ("Ab-1", "AB-1")],
)
def test_the_hint_names_the_other_spelling(has, asked):
    assert f"it has {has!r}" in KnownIds([{"id": "80"}, {"id": has}]).hint(asked)


@pytest.mark.parametrize("asked", ["8.5", "12345678901234567891", "1e99999999999999999999", "nan", ""])
def test_another_number_is_no_hint(asked):
    assert KnownIds([{"id": "8"}, {"id": "12345678901234567890"}]).hint(asked) == ""


def test_both_commands_give_the_hint(run, server, project_id):
    files = {"items": "id,name\n8.0,Ines\n9.0,Tove\n", "answers": "left,right,answer\n8.0,9,same\n"}
    assert "it has '9.0'" in run("cluster", "items.csv", "--answers", "answers.csv", **files).stderr
    run("create", project_id, "items.csv", env=server.env)
    assert "it has '9.0'" in run("import", project_id, "answers.csv", env=server.env).stderr


def test_a_record_id_that_repeats_beside_a_source_leaves_the_rows_numbered():
    found = read_items(Upload("a.csv", b"source,record_id,name\ncrm,1,Ines\nshop,1,Ugo\n"))
    assert [(item["id"], item["record_id"]) for item in found.items] == [("1", "1"), ("2", "1")]
