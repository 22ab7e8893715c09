"""A user's columns that happen to be named like our results."""

import csv
import io

import pandas as pd
import pytest

from samewise.formats import Upload, read_items
from samewise.formats.frames import items_of_frame

HEADER = "id,name,cluster_id,confidence\n"


def rows_of(result):
    assert result.exit_code == 0, result.output
    return list(csv.DictReader(io.StringIO(result.stdout)))


def kept(result):
    return [(row["cluster_id_2"], row["confidence_2"]) for row in rows_of(result)]


@pytest.mark.parametrize(
    "own", [("west", "sure"), ("west", "0.5"), ("4", "87"), ("004", "0.5"), ("4", "0.123456"), ("", "0.5")]
)
def test_one_value_that_we_would_not_write_keeps_both_columns(run, own):
    result = run("cluster", "in.csv", **{"in": f"{HEADER}a,Ines,1,0.9\nb,Tove,{','.join(own)}\n"})
    assert kept(result) == [("1", "0.9"), own]
    assert result.stderr == ""


def test_they_survive_a_project_and_a_second_trip(run, server, project_id):
    run("create", project_id, "own.csv", env=server.env, own=f"{HEADER}a,Ines,west,sure\nb,Tove,7,\n")
    exported = run("export", project_id, env=server.env)
    again = run("cluster", "out.csv", out=exported.stdout)
    assert kept(exported) == kept(again) == [("west", "sure"), ("7", "")]
    assert list(rows_of(again)[0]) == list(rows_of(exported)[0])


def test_an_export_keeps_whatever_fields_the_items_were_given(run, server, project_id):
    lines = '{"id": "a", "cluster_id": 3, "confidence": 0.5, "x": 1}\n{"id": "b", "cluster_id": 4}\n'
    run("create", project_id, "own.csv", "--input-format", "json", env=server.env, own=lines)
    assert kept(run("export", project_id, env=server.env)) == [("3", "0.5"), ("4", "")]


def test_an_earlier_result_is_replaced_and_the_user_is_told(run):
    result = run("cluster", "old.csv", old=f'{HEADER}a,Ines,41,"0,75"\nb,Tove,-1,\nc,Ugo,,\n')
    assert list(rows_of(result)[0]) == ["id", "name", "cluster_id", "confidence"]
    assert "To keep them, rename either column" in result.stderr


def test_the_id_column_is_never_taken_for_a_result(run):
    result = run("cluster", "a.csv", "--id-column", "cluster_id", a=f"{HEADER}x,Ines,8,1\nx,Tove,9,1\n")
    assert kept(result) == [("8", "1"), ("9", "1")]


def test_uploads_and_frames_keep_them_too():
    item = {"id": "a", "name": "Ines", "cluster_id": "west", "confidence": "sure"}
    assert read_items(Upload("a.csv", f"{HEADER}a,Ines,west,sure\n".encode())).items == [item]
    assert items_of_frame(pd.DataFrame([item])) == [item]
    assert items_of_frame(pd.DataFrame([item | {"cluster_id": 2, "confidence": 0.5}])) == [
        {"id": "a", "name": "Ines"}
    ]
