"""`explain`, `match` and saved models in the library."""

import json
import pickle
import random
from itertools import combinations

import numpy as np
import pytest

from samewise import ActiveClustering, Answer, InputError, UnknownItemError
from samewise.engine.priors.records.excerpt import comparer_of
from samewise.engine.priors.records.gathering import followed_by
from tests.engine.records.tables import answer, f1, people, persons, word

ROWS = people()
BY_ID = {row["id"]: row for row in ROWS}


@pytest.fixture(scope="module")
def run():
    return ActiveClustering(ROWS, seed=0)


def of_every_kind(count=30):
    dice = random.Random(0)
    return [
        {
            "id": str(number),
            "name": f"{word(dice)} B-12{number % 7}C {number % 3 * 8} GB" + f" {word(dice)}" * (number % 20),
            "born": f"{number % 12 + 1}/{number % 28 + 1}/19{number + 50}",
            "phone": f"+44 7700 9001{number // 2:02}",
            "mail": f"{word(dice)}.x@{word(dice)}.org",
            "price": f"${number * 1.37:.2f}" if number % 5 else None,
            "tags": f"{word(dice)}; {number % 4}",
        }
        for number in range(count)
    ]


def test_a_row_that_is_read_from_outside_measures_as_it_does_in_the_table():
    rows = of_every_kind()
    fit = ActiveClustering(rows)._state.findings().fit
    comparer, own, count = fit.pool.measurer.comparer, fit.pool.table.row_of, len(rows)
    outside = fit.outside.rows([fit.outside.read(row) for row in rows])
    whole = followed_by(comparer.whole, own, outside.keys)
    left, right = np.divmod(np.arange(count**2), count)

    found = comparer_of(fit, own, outside, whole, np.tile(comparer.horizon[own], 2)).compare(
        count + left, right
    )
    expected = comparer.compare(own[left], own[right])
    np.testing.assert_allclose(found.likeness, expected.likeness, atol=1e-3)
    np.testing.assert_allclose(found.fields, expected.fields, atol=1e-3)


def test_a_new_cell_is_spelt_by_its_columns_rules():
    rows = of_every_kind()
    outside = ActiveClustering(rows)._state.findings().fit.outside
    respelt = {
        "born": "04/04/1953",
        "phone": "07700 900101",
        "mail": f"Ann <{rows[3]['mail'].replace('.x', 'x+shop')}>",
        "price": "4,11 €",
        "tags": " | ".join(reversed(rows[3]["tags"].split("; "))),
    }

    assert outside.read(rows[3] | respelt) == outside.read(rows[3])
    assert outside.read({"born": "2/3/1901"})[1].text == "19010203"


def test_known_records_find_their_cluster_and_strangers_none():
    held = [row for row in ROWS if row["id"].endswith("-2")]
    run = ActiveClustering([row for row in ROWS if row not in held], seed=0)
    before = run.clusters(), run.checkpoint()

    for row, (best, *_) in zip(held, run.match(held), strict=True):
        assert (best.cluster, best.probability > 0.9) == (before[0][row["id"][:-1] + "0"], True)
    strangers = [*people(10, first=500), {"name": ""}, {"name": "東京 🙂", "extra": 1}]
    assert all(sum(match.probability for match in found) < 0.5 for found in run.match(strangers))
    assert (run.clusters(), run.checkpoint()) == before


def test_a_records_matches_do_not_depend_on_the_others_in_the_call(run):
    for together, row in zip(run.match(ROWS[:5] * 2, limit=2), ROWS[:5], strict=False):
        np.testing.assert_allclose(together, run.match([row], limit=2)[0], rtol=1e-4)


def test_a_list_without_duplicates_still_knows_a_record_with_a_slip():
    rows = persons(200, "first", "last", "street", "town", "phone")
    run = ActiveClustering(rows[:150], seed=0)
    again = [row | {"last": row["last"][1:], "phone": None} for row in rows[:20]]

    best = [(found[0].cluster, found[0].probability > 0.5) for found in run.match(again)]
    assert best == [(run.clusters()[row["id"]], True) for row in again]
    assert sum(bool(found) and found[0].probability > 0.5 for found in run.match(rows[150:])) <= 2


def test_matching_follows_corrections_and_added_items():
    run, late = ActiveClustering(ROWS, seed=0), people(1, first=900)
    assert not any(match.probability > 0.5 for match in run.match(late)[0])
    run.add_items(late)
    run.corrections.merge("900-0", "2-0")

    best = run.match(late)[0][0]
    assert (best.cluster, best.probability > 0.5) == (run.clusters()["2-0"], True)


