import csv
import io

import numpy as np
import pytest
from click.testing import CliRunner

from service.cli import main

ITEMS = "Code;name\n007;=Ann\n008;Bob\n009;Anne\n010;Rob\n"
PAIRS = [("007", "009", "same"), ("008", "010", "yes"), ("007", "008", "no"), ("009", "010", "different")]


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "items.csv").write_text(ITEMS)

    def run(*flags, pairs=None, items="items.csv", **options):
        if pairs is not None:
            lines = ["left,right,answer", *(",".join(pair) for pair in pairs for _ in range(5))]
            (tmp_path / "answers.csv").write_text("\n".join(lines))
            flags = (*flags, "--answers", "answers.csv")
        return CliRunner().invoke(main, ["cluster", items, *flags], catch_exceptions=False, **options)

    return run


def rows_of(result):
    assert result.exit_code == 0, result.output
    return list(csv.DictReader(io.StringIO(result.stdout)))


def groups_of(rows):
    clusters = [row["cluster_id"] for row in rows]
    return [clusters.index(cluster) for cluster in clusters]


def test_the_users_rows_come_back_in_order_with_their_clusters(cluster):
    rows = rows_of(cluster("--id-column", "code", pairs=PAIRS))
    assert list(rows[0]) == ["Code", "name", "cluster_id", "confidence"]
    assert [(row["Code"], row["name"]) for row in rows[:2]] == [("007", "'=Ann"), ("008", "Bob")]
    assert groups_of(rows) == [0, 1, 0, 1]
    assert all(0.5 < float(row["confidence"]) <= 1 for row in rows)


def test_without_an_id_column_answers_name_row_numbers(cluster):
    pairs = [
        ("1", "4", "1"),
        ("2", "3", "1"),
        ("1", "2", "-1"),
        ("3", "4", "-1"),
        ("1", "3", "-1"),
        ("2", "4", "-1"),
    ]
    assert groups_of(rows_of(cluster(pairs=pairs))) == [0, 1, 1, 0]


def test_it_says_so_when_row_numbers_might_be_mistaken_for_a_column_of_ids(cluster):
    result = cluster(items="-", input="customer_id,name\n2,Ann\n1,Bob\n", pairs=[("1", "2", "no")])
    assert len(rows_of(result)) == 2
    assert "If they mean 'customer_id', pass --id-column" in result.stderr


def test_it_runs_without_answers_and_gives_the_same_output_each_time(cluster):
    first = cluster(items="-", input=ITEMS)
    assert [row["Code"] for row in rows_of(first)] == ["007", "008", "009", "010"]
    assert cluster().stdout == first.stdout


@pytest.mark.parametrize("rows", ["", "a,Ann\n"])
def test_no_item_or_one_is_no_error(cluster, rows):
    assert len(rows_of(cluster(items="-", input="id,name\n" + rows))) == rows.count("\n")


def test_its_own_output_comes_through_unchanged(cluster):
    cluster("--id-column", "code", "-o", "out.xlsx", pairs=PAIRS)
    expected = cluster("--id-column", "code", pairs=PAIRS).stdout
    assert cluster("--id-column", "code", pairs=PAIRS, items="out.xlsx").stdout == expected


def test_representatives_are_one_row_a_cluster(cluster):
    rows = rows_of(cluster("--id-column", "code", "--representatives", pairs=PAIRS))
    assert [row["cluster_size"] for row in rows] == ["2", "2"]


def test_answers_may_name_their_oracles(cluster, tmp_path):
    lines = [
        f"{left},{right},{said},{oracle}"
        for left, right, said in PAIRS
        for oracle in ["", "model", "expert"] * 2
    ]
    (tmp_path / "mixed.csv").write_text("\n".join(["left,right,answer,oracle", *lines]))
    assert groups_of(rows_of(cluster("--id-column", "code", "--answers", "mixed.csv"))) == [0, 1, 0, 1]


@pytest.mark.parametrize(
    ("flags", "pairs", "message"),
    [
        ((), [("Bob", "Rob", "1")], "no item 'Bob'; if its column 'name' holds the ids"),
        (("--id-column", "code"), [("7", "8", "1")], "row 2: items.csv has no item '7'; it has '007'"),
        (("--vectors", "v.npy"), None, "v.npy: has 3 rows, but there are 4 items"),
        (("--strategy", "maxexq"), None, "maxexp"),
    ],
)
def test_a_fault_is_one_line_and_writes_nothing(cluster, flags, pairs, message):
    np.save("v.npy", np.ones((3, 2)))
    result = cluster(*flags, pairs=pairs)
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in result.stderr


def test_overruled_answers_are_mentioned_on_standard_error(cluster, tmp_path):
    assert cluster("--id-column", "code", pairs=PAIRS).stderr == ""

    right = [f"{','.join(pair)},voter {number}" for pair in PAIRS for number in range(20)]
    wrong = ["009,007,no,ann", *["007,008,yes,"] * 6]
    (tmp_path / "votes.csv").write_text("\n".join(["left,right,answer,annotator", *right, *wrong]))
    result = cluster("--id-column", "code", "--answers", "votes.csv")
    assert groups_of(rows_of(result)) == [0, 1, 0, 1]
    *listed, advice = result.stderr.splitlines()
    assert listed == [
        "Note: the clusters go against 7 answers:",
        "  '009' and '007' were called different by 'ann', but are together",
        *["  '007' and '008' were called the same, but are apart"] * 4,
        "  and 2 more",
    ]
    assert advice.startswith("To make one hold")
