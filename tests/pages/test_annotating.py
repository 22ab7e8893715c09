import time

import pytest
from playwright.sync_api import expect

from tests.pages.helpers import ENDLESS, PEOPLE, pair_on, png, press, shows, stored_answers, until


@pytest.fixture
def start(admin, visit, project_id):
    """Creates the project, and opens its annotation page."""

    def start(items=PEOPLE, settings=None, link=None, **options):
        admin.create(project_id, items, ENDLESS | (settings or {}))
        return visit(admin.create_link(project_id, **link or {"annotator": "ann"})["url"], **options)

    return start


def given(rows):
    return [([row["left"], row["right"]], float(row["value"])) for row in rows]


def test_each_key_answers_the_pair_on_show(start, admin, project_id):
    page = start(settings={"question": "One person?", "instructions": "Go by the name."})
    skipped = press(page, "k")
    keys = {"1": 1, "2": 0.5, "3": 0, "4": -0.5, "5": -1, "s": 1, "D": -1}
    meant = [(press(page, key), value) for key, value in keys.items()]

    assert given(stored_answers(admin, project_id, 7)) == meant
    assert skipped not in [pair for pair, _ in meant]
    expect(page.get_by_role("heading", name="One person?")).to_be_visible()
    expect(page.get_by_text("Go by the name.")).to_be_visible()
    expect(page.locator("#tally")).to_have_text("7 answered")
    expect(page.locator("#spoken")).to_contain_text("Last: Different. Pair 8. name: ")


def test_a_held_key_answers_once_and_keys_can_be_turned_off(start, admin, project_id):
    page = start()
    pair_on(page)
    page.keyboard.down("s")
    second = pair_on(page)
    page.keyboard.down("s")
    page.keyboard.up("s")
    page.keyboard.press("Control+d")
    page.keyboard.press("?")
    page.get_by_label("Use these keys").uncheck()
    page.get_by_role("button", name="Close").click()
    page.keyboard.press("s")

    assert pair_on(page) == second
    assert len(stored_answers(admin, project_id, 1)) == 1


def test_undo_brings_the_pair_back_also_after_a_reload(start, admin, project_id):
    page = start()
    pair = press(page, "s")
    stored_answers(admin, project_id, 1)
    page.reload()
    press(page, "u")
    expect(page.locator("#tally")).to_have_text("0 answered")
    assert press(page, "k") == pair
    page.keyboard.press("u")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    assert press(page, "d") == pair

    assert given(stored_answers(admin, project_id, 1)) == [(pair, -1)]


def test_answers_given_offline_can_be_undone_and_arrive_when_the_connection_is_back(visit, admin, project_id):
    admin.create(project_id, PEOPLE, ENDLESS)
    # With a full queue, the page's first lease brings both of its pairs.
    until(lambda: admin.status(project_id)["queued"] >= 2)
    page = visit(admin.create_link(project_id, "ann")["url"])
    first = pair_on(page)
    page.context.set_offline(True)
    press(page, "s")
    page.keyboard.press("u")
    assert press(page, "d") == first
    second = press(page, "s")
    shows(page, "offline")
    expect(page.locator("#connection")).to_contain_text("2 answers kept")
    assert admin.status(project_id)["answers"] == 0

    page.context.set_offline(False)
    assert given(stored_answers(admin, project_id, 2)) == [(first, -1), (second, 1)]
    shows(page, "pair")
    expect(page.locator("#connection")).to_be_empty()


@pytest.mark.parametrize("lost", ["request", "reply"])
def test_an_answer_survives_a_dropped_connection_and_a_reload_and_counts_once(start, admin, project_id, lost):
    page = start()
    page.route("**/answers", lambda route: (lost == "reply" and route.fetch(), route.abort()))
    pair = press(page, "s")
    expect(page.locator("#connection")).to_contain_text("1 answer kept")
    address = page.url
    page.goto("about:blank")
    page.unroute_all(behavior="ignoreErrors")
    page.goto(address)
    later = press(page, "d")

    assert given(stored_answers(admin, project_id, 2)) == [(pair, 1), (later, -1)]


def test_a_page_sends_what_it_still_has_as_it_closes(start, admin, project_id):
    page = start()
    pair_on(page)
    # The first try hangs, as on a slow line.
    page.evaluate("""() => {
      const send = fetch;
      const hang = () => (fetch = send, window.hung = true, new Promise(() => {}));
      fetch = (url, options) => (url.endsWith("/answers") ? hang() : send(url, options));
    }""")
    pair = press(page, "s")
    until(lambda: page.evaluate("window.hung"))
    page.close()

    assert given(stored_answers(admin, project_id, 1)) == [(pair, 1)]


def test_an_open_page_keeps_its_lease_and_a_closed_one_gives_it_back(start, admin, project_id):
    page = start(settings={"lease_seconds": 3600})
    pair_on(page)
    query = page.locator("#stage").get_attribute("data-query")
    with page.expect_response(f"**/leases/{query}/renew") as renewal:
        page.clock.set_system_time(time.time() + 1800)
    assert renewal.value.ok

    until(lambda: admin.status(project_id)["leased"] >= 2)
    page.goto("about:blank")
    until(lambda: admin.status(project_id)["leased"] == 0)


