import re
import zipfile

import pytest
from playwright.sync_api import expect

from tests.pages.helpers import click, dashboard, downloaded, png, until

NAMES = [f"{number}.png" for number in range(16)]


@pytest.fixture
def photos(admin, project_id):
    """Clusters of 14 and of 2."""
    admin.create(
        project_id, [{"id": name, "image": name} for name in NAMES], {"image_field": "image", "seed": 0}
    )
    for width, name in enumerate(NAMES, 1):
        admin.request("PUT", f"/v1/projects/{project_id}/image", params={"name": name}, data=png(width))
    answers = [
        {"left": NAMES[a], "right": NAMES[b], "value": 1 if (a < 2) == (b < 2) else -1}
        for a in range(16)
        for b in range(a)
    ]
    admin.answer(project_id, answers)
    until(lambda: admin.status(project_id)["answers_folded"] == len(answers))


def test_clusters_are_named_on_a_phone_and_downloaded_as_folders(photos, admin, visit, server, project_id):
    page = dashboard(visit, server, project_id, viewport={"width": 360, "height": 740})
    page.get_by_role("link", name="Gallery").click()
    largest = page.locator(".named").first
    expect(largest.locator("img")).to_have_count(12)
    largest.get_by_role("button", name="Show more").click()
    expect(largest.locator("img")).to_have_count(14)
    largest.get_by_role("textbox").focus()
    page.keyboard.type("<b>roses\ntulips\n")
    expect(page.get_by_text("2 clusters, 2 named")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert sorted(admin.cluster_names(project_id).values()) == ["<b>roses", "tulips"]

    page.get_by_role("link", name="Clusters").click()
    expect(page.get_by_role("heading", name="<b>roses")).to_be_visible()
    page.get_by_role("link", name="Split…").first.click()
    expect(page.locator(".review .chip bdi")).to_have_text([re.compile("^(<b>roses|tulips)$")] * 2)

    page.get_by_role("link", name="Result").click()
    expect(page.locator(".cluster h2")).to_have_text(["<b>roses", "tulips"])
    expect(page.locator(".downloads strong")).to_have_text(["All rows.", "Folders.", "Labels."])
    assert "1.png,tulips" in downloaded(page, "Download labels").splitlines()
    page.get_by_role("button", name="Export").click()
    page.get_by_label("Contents").select_option("folders")
    with page.expect_download() as download:
        click(page, "Download")
    assert download.value.suggested_filename == f"{project_id}-folders.zip"
    with zipfile.ZipFile(download.value.path()) as archive:
        assert (archive.read("tulips/1.png"), len(archive.namelist())) == (png(2), 16)
