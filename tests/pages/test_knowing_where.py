"""Signing in, plain words, long text, and the way to a link from a phone."""

import re

import pytest
from playwright.sync_api import expect

from service.pages import dashboard_url
from tests.pages.helpers import ENDLESS, PEOPLE, click, dashboard, pair_on, true_answers, until
from tests.stack import TOKEN

LAPTOP = {"viewport": {"width": 1280, "height": 800}}


def test_the_link_of_serve_signs_in_a_second_tab_too_and_signing_out_ends_all(
    admin, visit, server, project_id
):
    admin.create(project_id, PEOPLE, ENDLESS)
    first = visit(server.sign_in_url)
    expect(first.get_by_role("heading", name="Projects")).to_be_visible()
    second = first.context.new_page()
    second.goto(server.url)
    expect(second.get_by_role("heading", name="Projects")).to_be_visible()
    assert TOKEN not in server.sign_in_url
    assert second.evaluate("localStorage.length") == 0

    first.goto(f"{server.url}/#/projects/{project_id}")
    with first.expect_popup() as popup:
        click(first, "Answer questions")
    expect(popup.value.get_by_text("do not pass it on")).to_be_visible()
    assert [link["owner"] for link in admin.links(project_id)] == [True]

    click(second, "Sign out")
    expect(first.get_by_role("heading", name="Sign in")).to_be_visible()
    until(lambda: not admin.links(project_id))
    assert first.evaluate("sessionStorage.length") == 0


def test_only_the_owners_link_shows_the_result_and_no_page_has_jargon(admin, visit, project_id):
    admin.create(project_id, PEOPLE, {"seed": 0})
    admin.answer(project_id, [each | {"annotator": None} for each in true_answers("ann")])
    until(lambda: admin.status(project_id)["answers_folded"])
    page = visit(admin.create_link(project_id, "ann")["url"])
    expect(page.locator("#annotator")).to_have_text("ann")
    assert not re.search("duplicate|Finish|result", page.locator("body").inner_text())

    page.goto(admin.create_link(project_id, "me", owner=True)["url"])
    expect(page.locator("#found")).to_have_text("8 duplicates among 12 rows.")
    # Finish must get past a token that an earlier run of the service left in the tab.
    page.evaluate("""sessionStorage.setItem('samewise:["account"]:token', '"of an earlier run"')""")
    click(page, "Finish", "link")
    expect(page.get_by_role("button", name="Download merged")).to_be_visible()
    assert "own-" not in page.url
    for tab in page.locator(".tabs a").all_inner_texts():
        page.locator(".tabs").get_by_role("link", name=tab).click()
        expect(page.locator(".tabs [aria-current]")).to_have_text(tab)
        assert not re.search(
            "oracle|bayes|rand index|could not", page.locator("body").inner_text().lower()
        ), tab


@pytest.mark.parametrize("short_fields", [2, 14])
def test_long_text_is_folded_and_marked_only_where_it_mostly_agrees(admin, visit, project_id, short_fields):
    words = " ".join(f"word{number}" for number in range(300))
    short = {f"field {number}": "value" for number in range(short_fields)}
    one = {"id": "a", "unlike": "one thing " * 200, "alike": f"first {words}", **short}
    other = {"id": "b", "unlike": "quite another " * 200, "alike": f"second {words}", **short}
    admin.create(project_id, [one, other], ENDLESS)
    page = visit(admin.create_link(project_id, "me", owner=True)["url"], **LAPTOP)
    pair_on(page)
    expect(page.locator("#found")).not_to_be_empty()

    def is_in_sight():
        last = page.locator("#stage tr").last.bounding_box()
        return last["y"] + last["height"] <= page.locator("#controls").bounding_box()["y"]

    assert is_in_sight()
    assert sorted(page.locator("mark").all_inner_texts()) == ["first", "second"]
    expect(page.get_by_role("button", name="More")).to_have_count(2)
    page.keyboard.press("m")
    assert not is_in_sight()
    assert page.locator(".value").evaluate_all(
        "all => all.every((it) => it.scrollHeight <= it.clientHeight + 2)"
    )


def test_the_dialog_for_a_link_says_how_a_phone_reaches_it(admin, visit, server, project_id):
    def on_a_network(route):
        link = route.fetch().json()
        urls = [link["url"].replace("127.0.0.1", "192.0.2.7")]
        route.fulfill(json=link | {"reach": {"listening": True, "urls": urls}})

    admin.create(project_id, PEOPLE, ENDLESS)
    page, port = dashboard(visit, server, project_id), server.url.rpartition(":")[2]
    click(page, "Links", "link")
    page.get_by_label("Their name").fill("ann")
    click(page, "Make the link")
    expect(page.get_by_role("dialog")).to_contain_text(f"--host 0.0.0.0 --port {port}")
    click(page, "Close")

    page.route(
        "**/links", lambda route: on_a_network(route) if route.request.method == "POST" else route.continue_()
    )
    page.get_by_label("Their name").fill("bob")
    click(page, "Make the link")
    expect(page.get_by_role("dialog").get_by_role("textbox")).to_have_value(
        re.compile(f"192.0.2.7:{port}/annotate#")
    )
    expect(page.get_by_role("dialog")).not_to_contain_text("--host")


def test_the_overview_gives_the_answers_still_needed_as_a_range(admin, visit, server, project_id):
    forecast = {"forecast": {"answers": 212, "low": 118, "high": 1432, "gain": 0.02}}
    admin.create(project_id, PEOPLE, ENDLESS)
    page = visit("about:blank")
    page.route(f"**/v1/projects/{project_id}", lambda it: it.fulfill(json=it.fetch().json() | forecast))
    page.goto(dashboard_url(server.url, server.token, project_id))

    expect(page.locator(".figures")).to_contain_text("120–1,400")
    page.unroute_all(behavior="ignoreErrors")