def test_a_page_that_nobody_touches_lets_the_project_end(start, admin, project_id):
    page = start(settings={"lease_seconds": 3600, "budget": 2})
    pair_on(page)
    query = page.locator("#stage").get_attribute("data-query")
    for seconds in (2000, 4000):
        with page.expect_response(f"**/leases/{query}/renew"):
            page.clock.set_system_time(time.time() + seconds)
        page.keyboard.press("Shift")

    page.clock.set_system_time(time.time() + 8000)
    until(lambda: admin.status(project_id)["leased"] == 0)
    [taken] = until(lambda: admin.lease(project_id, "bob", wait=5)["queries"])
    admin.answer(project_id, [{"query_id": taken["id"], "value": 1}])
    press(page, "s")
    assert stored_answers(admin, project_id, 2)[1]["query_id"] == query
    shows(page, "done")


def test_a_lease_whose_reply_was_lost_does_not_hold_up_a_capped_link(admin, visit, project_id):
    admin.create(project_id, PEOPLE, ENDLESS)
    [lost] = until(lambda: admin.lease(project_id, "ann", wait=5)["queries"])
    page = visit(admin.create_link(project_id, "ann", max_answers=1)["url"])
    press(page, "s")

    assert stored_answers(admin, project_id, 1)[0]["query_id"] == lost["id"]
    shows(page, "done")


def test_waiting_paused_and_a_revoked_link_each_say_so(admin, visit, project_id):
    admin.create(project_id, PEOPLE, ENDLESS | {"budget": 1})
    [held] = until(lambda: admin.lease(project_id, "other", wait=5)["queries"])
    link = admin.create_link(project_id, "ann")
    page = visit(link["url"])
    expect(page.locator("#annotator")).to_have_text("ann")
    expect(page.get_by_role("heading", name="Waiting for the next round")).to_be_visible()
    expect(page.get_by_role("button", name="Cannot tell")).to_be_disabled()
    admin.pause(project_id)
    expect(page.get_by_role("heading", name="Paused")).to_be_visible()
    admin.release(project_id, held["id"])
    admin.resume(project_id)
    shows(page, "pair")
    admin.revoke_link(project_id, link["id"])
    page.keyboard.press("s")
    expect(page.get_by_role("heading", name="This link does not work")).to_be_visible()


def test_a_visitor_on_a_phone_keeps_one_identity_and_gets_the_code(admin, visit, project_id):
    admin.create(project_id, PEOPLE, ENDLESS)
    link = admin.create_link(project_id, max_answers=2, completion_code="CODE-7")
    phone = {"viewport": {"width": 320, "height": 568}, "has_touch": True, "is_mobile": True}
    page = visit(f"{link['url']}?PROLIFIC_PID=abc", **phone)
    for label in ("Same", "Probably different"):
        shows(page, "pair")
        assert page.evaluate("document.documentElement.scrollWidth") == 320
        expect(page.get_by_text("CODE-7")).to_have_count(0)
        page.get_by_role("button", name=label, exact=True).tap()
        page.reload()

    expect(page.locator("#stage code")).to_have_text("CODE-7")
    [name] = {row["annotator"] for row in stored_answers(admin, project_id, 2)}
    assert name.startswith("abc-")


def test_fields_are_aligned_and_their_differences_marked(start):
    one = {
        "id": "a",
        "name": "Marta Keller",
        "city": "Ulm",
        "street": "1 Old Mill Rd",
        "pay": "77",
        "gap": "",
    }
    other = {
        "id": "b",
        "street": "1 New Farm RD",
        "city": "Ulm",
        "name": "Marta Kellner",
        "pay": "88",
        "tel": 5,
    }
    page = start([one | {"land": "Peru "}, other | {"land": "PERU"}], {"hidden_fields": ["pay"]})
    pair_on(page)

    marked = {
        row.locator("bdi").inner_text(): sorted(row.locator("mark").all_inner_texts())
        for row in page.locator("#stage tbody tr").all()
    }
    assert marked == {"name": ["n"], "city": [], "street": ["New Farm", "Old Mill"], "tel": [], "land": []}
    expect(page.get_by_role("rowheader", name="land , equal but for case")).to_be_visible()
    expect(page.get_by_role("rowheader", name="city , equal")).to_be_visible()


def test_images_are_shown_whether_uploaded_or_by_url(admin, visit, server, project_id):
    items = [{"id": "a", "image": "in/a.png"}, {"id": "b", "image": f"{server.url}/static/common/icon.svg"}]
    admin.create(project_id, items, ENDLESS | {"image_field": "image"})
    admin.request("PUT", f"/v1/projects/{project_id}/image", params={"name": "in/a.png"}, data=png(7))
    page = visit(admin.create_link(project_id, "ann")["url"])

    expect(page.locator("#stage img")).to_have_count(2)
    assert page.locator("#stage img[src^='blob:']").evaluate("image => image.naturalWidth") == 7
