import pytest

from samewise.formats import ClusteredRows, FileError, read_items, representatives, row_writer, write_rows


@pytest.mark.parametrize(
    ("cell", "written"),
    [
        ("=1+1", "'=1+1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("+44 20", "'+44 20"),
        ("-1+1", "'-1+1"),
        (" =1", "' =1"),
        ("'=1", "''=1"),
        ("-12.5", "-12.5"),
        (-1.0, "-1"),
        ("'tis", "'tis"),
        ('a,"b"', '"a,""b"""'),
    ],
)
def test_csv_guards_formulas_and_nothing_else(cell, written):
    assert row_writer("csv", ["a"]).write([[cell]]).decode() == f"a\n{written}\n"


def test_the_guard_can_be_left_off():
    assert row_writer("csv", ["a"], guard_formulas=False).write([["=1+1"]]) == b"a\n=1+1\n"


def test_csv_comes_in_pieces_with_one_header():
    writer = row_writer("csv", ["a"])
    assert [writer.write([[1]]), writer.write([[2]]), *writer.close()] == [b"a\n1\n", b"2\n"]
    assert list(row_writer("csv", ["a"]).close()) == [b"a\n"]


def test_a_failed_export_leaves_the_earlier_file(tmp_path):
    def rows():
        yield ["new"]
        raise RuntimeError("the server went away")

    (tmp_path / "out.csv").write_text("old")
    with pytest.raises(RuntimeError):
        write_rows(tmp_path / "out.csv", ["a"], rows())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "message"), [("none/out.csv", "cannot be written"), ("out.parquet", "--format")]
)
def test_a_target_that_will_not_do_is_named(tmp_path, name, message):
    with pytest.raises(FileError, match=message):
        write_rows(tmp_path / name, ["a"], [])


def test_a_users_own_confidence_column_is_kept():
    layout = ClusteredRows.of([{"id": "a"}, {"id": "b", "confidence": "high"}])
    assert layout.columns == ["id", "confidence_2", "cluster_id", "confidence"]
    assert layout.row({"id": "b", "confidence": "high"}, 3, 0.123456) == ["b", "high", 3, 0.1235]


def test_an_export_read_back_has_the_same_items_and_gets_new_results(tmp_path):
    layout = ClusteredRows(["id", "name"])
    write_rows(tmp_path / "out.csv", layout.columns, [layout.row({"id": "a", "name": "=x"}, 0, 1.0)])
    again = read_items(tmp_path / "out.csv")
    assert again.items == [{"id": "a", "name": "=x"}]
    assert ClusteredRows(again.table.columns).columns == layout.columns


def test_a_cluster_is_represented_by_the_row_that_agrees_most_with_the_others():
    columns = ["id", "name", "city", "cluster_id", "confidence"]
    rows = [
        ["a", "Anm", "Oslo", 4, 1.0],
        ["b", "Bob", "", 2, None],
        ["c", "Ann", "Oslo", 4, 0.8],
        ["d", "Ann", "", 4, 0.9],
    ]
    assert representatives(columns, rows) == (
        ["id", "name", "city", "cluster_size", "cluster_id", "confidence"],
        [["c", "Ann", "Oslo", 3, 4, 0.8], ["b", "Bob", "", 1, 2, None]],
    )
