"""What the fields say before any answer."""

import random
import uuid

import pytest

from samewise import ActiveClustering
from samewise.engine.priors.records.cleaning import cleaned, number_in
from tests.engine.records.tables import Row, f1, found_pairs, people, true_pairs


@pytest.mark.parametrize(
    "letters",
    ["abcdefghijklmnop", "абвгдежзиклмнопр", "山川田中本木村林森石井上下大小高", "ابتثجحخدذرزسشصضط"],
)
def test_duplicates_start_together_in_any_script(letters: str) -> None:
    rows = people(letters=letters)
    assert f1(ActiveClustering(rows, seed=0), rows) > 0.95


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Zoë O'Neill", "ZOE ONEILL"),
        ("Łódź", "lodz"),
        ("Zoe\u0308\xa0Lee", "Zoë Lee"),
        ("Straße", "STRASSE"),
        ("١٢٣", "123"),
        (2.50, "2.50"),
        (7, 7.0),
        ("N/A", None),
    ],
)
def test_spellings_that_mean_the_same_are_cleaned_alike(one: object, other: object) -> None:
    assert cleaned(one) == cleaned(other)


@pytest.mark.parametrize("cell", ["1200.50", "1200,50", "1,200.5", "1.200,50", "1\xa0200,5", "1'200.50"])
def test_a_number_is_the_same_in_any_notation(cell: str) -> None:
    assert (cleaned(cell), number_in(cell)) == (cleaned(1200.5), 1200.5)


def test_only_the_chosen_fields_count() -> None:
    rows = people()
    names = {row["id"]: row["name"] for row in rows}
    misleading = [
        row | {"other": f"{rows[index // 2]['name']} {rows[index // 2]['town']}"}
        for index, row in enumerate(rows)
    ]
    chosen = ActiveClustering(misleading, fields=["name"], seed=0)
    alone = ActiveClustering([{"id": key, "name": name} for key, name in names.items()], seed=0)
    assert chosen.confidence() == alone.confidence()
    assert f1(chosen, rows) > 0.9 > 0.2 > f1(ActiveClustering(misleading, fields=["other"], seed=0), rows)
    assert not found_pairs(ActiveClustering(rows, fields=[], seed=0))


def test_ids_under_any_name_never_count() -> None:
    rows, dice = sorted(people(), key=lambda row: str(row["id"])), random.Random(0)
    keyed = [
        row
        | {
            "line": index,
            "ref": f"C-{index:04}",
            "key": str(uuid.UUID(int=dice.getrandbits(128))),
            "account": dice.randrange(10**9, 10**10),
            "padded": f"{index:09}",
            "saved": f"2021-03-{1 + index % 28:02} 10:{index // 60:02}:{index % 60:02}",
            "copy": row["id"],
        }
        for index, row in enumerate(rows)
    ]
    assert ActiveClustering(keyed, seed=0).confidence() == ActiveClustering(rows, seed=0).confidence()


def test_row_order_never_counts() -> None:
    rows = [{"id": row["id"], "name": str(row["name"])[:5]} for row in people()]
    shuffled, ordered = (ActiveClustering(each, seed=0) for each in (rows, sorted(rows, key=str)))
    assert found_pairs(shuffled) == found_pairs(ordered) != set()


@pytest.mark.parametrize("copies", [2, 200])
def test_identical_rows_start_together(copies: int) -> None:
    rows = people() + [
        {"id": f"x-{copy}", "town": "Bath" if copy % 2 else " BATH."} for copy in range(copies)
    ]
    clusters = ActiveClustering(rows, seed=0).clusters()
    assert len({clusters[f"x-{copy}"] for copy in range(copies)}) == 1


def test_missing_values_neither_match_nor_part() -> None:
    rows = [row | {"town": None} if str(row["id"]).endswith("-1") else row for row in people()]
    rows += [{"id": f"empty{index}-0", "name": cell} for index, cell in enumerate([None, "", "n/a", " "])]
    assert found_pairs(ActiveClustering(rows, seed=0)) == true_pairs(rows)


def test_close_measurements_match() -> None:
    dice = random.Random(0)
    places = [[dice.uniform(0, 100) for _ in range(5)] for _ in range(40)]
    rows: list[Row] = [
        {"id": f"{entity}-{copy}"}
        | {f"x{axis}": value + dice.gauss(0, 0.1) for axis, value in enumerate(place)}
        for entity, place in enumerate(places)
        for copy in range(2)
    ]
    assert f1(ActiveClustering(rows, seed=0), rows) > 0.9


@pytest.mark.parametrize(
    "cells",
    [
        ["a", "a"],
        ["a", "b"],
        ["a", None],
        [None, None],
        ["a", "a", "a"],
        ["!", "?", "\0"],
        [1.5, 1e308, -0.0],
        ["x" * 50_000, "x", "😀"],
    ],
)
def test_tiny_and_odd_tables_can_be_asked_about(cells: list[object]) -> None:
    run = ActiveClustering([{"id": str(index), "cell": cell} for index, cell in enumerate(cells)], seed=0)
    for _ in range(3):
        for query in run.ask(3):
            run.tell(query.left, query.right, -1)
    assert len(set(run.clusters().values())) == len(cells)
