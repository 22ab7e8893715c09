"""The shape of the job is learnt: no duplicates, one partner at most, or sources with copies of their own."""

import random

import numpy as np
import pytest

from samewise import ActiveClustering
from samewise.engine.priors.records import start
from samewise.engine.priors.records.context import Context, by_log_odds, context_of
from tests.engine.records.tables import answer, f1, found_pairs, people, persons, true_pairs, word


@pytest.mark.parametrize(
    "fields", [("first", "last"), ("first", "last", "phone"), ("first", "town", "street")]
)
def test_a_list_without_duplicates_starts_with_none(fields):
    assert not found_pairs(ActiveClustering(persons(200, *fields), seed=0))


def test_a_table_that_was_just_deduplicated_does_not_shrink_again():
    rows = people(150)
    cluster = ActiveClustering(rows, seed=0).clusters()
    kept = list({cluster[row["id"]]: row for row in rows}.values())
    assert len(kept) == 150
    assert not found_pairs(ActiveClustering(kept, seed=0))


def catalogues():
    """Families of products that differ in a code. The second shop has some, in its own words."""
    dice, rows = random.Random(0), []
    for family in range(80):
        name = f"{word(dice)} {word(dice)} {word(dice)}"
        for model in range(4):
            code = f"{name[:2]}-{dice.randrange(1000, 9999)}"
            rows.append({"id": f"{family}x{model}-0", "title": f"{name} {code}", "shop": "a"})
            if dice.random() < 0.4:
                title = f"{code.replace('-', '')} {name[8:]} {word(dice)}"
                rows.append({"id": f"{family}x{model}-1", "title": title, "shop": "b"})
    return rows


@pytest.mark.parametrize("settings", [{"source_field": "shop"}, {"fields": ["title"]}])
def test_families_of_products_are_linked_one_to_one(settings):
    rows = catalogues()
    run = ActiveClustering(rows, seed=0, **settings)
    answer(run, 160, wrong=0.1)
    assert f1(run, rows) > 0.9


def test_the_fields_come_back_from_a_start_that_is_wrong(monkeypatch):
    joins_families = start.WEIGHTS._replace(start={"constant": -6, "valley": -6, "cosine": 16})
    monkeypatch.setattr(start, "WEIGHTS", joins_families)
    rows = catalogues()
    run = ActiveClustering(rows, source_field="shop", seed=0)
    assert f1(run, rows) < 0.4
    answer(run, 200, wrong=0.1)
    assert f1(run, rows) > 0.8


def test_a_source_is_found_to_have_duplicates_of_its_own():
    rows = [row | {"shop": "clean" if row["id"].endswith("-0") else "messy"} for row in people(120)]
    assert found_pairs(ActiveClustering(rows, source_field="shop", seed=0)) == true_pairs(rows)


def test_twins_are_asked_about_before_the_run_stops():
    rows = persons(150, "first", "last", "street", "town", "phone")
    rows += [row | {"id": f"{number}-1", "last": row["last"][1:]} for number, row in enumerate(rows[:20])]
    rows += [row | {"id": f"twin{number}-0", "first": "quigz"} for number, row in enumerate(rows[20:22])]
    run = ActiveClustering(rows, seed=0)
    assert len(found_pairs(run) - true_pairs(rows)) == 2
    assert answer(run, 300, until=lambda: run.done) < 300
    assert found_pairs(run) == true_pairs(rows)


def test_a_check_that_a_correction_has_settled_does_not_hold_up_the_stop():
    rows = persons(150, "first", "last", "street", "town", "phone")
    rows += [row | {"id": f"{number}-1", "last": row["last"][1:]} for number, row in enumerate(rows[:20])]
    run = ActiveClustering([*rows, rows[20] | {"id": "20-1", "first": "quigz"}], seed=0)
    run.corrections.take_out("20-1")
    assert answer(run, 300, until=lambda: run.done) < 300


def test_the_context_agrees_with_a_slow_count():
    rng, rows = np.random.default_rng(0), 12
    left, right = np.triu_indices(rows, 1)
    scores, source = rng.normal(0, 3, len(left)).clip(-7, 7).astype(np.float32), rng.integers(2, size=rows)
    table = np.full((rows, rows), -np.inf)
    table[left, right] = table[right, left] = scores
    chances = 1 / (1 + np.exp(-table))
    found = Context(*context_of(by_log_odds(left, right, scores, source), left, right, scores))
    for pair, ends in enumerate(zip(left, right, strict=True)):
        thirds = np.setdiff1d(np.arange(rows), ends)
        rivals = [table[row, thirds[source[thirds] == source[other]]] for row, other in (ends, ends[::-1])]
        leads = sorted(scores[pair] - each.max(initial=-8) for each in rivals)
        assert np.expm1(found.less_lead[pair]) == pytest.approx(max(leads[0], 0), abs=1e-4)
        assert np.expm1(found.more_lag[pair]) == pytest.approx(max(-leads[0], 0), abs=1e-4)
        assert round(np.expm1(found.more_outranked[pair])) == max(
            (each > scores[pair]).sum() for each in rivals
        )
        links = chances[np.ix_(ends, thirds)]
        assert found.path[pair] == pytest.approx(links.min(axis=0).max(), abs=1e-5)
        assert np.expm1(found.common_partners[pair]) == pytest.approx(links.prod(axis=0).sum(), abs=1e-4)


def test_large_loose_clusters_grow_from_a_start_that_sees_no_match():
    dice = random.Random(0)
    common, jargons = [word(dice) for _ in range(300)], [[word(dice) for _ in range(40)] for _ in range(5)]
    rows = [
        {"id": f"{topic}-{text}", "text": " ".join(dice.sample(jargon, 6) + dice.sample(common, 12))}
        for topic, jargon in enumerate(jargons)
        for text in range(40)
    ]
    runs = [ActiveClustering(rows, seed=seed) for seed in range(3)]
    for run in runs:
        assert not found_pairs(run)
        answer(run, 200, wrong=0.1)
    assert sum(f1(run, rows) for run in runs) / len(runs) > 0.5
