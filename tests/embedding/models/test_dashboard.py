from playwright.sync_api import expect

from samewise.client import SyncClient
from tests.embedding.models.pictures import phone_folder
from tests.pages.conftest import chromium, visit  # noqa: F401
from tests.pages.helpers import dashboard
from tests.stack import serving


def test_the_dashboard_takes_a_phones_folder_and_embeds_it(visit, tmp_path):  # noqa: F811
    env = {"SAMEWISE_EMBED": "1", "SAMEWISE_CACHE_DIR": str(tmp_path / "cache")}
    with (
        serving(tmp_path / "data", "--workers", 0, env=env) as server,
        SyncClient(server.url, server.token) as admin,
    ):
        page = dashboard(visit, server)
        page.get_by_role("link", name="New project").first.click()
        page.get_by_label("Choose a folder").set_input_files(phone_folder(tmp_path / "in"))
        page.get_by_role("button", name="Create project").click()
        expect(page.get_by_text("Kept without an image (1): 4.jpg")).to_be_visible()
        page.get_by_role("button", name="Use this model").click()

        expect(page.get_by_text("Embedded 2 items")).to_be_visible()
        expect(page.get_by_text("Kept without a vector, 2 items: 3.jpg is damaged")).to_be_visible()
        assert admin.request("GET", "/v1/projects/images/embedding")["dimensions"] == 384