def test_a_record_can_match_its_own_source_although_that_is_free_of_duplicates():
    rows = [row | {"shop": row["id"][-1]} for row in ROWS]
    run = ActiveClustering(rows, source_field="shop", duplicate_free=True, seed=0)
    records = [BY_ID["3-0"] | {"town": None} | shop for shop in ({"shop": "0"}, {"shop": "new"}, {})]

    assert [found[0].cluster for found in run.match(records)] == [run.clusters()["3-0"]] * 3


@pytest.mark.parametrize(
    ("records", "message"),
    [
        ({"name": "Ann"}, "records: must be a list of dicts"),
        (["Ann"], r"records\[0\]: must have at least one of the fields 'name', 'street', 'town'"),
        ([ROWS[0], {"Name": "Ann"}], r"records\[1\]: must have at least one"),
        ([{"name": ["Ann"]}], r"records\[0\].name: must be text"),
    ],
)
def test_a_bad_record_is_named(run, records, message):
    with pytest.raises(InputError, match=message):
        run.match(records)


def test_the_weights_add_up_to_the_score_that_was_clustered_by():
    odd = BY_ID["2-0"] | {"id": "odd", "street": "quite elsewhere", "town": None}
    run = ActiveClustering([*ROWS, odd], seed=0)
    run.tell_many([("5-0", "5-1", 1), ("5-0", "4-0", -1)])
    found, fit = run.explain("odd", "2-0"), run._state.findings().fit
    [candidate] = fit.pool.find(np.array([len(ROWS)]), np.array([ROWS.index(BY_ID["2-0"])]))

    name, street, town = found.fields
    assert [field.comparison for field in found.fields] == ["equal", "different", "missing"]
    assert name.weight > 0 > street.weight
    assert abs(town.weight) < abs(street.weight)
    assert found.base + name.weight + street.weight + town.weight + found.context == pytest.approx(
        found.total
    )
    assert found.total == pytest.approx(fit.scores[candidate], abs=1e-3)


def test_a_very_wide_table_is_explained_too():
    dice = random.Random(0)
    rows = [{"id": str(row)} | {f"c{column}": word(dice) for column in range(60)} for row in range(8)]
    found = ActiveClustering([*rows, rows[0] | {"id": "again", "c0": "other"}]).explain("0", "again")

    assert [field.weight > 0 for field in found.fields[1:]] == [True] * 59


def test_an_explanation_has_the_answers_in_force_and_the_chain():
    run = ActiveClustering(list("abcde"), seed=0)
    run.tell_many([("a", "b", 1, "ann"), ("c", "b", 1, "bob"), ("c", "d", -1, "ann")] * 3)
    run.undo(run.tell("a", "c", 1))
    run.corrections.move("e", "c")
    joined, direct, parted = run.explain("e", "a"), run.explain("b", "c"), run.explain("a", "d")

    assert [link[:4] for link in joined.chain] == [
        ("e", "c", "correction", []),
        ("c", "b", "answer", ["bob"]),
        ("b", "a", "answer", ["ann"]),
    ]
    assert (direct.answers, direct.chain) == ([Answer("c", "b", 1, "bob", "default")] * 3, [])
    assert (parted.together, len(parted.between), parted.total) == (False, 3, None)
    with pytest.raises(UnknownItemError):
        run.explain("a", "z")


def with_siblings(first):
    """Each entity has a sibling that differs only in its short first name, which the start takes lightly."""
    dice, rows = random.Random(first), []
    for row in people(45, first=first):
        names = random.Random(row["id"].split("-")[0])
        for prefix in ("", "s"):
            rows.append(row | {"id": prefix + row["id"], "first": word(names)[:3], "note": word(dice)})
    return rows


def test_a_model_brings_what_answers_taught_and_no_rows(tmp_path):
    old, new, path = with_siblings(0), with_siblings(100), tmp_path / "model.json"
    teacher = ActiveClustering(old, seed=0)
    answer(teacher, 160)
    teacher.save_model(path)

    assert f1(ActiveClustering(new, model=path), new) > max(f1(ActiveClustering(new), new) + 0.1, 0.9)
    assert json.loads(path.read_text())["samewise_model"] == 1
    assert not [cell for row in old for cell in (row["name"], row["note"]) if cell in path.read_text()]


