"""JSON, Parquet, folders of images, DataFrames and vectors."""

import io
import sys

import numpy as np
import pandas as pd
import pytest

from samewise.formats import FileError, ReadOptions, Upload, read_items
from samewise.formats.frames import items_of_frame
from samewise.formats.vectors import read_vectors, split_vectors


def read(text, name="items.json"):
    return read_items(Upload(name, text.encode()))


@pytest.mark.parametrize(
    "text",
    [
        '[{"id": 1, "n": "a"}, {"id": "2", "n": "b"}]',
        '{"id": 1, "n": "a"}\r\n\r\n{"id": 2, "n": "b"}\r\n',
        '{"count": 2, "tags": [], "items": [{"ID": 1, "n": "a"}, {"ID": 2, "n": "b"}]}',
        '{"1": {"n": "a"}, "2": {"n": "b"}}',
        '{"id": [1, 2], "n": ["a", "b"]}',
        '{"id": {"0": 1, "1": 2}, "n": {"0": "a", "1": "b"}}',
        '{"columns": ["id", "n"], "index": [0, 1], "data": [[1, "a"], [2, "b"]]}',
        '[{"n": "a"}, {"n": "b"}]',
    ],
)
@pytest.mark.parametrize("name", ["items.json", "items.jsonl", "standard input"])
def test_the_usual_json_layouts_give_the_same_items(text, name):
    assert read(text, name).items == [{"id": "1", "n": "a"}, {"id": "2", "n": "b"}]


def test_json_ids_stay_as_typed():
    assert [item["id"] for item in read("[12345678901234567890, 1.10, 1.1]").items] == [
        "12345678901234567890",
        "1.10",
        "1.1",
    ]


def test_nested_json_is_flattened():
    assert read('[{"id": "a", "at": {"city": "Oslo"}, "tags": [0.50, "x"], "age": 3}]').items == [
        {"id": "a", "at.city": "Oslo", "tags": '["0.50", "x"]', "age": 3}
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"id": 1}\n\n{"id": }', "line 3: is not valid JSON"),
        ('[{"id": 1},\n[2]]', "record 2: is not an object"),
        ("[" * 100_000, "nested too deeply"),
        ('["\\ud800"]', "surrogate"),
    ],
    ids=range(4),
)
def test_bad_json_is_named_with_its_place(text, message):
    with pytest.raises(FileError, match=message):
        read(text)


def parquet_of(frame):
    return Upload("items.parquet", frame.to_parquet())


FRAME = pd.DataFrame(
    {
        "Id": [2**60, 7],
        "born": pd.to_datetime(["2001-02-03", None]),
        "size": [np.nan, 1.5],
        "name": ["é", None],
    }
)
FRAME_ITEMS = [
    {"id": str(2**60), "born": "2001-02-03", "size": None, "name": "é"},
    {"id": "7", "born": None, "size": 1.5, "name": None},
]


def test_parquet_and_a_frame_give_plain_cells():
    assert read_items(parquet_of(FRAME.set_axis([9, 4]))).items == FRAME_ITEMS
    assert items_of_frame(FRAME) == FRAME_ITEMS


def test_a_frame_without_an_id_column_is_known_by_its_index():
    assert items_of_frame(pd.DataFrame({"n": [1, 2]}, index=["x", "y"])) == [
        {"id": "x", "n": 1},
        {"id": "y", "n": 2},
    ]


def test_parquet_is_limited_by_its_unpacked_size():
    file = parquet_of(pd.DataFrame({"text": ["x" * 1000] * 5000}))
    assert len(file.data) < 10_000
    with pytest.raises(FileError, match="limit of 1 MiB"):
        read_items(file, ReadOptions(most_unpacked_bytes=2**20))


def test_broken_parquet_is_refused():
    with pytest.raises(FileError, match="not a readable Parquet file"):
        read_items(Upload("items.parquet", FRAME.to_parquet()[:-20]))


def test_parquet_without_pyarrow_names_the_extra(monkeypatch):
    file = parquet_of(FRAME)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(FileError, match="parquet extra"):
        read_items(file)


def test_a_folder_gives_its_images_in_natural_order(tmp_path):
    for name in ["img10.JPG", "img2.png", "sub/a.webp", "notes.txt", "._img2.png", ".cache/b.png"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    found = read_items(tmp_path)
    assert found.items == [{"id": name, "image": name} for name in ["img2.png", "img10.JPG", "sub/a.webp"]]
    assert found.images["sub/a.webp"] == tmp_path / "sub/a.webp"


def test_a_folder_without_images_is_refused(tmp_path):
    with pytest.raises(FileError, match="no images"):
        read_items(tmp_path)


def npy_of(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return Upload("v.npy", stream.getvalue())


def test_a_npy_file_gives_one_row_an_item():
    assert read_vectors(npy_of(np.array([[1, 2], [3, 4]])), 2).tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.ones((3, 2)), "has 3 rows, but there are 2 items"),
        (np.ones(2), "not a matrix"),
        (np.array([[1], [np.nan]]), "row 2: holds NaN"),
        (np.array([[{}], [{}]]), r"not a \.npy file of numbers"),
    ],
)
def test_a_bad_matrix_is_refused(array, message):
    with pytest.raises(FileError, match=message):
        read_vectors(npy_of(array), 2)


@pytest.mark.parametrize(
    ("name", "text", "patterns"),
    [
        ("a.csv", "id;n;x0;X1\na;p;0,5;-2\n", ["x*"]),
        ("a.csv", "id,n,u,v\na,p,0.5,-2\n", ["u", "v"]),
        ("a.csv", "id,n,embedding\na,p,[ 0.5 -2. ]\n", ["embedding"]),
        ("a.json", '[{"id": "a", "n": "p", "embedding": [0.50, -2]}]', ["embedding"]),
    ],
)
def test_named_columns_become_vectors_and_leave_the_fields(name, text, patterns):
    found, vectors = split_vectors(read(text, name), patterns)
    assert (found.items, vectors.tolist()) == ([{"id": "a", "n": "p"}], [[0.5, -2]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,x\na,1\nb,\n", "row 3: the 'x' cell ''"),
        ("id,x\na,1\nb,1 2\n", "row 3: the vector has 2"),
        ("id\na\n", "no column matches"),
    ],
)
def test_a_bad_vector_is_named_with_its_row(text, message):
    with pytest.raises(FileError, match=message):
        split_vectors(read(text, "a.csv"), ["x"])
