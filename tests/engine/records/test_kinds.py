"""Fields are read by what they hold."""

import random
from datetime import date, timedelta

import pytest

from samewise import ActiveClustering
from samewise.engine.core.method import Items
from samewise.engine.priors.records.cleaning import number_in
from samewise.engine.priors.records.kinds import reading_of
from samewise.engine.priors.records.table import table_of
from tests.engine.records.tables import f1, found_pairs, persons, true_pairs, word


def spellings(*cells):
    return [reading_of(cells).spellings.get(cell) for cell in cells]


@pytest.mark.parametrize(
    "cell",
    [
        *("1984-03-17", "1984/3/17", "19840317", "17/03/1984", "3/17/1984", "17.3.84", "17 Mar 1984"),
        *("March 17th, 1984", "17-Mar-1984", "1984-03-17T10:30:00Z", "1984-03-17 00:00:00", "1984年3月17日"),
    ],
)
def test_a_date_is_the_same_in_any_spelling(cell):
    assert spellings(cell, "1984-12-01") == ["19840317", "19841201"]


@pytest.mark.parametrize(
    ("hint", "expected"),
    [("25/12/1990", "19840307"), ("12/25/1990", "19840703"), ("1984-07-03", "19840703")],
)
def test_the_other_dates_show_whether_the_day_comes_first(hint, expected):
    assert spellings("07/03/1984", hint)[0] == expected


@pytest.mark.parametrize(
    "cells",
    [
        ("+44 7700 900 123", "07700900123", "(07700) 900-123", "0044 7700 900123", "+44 (0)7700 900123"),
        ("+1 202 555 0143", "202-555-0143", "1 (202) 555-0143", "202.555.0143 ext. 7"),
        ("+45 20 12 34 56", "20 12 34 56"),
    ],
)
def test_a_phone_number_is_the_same_with_or_without_its_country(cells):
    (number,) = set(spellings(*cells))
    assert number.isdigit()


def test_an_address_is_the_same_with_a_name_a_tag_or_dots():
    cells = "a.lind@example.org", "Ada <alind@example.org>", "mailto:a.lind+shop@example.org"
    assert set(spellings(*cells)) == {"alind@example.org"}


def test_a_list_is_the_same_in_any_order():
    assert set(spellings("Oak; ash;elm", "elm | oak | ash")) == {"ash; elm; oak"}


@pytest.mark.parametrize("cell", ["$1,299", "1299.00", "1.299,00 €", "USD 1299", "1299 eur"])
def test_a_price_is_the_same_with_any_sign_for_its_currency(cell):
    assert number_in(cell) == 1299


@pytest.mark.parametrize("cells", [["5 May Street", "12 March Lane"], ["Windows 7 SP1", "may 10 of 12"]])
def test_text_with_numbers_stays_text(cells):
    assert not reading_of(cells).spellings


def test_people_are_found_by_a_date_that_is_written_two_ways():
    dice, rows = random.Random(1), persons(150, "first", "last")
    born = [date(1950, 1, 1) + timedelta(dice.randrange(20_000)) for _ in rows]
    again = [row | {"id": f"{n}-1", "born": f"{born[n]:%d/%m/%Y}"} for n, row in enumerate(rows[:15])]
    spelt = [f"{day:%Y-%m-%d}" if n < 90 else f"{day:%d/%m/%Y}" for n, day in enumerate(born)]
    rows = [row | {"born": text} for row, text in zip(rows, spelt, strict=True)] + again
    assert found_pairs(ActiveClustering(rows, seed=0)) == true_pairs(rows)


def test_people_are_found_by_an_initial_and_a_phone_number_that_is_written_two_ways():
    rows = persons(150, "first", "last", "phone")
    for number, row in enumerate(rows[:15]):
        phone = f"+44 {row['phone'][1:5]} {row['phone'][5:]}"
        rows.append(row | {"id": f"{number}-1", "first": f"{row['first'][0]}.", "phone": phone})
    assert found_pairs(ActiveClustering(rows, seed=0)) == true_pairs(rows)


def test_two_sizes_of_one_product_start_apart():
    dice, rows = random.Random(0), []
    for product in range(60):
        name, maker = f"{word(dice)} {word(dice)}", word(dice)
        for size in dice.sample([4, 8, 16, 32, 64], 2):
            rows.append({"id": f"{product}x{size}-0", "title": f"{maker} {name} {size} GB", "shop": "a"})
            rows.append({"id": f"{product}x{size}-1", "title": f"{name} {size}gb, by {maker}", "shop": "b"})
    assert f1(ActiveClustering(rows, source_field="shop", seed=0), rows) > 0.9  # Joining sizes gives 0.5.


def filled_cells(rows, field):
    table = table_of(Items(len(rows), [{name: row[name] for name in row if name != "id"} for row in rows]))
    return (table.columns[list(rows[0]).index(field) - 1].value_of[table.row_of] > 0).tolist()


@pytest.mark.parametrize(("field", "filler"), [("phone", "0999999999"), ("street", "bitte nachfragen")])
def test_a_value_that_fills_many_unlike_rows_counts_as_missing(field, filler):
    rows = persons(100, "first", "last", "street", "phone")
    rows = [row | {field: filler} if number % 5 == 0 else row for number, row in enumerate(rows)]
    assert filled_cells(rows, field) == [number % 5 > 0 for number in range(100)]


def test_a_value_that_many_copies_of_one_row_share_still_counts():
    dice, rows = random.Random(0), persons(100, "first", "last", "street", "phone")
    rows += [rows[0] | {"id": f"0-{copy}", "first": word(dice)} for copy in range(1, 20)]
    assert all(filled_cells(rows, "phone"))


def test_two_people_of_whom_nothing_is_known_start_apart():
    blank = {"street": "tbc", "town": "tbc", "phone": "0000000000"}
    rows = persons(20, "first", "last", "street", "town", "phone")
    rows += [row | {"id": f"{number}-1", "last": row["last"][:-1]} for number, row in enumerate(rows[:6])]
    rows[10:12] = [row | blank for row in rows[10:12]]
    assert found_pairs(ActiveClustering(rows, seed=0)) == true_pairs(rows)
