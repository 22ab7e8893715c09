"""From two files, as people save them, to a merged one."""

import csv
import io
import json

import openpyxl
from playwright.sync_api import expect

from tests.pages.helpers import click, clusters_of, dashboard, downloaded, pair_on, shows, until
from tests.pages.test_safety import IS_UNTOUCHED, MARKUP

CRM = [
    ("Marta Okonkwo", "Leeds", "0113 496 0142"),
    ("Henrik Müller", "Bremen", "0421 555 0187"),
    ("Priya Raman", "Reading", "0118 496 0733"),
    ("Tomás Ferreira", "Porto", "022 555 0164"),
    ("Grace Whitlock", "Bath", "01225 960 311"),
    ("Yusuf Demir", "Izmir", "0232 555 0129"),
    ("Alex Lindqvist", "Malmö", "040 555 0175"),
    ("=1+1", MARKUP, "030 555 0100"),
]
# The first six are in the other file too. The seventh is a relative, whom the person answering mistakes.
BILLING = [(*name.split(), city, phone.replace(" ", "-")) for name, city, phone in CRM[:6]]
BILLING += [("Alexa", "Lindqvist", "Malmö", "040-555-0175"), ("Noor", "Haddad", "Amman", "06-555-0191")]


def two_files(folder):
    with (folder / "crm.csv").open("w", encoding="cp1252", newline="") as file:
        rows = [(number, *row) for number, row in enumerate(CRM, 1)]
        csv.writer(file, delimiter=";").writerows([("ID", "Name", "City", "Phone"), *rows])
    book = openpyxl.Workbook()
    book.active.append(["Tel", "first", "last", MARKUP])
    for first, last, city, phone in BILLING:
        book.active.append([phone, first, last, city])
    book.save(folder / "billing.xlsx")
    return [folder / "crm.csv", folder / "billing.xlsx"]


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_from_two_uploaded_files_through_answers_and_a_split_to_a_merged_file(
    admin, visit, server, project_id, tmp_path
):
    page = dashboard(visit, server)
    click(page, "New project", "link")
    for file in two_files(tmp_path):
        page.get_by_label("Drop").set_input_files(file)
    paired = page.locator(".pairing select:not(.join) :checked")
    guess = ["Name", "first", "last", "City", MARKUP, "Phone", "Tel"]
    expect(paired).to_have_text(guess)
    page.get_by_label("Column of billing for Phone", exact=True).select_option(label="(none)")
    expect(paired).to_have_text([*guess[:-1], "(none)", "(none)", "Tel"])
    page.get_by_label("Column of billing for Phone", exact=True).select_option(label="Tel")
    expect(paired).to_have_text(guess)
    assert page.evaluate(IS_UNTOUCHED)
    page.get_by_role("textbox", name="Name").fill(project_id)
    click(page, "Create project")
    expect(page.get_by_role("heading", name=project_id, exact=True)).to_be_visible()
    admin.configure(project_id, seed=0)

    with page.expect_popup() as popup:
        click(page, "Answer questions")
    page = popup.value
    shows(page, "pair")
    expect(page.locator("#stage tbody bdi")).to_have_text(["Name", "City", "Phone"])

    def answer():
        if (state := page.locator("#stage").get_attribute("data-state")) == "pair":
            left, right = (name.partition(":")[2] for name in pair_on(page))
            page.keyboard.press("s" if left == right != "8" else "d")
        return state == "done"

    until(answer)
    expect(page.locator("#standing")).to_contain_text("7 duplicates among 16 rows. The result is probably")
    expect(page.locator("#outlook")).to_contain_text("Finished")
    click(page, "Finish", "link")

    click(page, "Clusters", "link")
    page.locator(".cluster", has_text="Lindqvist").get_by_role("link", name="Split…").click()
    expect(page.get_by_text("This cluster: 2 items")).to_be_visible()
    page.keyboard.press("w")
    expect(page.locator(".waterfall tbody bdi")).to_have_text(["Name", "City", "Phone"])
    page.keyboard.press("Escape")
    page.keyboard.press("2")
    page.keyboard.press("s")
    expect(page.get_by_text("Split off 1 item.")).to_be_visible()

    click(page, "Result", "link")
    expect(page.get_by_role("heading", name="6 duplicates among 16 rows")).to_be_visible()
    page.get_by_text("Change that").click()
    page.get_by_role("combobox", name="Phone").select_option(label="From billing, if filled")
    merged = {row["merged_from"]: row for row in rows_of(downloaded(page, "Download merged"))}
    alone = {"crm:7", "billing:7", "crm:8", "billing:8"}
    assert merged.keys() == {f"crm:{number}; billing:{number}" for number in range(1, 7)} | alone
    assert [merged["crm:2; billing:2"][name] for name in ("Name", "Phone")] == [
        "Henrik Müller",
        "0421-555-0187",
    ]
    assert [merged["crm:8"][name].lstrip("'") for name in ("Name", "City")] == ["=1+1", MARKUP]
    assert merged["crm:8"]["Name"].startswith("'")

    links = rows_of(downloaded(page, "Download matches"))
    assert [(row["left_id"], row["right_id"]) for row in links] == [(str(n), str(n)) for n in range(1, 7)]
    model = downloaded(page, "Download the model")

    # The tab that Finish led to is signed in like the first, so it can start next month's project.
    click(page, "Projects", "link")
    click(page, "New project", "link")
    page.get_by_label("Drop").set_input_files(two_files(tmp_path))
    page.get_by_role("textbox", name="Name").fill(later := f"{project_id}.2")
    page.get_by_text("The question, a budget and more").click()
    saved = {"name": "model.json", "mimeType": "application/json", "buffer": model.encode()}
    page.get_by_label("Saved model").set_input_files(saved)
    click(page, "Create project")
    expect(page.get_by_role("heading", name="duplicates among 16 rows")).to_be_visible()
    assert admin.settings(later)["model"].keys() == json.loads(model).keys()
    assert clusters_of(admin, later)["crm:1"] == clusters_of(admin, later)["billing:1"]


def test_a_column_that_names_sources_is_suggested(admin, visit, server, project_id):
    rows = "".join(f"{shop},item {number}\n" for shop in ("north", "south") for number in range(3))
    file = {"name": f"{project_id}.csv", "mimeType": "text/csv", "buffer": f"source,name\n{rows}".encode()}
    page = dashboard(visit, server)
    click(page, "New project", "link")
    page.get_by_label("Drop").set_input_files(file)
    page.get_by_label("says which table each row came from").check()
    click(page, "Create project")

    expect(page.get_by_role("heading", name=project_id, exact=True)).to_be_visible()
    assert admin.settings(project_id)["source_field"] == "source"
