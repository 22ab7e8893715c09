import os

import pytest
from playwright.sync_api import expect, sync_playwright

from samewise.client import SyncClient
from tests.pages.browser import MISSING, launch_options
from tests.stack import PATIENCE_SECONDS

PATIENCE_MILLISECONDS = 1000 * PATIENCE_SECONDS / 2
expect.set_options(timeout=PATIENCE_MILLISECONDS)


# Playwright runs an event loop on this thread, so it has to be gone before any async test starts.
@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        options = launch_options(playwright.chromium.executable_path)
        if options is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(MISSING)
        with playwright.chromium.launch(**options) as browser:
            yield browser


@pytest.fixture
def visit(chromium):
    """Opens an address in a browser profile of its own. A script error on any page fails the test."""
    contexts, errors = [], []

    def open_page(url, **options):
        contexts.append(context := chromium.new_context(reduced_motion="reduce", **options))
        context.set_default_timeout(PATIENCE_MILLISECONDS)
        context.on("weberror", lambda error: errors.append(error.error))
        page = context.new_page()
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors


@pytest.fixture
def admin(server):
    with SyncClient(server.url, server.token) as client:
        yield client