def test_a_model_is_kept_by_the_settings_and_a_checkpoint(run, tmp_path):
    run.save_model(path := tmp_path / "model.json")
    rows = [dict(reversed(row.items())) | {"extra": "ignored"} for row in people(first=100)]
    first = ActiveClustering(rows, model=str(path))
    path.unlink()

    second = ActiveClustering(rows, **json.loads(json.dumps(first.settings.to_json())))
    second.resume(first.clusters(), **first.checkpoint())
    assert (second.clusters(), second.checkpoint()) == (first.clusters(), first.checkpoint())
    assert [field.field for field in second.explain("101-0", "101-1").fields] == ["name", "street", "town"]


def test_a_model_of_several_sources_brings_its_source_field(tmp_path):
    rows = [row | {"shop": row["id"][-1]} for row in ROWS]
    ActiveClustering(rows, source_field="shop").save_model(path := tmp_path / "model.json")

    assert ActiveClustering(rows, model=path).settings.source_field == "shop"
    with pytest.raises(InputError, match="it needs 'shop'"):
        ActiveClustering(ROWS, model=path)


@pytest.mark.parametrize(
    ("change", "settings", "message"),
    [
        (lambda text: text.replace('"town"', '"city"'), {}, "needs 'city', and the items have 'name'"),
        (lambda text: text.replace('model": 1', 'model": 2'), {}, "a newer samewise"),
        (lambda text: text.replace('"constant": -1.72', '"constant": NaN'), {}, "weights.0.constant"),
        (lambda text: text[:100], {}, "cut short"),
        (lambda text: "[]", {}, "not a model that samewise saved"),
        (str, {"fields": ["name"]}, "leaves out 'street', 'town'"),
        (str, {"strategy": "maxexp"}, "only the strategy bayes"),
        (str, {"vectors": [[1.0]] * len(ROWS)}, "cannot be used with vectors"),
        (str, {"vector_fields": ["town"]}, "cannot be used with vectors"),
    ],
)
def test_a_model_that_cannot_be_used_says_why(run, tmp_path, change, settings, message):
    run.save_model(path := tmp_path / "model.json")
    path.write_text(change(path.read_text()))

    with pytest.raises(InputError, match=message):
        ActiveClustering(ROWS, model=path, **settings)


def test_without_fields_there_is_no_model(tmp_path):
    with pytest.raises(InputError, match="goes by the items' fields"):
        ActiveClustering(["a", "b"]).save_model(tmp_path / "model.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "names", [["Ann", "Xyz"], ["Ann", "Ann"], ["Ann", "", ""], ["1.5", "2.5", "none", "x"]]
)
def test_the_smallest_tables_can_be_explained_matched_saved_and_pickled(names, tmp_path):
    rows = [{"id": f"r{number}", "name": name} for number, name in enumerate(names)]
    run = ActiveClustering(rows, seed=0)
    run.save_model(tmp_path / "model.json")
    (best, *_), nothing = run.match([rows[0], {"name": None}])

    assert (best.cluster, best.probability > 0.5, nothing) == (run.clusters()["r0"], True, [])
    assert np.isfinite(run.explain(rows[-2]["id"], rows[-1]["id"]).total)
    assert ActiveClustering(rows, seed=0, model=tmp_path / "model.json").clusters() == run.clusters()
    assert pickle.loads(pickle.dumps(run)).match(rows) == run.match(rows)
    assert all(other != 0 for other, _ in run._state.findings().nearest(0, True, 5))


def test_vectors_rank_the_other_clusters_by_distance():
    run = ActiveClustering(list("abcd"), vectors=[[0.0], [9.0], [1.0], [4.0]], strategy="maxexp", seed=0)
    run.tell_many([(left, right, -1) for left, right in combinations("abcd", 2)])

    assert run._state.findings().nearest(0, False, 2) == [(2, None), (3, None)]


def test_with_several_tables_a_record_may_use_the_columns_of_any(tmp_path):
    def as_billed(row):
        first, last = row["name"].split()
        return {"id": row["id"], "First": first, "Last": last, "Road": row["street"]}

    tables = {
        "crm": [row for row in ROWS if row["id"].endswith("-0")],
        "billing": [as_billed(row) for row in ROWS if row["id"].endswith("-1")],
    }
    run = ActiveClustering(tables, same_columns=[["name", "First+Last"], ["street", "Road"]], seed=0)
    run.save_model(tmp_path / "model.json")
    (best, *_), (alike, *_) = run.match([as_billed(BY_ID["2-2"]), BY_ID["2-2"] | {"town": None}])

    assert best == pytest.approx(alike)
    assert (best.cluster, best.probability > 0.5) == (run.clusters()["crm:2-0"], True)
    assert ActiveClustering(tables, model=tmp_path / "model.json", seed=0).clusters() == run.clusters()
