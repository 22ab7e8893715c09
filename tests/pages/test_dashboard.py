import csv
import re

import pytest
from playwright.sync_api import expect

from tests.pages.helpers import (
    ENDLESS,
    NAMES,
    PEOPLE,
    click,
    clusters_of,
    dashboard,
    pair_on,
    png,
    shows,
    stored_answers,
    true_answers,
    until,
)

DROP = """(zone, [name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def make_link(page, name):
    page.get_by_label("Their name").fill(name)
    click(page, "Make the link")
    url = page.get_by_role("dialog").get_by_role("textbox").input_value()
    click(page, "Close")
    return url


@pytest.fixture
def answered(admin, visit, server, project_id):
    """The dashboard of a project whose every pair has three right answers, and one pair also a wrong one."""
    admin.create(project_id, PEOPLE, ENDLESS)
    wrong = {"left": "p0", "right": "p1", "value": 1, "annotator": "sloppy"}
    admin.answer(project_id, [*true_answers("ann"), *true_answers("bob"), *true_answers("cy"), wrong])
    until(lambda: admin.status(project_id)["answers_folded"] == 199)
    return dashboard(visit, server, project_id)


def test_from_a_dropped_file_through_two_annotators_to_the_export(admin, visit, server, project_id):
    page = dashboard(visit, server)
    click(page, "New project", "link")
    rows = "".join(f"{item['id']};{item['name']}\n" for item in PEOPLE)
    page.locator(".drop").evaluate(DROP, [f"{project_id}.csv", f"id;name\n{rows}"])
    expect(page.get_by_text("12 items")).to_be_visible()
    expect(page.get_by_role("cell", name="Bram Otter").first).to_be_visible()
    click(page, "Create project")
    click(page, "Links", "link")
    pages = [visit(make_link(page, name)) for name in ("ann", "bob")]

    names = {item["id"]: item["name"] for item in PEOPLE}

    def take_turns():
        for each in pages:
            if each.locator("#stage").get_attribute("data-state") == "pair":
                left, right = pair_on(each)
                each.keyboard.press("s" if names[left] == names[right] else "d")
        return admin.status(project_id)["state"] == "done"

    for each in pages:
        shows(each, "pair")
    until(take_turns)
    shows(pages[0], "done")
    assert {each["name"] for each in admin.annotators(project_id) if each["answers"]} == {"ann", "bob"}

    click(page, "Overview", "link")
    expect(page.get_by_role("img", name=re.compile("Estimated accuracy: from"))).to_be_visible()
    click(page, "Export")
    with page.expect_download() as download:
        click(page, "Download")
    exported = list(csv.DictReader(download.value.path().read_text(encoding="utf-8-sig").splitlines()))
    assert download.value.suggested_filename == f"{project_id}-clusters.csv"
    assert len(exported) == len(PEOPLE)
    assert len({(row["name"], row["cluster_id"]) for row in exported}) == len(NAMES)
    assert len({row["cluster_id"] for row in exported}) == len(NAMES)


def test_a_bad_file_is_explained_and_can_be_read_differently(visit, server):
    page = dashboard(visit, server)
    click(page, "New project", "link")
    page.locator(".drop").evaluate(DROP, ["twice.csv", "id,name\n1,a\n1,b\n"])
    expect(page.get_by_role("alert").first).to_contain_text(
        "is also on row 2; correct it, name another column with “Id"
    )
    page.get_by_label("Id column").fill("-")
    page.keyboard.press("Tab")
    expect(page.get_by_text("2 items, numbered by row")).to_be_visible()


def test_a_folder_of_images_makes_a_project_whether_dropped_or_chosen(
    admin, visit, server, project_id, tmp_path
):
    (tmp_path / "day 2").mkdir()
    for width, name in enumerate(["10.png", "9.PNG", "day 2/9.PNG", "._9.PNG", "Thumbs.db", "x.heic"], 1):
        (tmp_path / name).write_bytes(png(width))
    page = dashboard(visit, server)
    click(page, "New project", "link")
    page.get_by_label("Choose a folder").set_input_files(tmp_path)
    expect(page.get_by_text("Browsers cannot show “x.heic”")).to_be_visible()

    (tmp_path / "x.heic").unlink()
    zone, devtools = page.locator(".drop").bounding_box(), page.context.new_cdp_session(page)
    dragged = {"items": [], "files": [str(tmp_path)], "dragOperationsMask": 1}
    for step in ("dragEnter", "dragOver", "drop"):
        devtools.send(
            "Input.dispatchDragEvent",
            {"type": step, "x": zone["x"] + 20, "y": zone["y"] + 20, "data": dragged},
        )
    page.get_by_label("Name").fill(project_id)
    click(page, "Create project")
    click(page, "Clusters", "link")
    expect(page.locator(".cluster img")).to_have_count(3)
    assert [item["id"] for item in admin.items(project_id)] == ["9.PNG", "10.png", "day 2/9.PNG"]


def test_a_correction_holds_a_contradiction_is_refused_and_undo_takes_it_back(answered, admin, project_id):
    page = answered
    click(page, "Clusters", "link")
    page.get_by_role("searchbox").fill("quill COPY")
    page.keyboard.press("Enter")
    expect(page.locator(".cluster")).to_have_count(1)
    page.get_by_title("p4", exact=True).click()
    click(page, "Take out")
    until(lambda: len(set(clusters_of(admin, project_id).values())) == 5)
    expect(page.get_by_text("1 item, the least sure first")).to_be_visible()

    click(page, "Merge…")
    expect(page.get_by_role("dialog").locator(".found button").first).to_contain_text("Ada Quill")
    page.get_by_role("dialog").get_by_role("button", name=re.compile("p0$")).click()
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("correction")
    click(page, "Cancel")

    click(page, "Corrections", "link")
    expect(page.get_by_text("Took p4 out of its cluster")).to_be_visible()
    click(page, "Undo")
    expect(page.get_by_text("No corrections")).to_be_visible()
    until(lambda: len(set(clusters_of(admin, project_id).values())) == 4)


def test_an_overruled_answer_leads_to_its_pair_and_goes_when_its_annotator_is_discarded(
    answered, admin, project_id
):
    page = answered
    click(page, "Answers", "link")
    expect(page.locator(".answers tbody tr")).to_have_text([re.compile("Ada Quill.*Bram Otter.*sloppy")])
    click(page, "Compare", "link")
    expect(page.get_by_role("heading", name="Apart, in cluster")).to_be_visible()
    click(page, "They are different")
    expect(page.get_by_role("button", name="Remove")).to_be_visible()
    assert admin.settings(project_id)["gold"] == [["p0", "p1", False]]

    click(page, "Annotators", "link")
    click(page, "Discard the answers of sloppy")
    expect(page.get_by_text("discarded", exact=True)).to_be_visible()
    click(page, "Answers", "link")
    expect(page.get_by_text("No answer is overruled")).to_be_visible()
    click(page, "Annotators", "link")
    click(page, "Restore the answers of sloppy")
    until(lambda: not any(each["discarded"] for each in admin.annotators(project_id)))


def test_an_overruled_answer_is_counted_exported_and_made_to_hold(answered, admin, project_id):
    page = answered
    click(page, "Overview", "link")
    click(page, "1 answer", "link")
    click(page, "Export")
    page.get_by_label("Contents").select_option("overruled")
    with page.expect_download() as download:
        click(page, "Download")
    [row] = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert (row["left"], row["right"], row["annotator"]) == ("p0", "p1", "sloppy")

    click(page, "Make it hold")
    page.get_by_label("Correction").select_option(label="Move p1 to the cluster of p0")
    click(page, "Correct")
    until(lambda: (clusters := clusters_of(admin, project_id))["p0"] == clusters["p1"])
    assert [(each["action"], each["items"]) for each in admin.corrections(project_id)] == [
        ("move", ["p1", "p0"])
    ]
    expect(page.locator(".answers")).not_to_contain_text("sloppy")


def test_the_owner_joins_in_pauses_sets_a_budget_revokes_and_deletes(admin, visit, server, project_id):
    admin.create(project_id, PEOPLE, ENDLESS | {"oracles": {"crowd": {"cost": 0.25}}})
    page = dashboard(visit, server, project_id)
    with page.expect_popup() as popup:
        click(page, "Answer questions")
    pair_on(popup.value)
    popup.value.keyboard.press("s")
    assert stored_answers(admin, project_id, 1)[0]["annotator"] == "owner"
    expect(popup.value.get_by_role("link", name="Finish")).to_be_visible()
    assert server.token not in popup.value.evaluate("JSON.stringify([sessionStorage, localStorage])")
    popup.value.close()
    expect(page.get_by_role("row", name="crowd 0.25 0.25")).to_be_visible()

    click(page, "Pause")
    expect(page.get_by_role("button", name="Resume")).to_be_visible()
    click(page, "Settings", "link")
    page.get_by_label("Budget").fill("0.1")
    click(page, "Save limits")
    expect(page.get_by_text("is below what has been spent")).to_be_visible()
    page.get_by_label("Budget").fill("7.5")
    click(page, "Save limits")
    expect(page.get_by_text("Saved.")).to_be_visible()
    assert {"state": "paused", "budget": 7.5}.items() <= admin.status(project_id).items()

    click(page, "Links", "link")
    click(page, "Revoke")
    click(page, "Revoke the link")
    expect(page.get_by_text("No links yet")).to_be_visible()
    click(page, "Settings", "link")
    click(page, "Delete…")
    page.get_by_label("to confirm").fill(project_id)
    click(page, "Delete for good")
    expect(page.get_by_role("heading", name="Projects")).to_be_visible()
    assert project_id not in [status["id"] for status in admin.projects()]


def test_an_owners_token_is_made_signs_in_to_its_project_and_manages_oracles(
    admin, visit, server, project_id
):
    def make_token(page, role):
        page.get_by_role("link", name="Tokens").click()
        page.get_by_label("Acts as").select_option(label=role)
        page.get_by_role("button", name="Make the token").click()
        token = page.locator("dialog input").input_value()
        page.get_by_role("button", name="Close").click()
        return token

    admin.create(project_id, PEOPLE, ENDLESS | {"oracles": {"judge": {"cost": 1}}})
    token = make_token(dashboard(visit, server, project_id), "Owner")
    page = visit(f"{server.url}/#/?token={token}")
    expect(page.get_by_role("heading", name=project_id, exact=True)).to_be_visible()
    assert make_token(page, "Oracle judge").startswith(f"{project_id}.oracle-")

    page.get_by_role("button", name="Revoke").click()
    page.get_by_role("button", name="Revoke the token").click()
    until(lambda: [each["role"] for each in admin.tokens(project_id)] == ["owner"])
