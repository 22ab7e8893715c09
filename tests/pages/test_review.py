"""The review queue, by keyboard alone."""

from playwright.sync_api import expect

from tests.pages.helpers import ENDLESS, PEOPLE, click, clusters_of, dashboard, true_answers, until


def test_a_split_a_merge_a_move_and_looks_right_each_hold_and_are_undone(admin, visit, server, project_id):
    def together(item):
        clusters = clusters_of(admin, project_id)
        return {other for other in clusters if clusters[other] == clusters[item]}

    def decide(keys, news):
        page.locator("#news").evaluate("news => news.replaceChildren()")
        for key in keys:
            page.keyboard.press(key)
        expect(page.locator("#news")).to_contain_text(news)

    def listed(part):
        return page.locator(f".review {part} td.id").all_inner_texts()

    admin.create(project_id, PEOPLE, ENDLESS)
    admin.answer(project_id, true_answers("ann") + true_answers("bob"))
    until(lambda: admin.status(project_id)["answers_folded"] == 132)
    page = dashboard(visit, server, project_id)
    expect(page.locator(".tabs")).to_be_visible()
    page.goto(f"{server.url}/#/projects/{project_id}/review?all=yes")
    expect(page.get_by_text("1 of 4 to review")).to_be_visible()
    own = listed(".own")

    decide("s", "First tick the rows")
    decide(["1", "ArrowDown", "Space", "s"], "Split off 2 items")
    assert (together(own[0]), together(own[2])) == (set(own[:2]), {own[2]})
    decide("u", "Undone")
    assert together(own[0]) == set(listed(".own")) == set(own)

    others = listed(".other")
    decide("acm", "Merged")
    assert together(own[0]) == {*own, *others[:3], *others[6:]}
    decide(["Control+z"], "Undone")
    assert admin.corrections(project_id) == []

    own, others = listed(".own"), listed(".other")
    decide("23bm", "Moved 2 items")
    assert together(own[1]) == {*own[1:], *others[3:6]}
    decide("u", "Undone")

    decide("r", "Kept as it is")
    expect(page.get_by_text("1 of 3 to review")).to_be_visible()
    assert not set(own) & set(listed(".own"))
    page.keyboard.press("ArrowRight")
    expect(page.get_by_text("2 of 3 to review")).to_be_visible()
    click(page, "Corrections", "link")
    expect(page.get_by_text("Confirmed the cluster of")).to_be_visible()
