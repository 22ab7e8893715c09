"""The grid, in a real browser. Each photo's width is 100 plus its item's number."""

import pytest
from playwright.sync_api import expect

from tests.pages.helpers import ENDLESS, PEOPLE, png, press, shows, stored_answers, until
from tests.run.projects import all_answers, ids

PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True}


@pytest.fixture
def photos(admin, visit, project_id):
    """Creates a project of 20 photos of two kinds, and opens its annotation page."""

    def start(settings=ENDLESS, answers=(), missing=(), **options):
        items = [{"id": each, "image": f"{each}.png"} for each in ids(20)]
        admin.create(project_id, items, {"image_field": "image", "grid": 8, **settings})
        for each in set(ids(20)) - set(missing):
            where = {"name": f"{each}.png"}
            admin.request("PUT", f"/v1/projects/{project_id}/image", params=where, data=png(100 + int(each)))
        if answers:
            admin.answer(project_id, [{"left": a, "right": b, "value": v} for a, b, v, *_ in answers])
            until(lambda: admin.status(project_id)["answers_folded"] == len(answers))
        return visit(admin.create_link(project_id, "ann")["url"], **options)

    return start


def photos_in(page, part):
    shows(page, "grid")
    expect(page.locator("#stage [aria-busy]")).to_have_count(0)
    return page.locator(f"#stage {part} img").evaluate_all(
        "all => all.map((each) => String(each.naturalWidth - 100))"
    )


def screen_on(page):
    [left] = photos_in(page, ".item")
    return [(left, right) for right in photos_in(page, ".candidates")]


def given(rows):
    return [((row["left"], row["right"]), float(row["value"])) for row in rows]


def test_number_keys_mark_enter_sends_and_one_undo_takes_back_the_screen(photos, admin, project_id):
    page = photos()
    first = screen_on(page)
    expect(page.get_by_role("heading", name="Which of these are the same as this one?")).to_be_visible()
    for key in ("s", "d", "9", "1", "5", "8", "5", "Enter"):
        page.keyboard.press(key)
    assert given(stored_answers(admin, project_id, 8)) == list(zip(first, [1, *[-1] * 6, 1], strict=True))
    assert screen_on(page) != first
    expect(page.locator("#tally")).to_have_text("8 answered")

    page.get_by_role("button", name="Undo “2 matches”").click()
    assert stored_answers(admin, project_id, 0) == []
    expect(page.get_by_role("button", name="Send 2 matches")).to_be_visible()
    assert screen_on(page) == first
    for key in ("8", "2", "Enter"):
        page.keyboard.press(key)
    assert given(stored_answers(admin, project_id, 8)) == list(zip(first, [1, 1, *[-1] * 6], strict=True))

    screen_on(page)
    page.reload()
    screen_on(page)
    page.keyboard.press("u")
    assert stored_answers(admin, project_id, 0) == []
    expect(page.locator("#tally")).to_have_text("0 answered")
    assert screen_on(page) == first


def test_on_a_phone_all_is_in_sight_and_taps_answer(photos, admin, project_id):
    page = photos({"seed": 0, "target": None}, all_answers(20, 2), **PHONE)
    screen = screen_on(page)
    assert {int(each) % 2 for each in photos_in(page, ".alike")} == {int(screen[0][0]) % 2}
    floor = page.locator("#controls").bounding_box()["y"]
    for box in (part.bounding_box() for part in page.locator(".item, .pick").all()):
        assert min(box["width"], box["height"]) >= 72
        assert box["x"] + box["width"] <= 375
        assert box["y"] + box["height"] <= floor
    page.get_by_role("button", name="Candidate 3").tap()
    page.get_by_role("button", name="Cannot tell for 4").tap()
    page.get_by_role("button", name="Send 1 match").tap()
    assert given(stored_answers(admin, project_id, 198)[-8:]) == list(
        zip(screen, [-1, -1, 1, 0, *[-1] * 4], strict=True)
    )


def test_a_photo_that_cannot_be_seen_is_not_called_different(photos, admin, project_id):
    page = photos(missing=ids(20)[10:])
    while len(photos_in(page, ".item")) == 0:
        page.keyboard.press("Enter")
    seen = screen_on(page)
    page.keyboard.press("Enter")
    assert 0 < len(seen) < 8
    assert given(stored_answers(admin, project_id, len(seen))) == [(pair, -1) for pair in seen]


def test_records_stay_text_and_a_grid_can_be_skipped(admin, visit, project_id):
    items = [{**person, "note": "<img src=x>"} for person in PEOPLE]
    admin.create(project_id, items, ENDLESS | {"grid": 3, "hidden_fields": ["id"]})
    page = visit(admin.create_link(project_id, "ann")["url"])
    shows(page, "grid")
    page.keyboard.press("k")
    expect(page.locator(".pick").filter(has_text="<img src=x>")).to_have_count(3)
    page.get_by_role("button", name="None of these").click()
    rows = stored_answers(admin, project_id, 3)
    assert len({(row["left"], float(row["value"])) for row in rows}) == 1


def test_an_overruled_answer_is_asked_again_as_a_single_pair(admin, visit, project_id):
    answers = [{"left": a, "right": b, "value": v, "annotator": "ann"} for a, b, v, *_ in all_answers(12, 2)]
    answers[1]["value"] = -1
    admin.create(project_id, ids(12), {"grid": 8, "seed": 0, "budget": len(answers)})
    admin.answer(project_id, answers)
    until(lambda: admin.status(project_id)["overruled"] == 1)
    page = visit(admin.create_link(project_id, "ann", last_word=True)["url"])
    expect(page.locator("#stage .value")).to_have_text(["2", "0"])
    press(page, "1")
    until(lambda: admin.status(project_id)["overruled"] == 0)
    shows(page, "done")
