"""Made-up projects, and an annotator's hands."""

import csv
import io
import struct
import time
import zlib

from playwright.sync_api import expect

from service.pages import dashboard_url
from tests.stack import PATIENCE_SECONDS

NAMES = ["Ada Quill", "Bram Otter", "Cleo Marsh", "Dara Finch"]
PEOPLE = [{"id": f"p{n}", "name": NAMES[n % 4], "note": f"copy {n // 4}"} for n in range(12)]
# It asks for as long as there is a pair, so a test decides when its project ends.
ENDLESS = {"strategy": "uniform", "seed": 0}


def png(width):
    """A grey image, which its width tells from others."""

    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, 1, 8, 0, 0, 0, 0))
    pixels = chunk(b"IDAT", zlib.compress(b"\0" + b"\x80" * width))
    return b"\x89PNG\r\n\x1a\n" + header + pixels + chunk(b"IEND", b"")


def until(check):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := check()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return result


def stored_answers(admin, project, count):
    """Wait until the project has `count` answers, and return their rows."""
    until(lambda: admin.status(project)["answers"] == count)
    admin.download(project, "answers", file := io.BytesIO())
    return list(csv.DictReader(io.StringIO(file.getvalue().decode("utf-8-sig"))))


def clusters_of(admin, project):
    return {item["id"]: item["cluster"] for item in admin.clusters(project)["items"]}


def true_answers(annotator):
    return [
        {
            "left": a["id"],
            "right": b["id"],
            "value": 1 if a["name"] == b["name"] else -1,
            "annotator": annotator,
        }
        for at, a in enumerate(PEOPLE)
        for b in PEOPLE[:at]
    ]


def dashboard(visit, server, project=None, **options):
    return visit(dashboard_url(server.url, server.token, project), **options)


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def downloaded(page, button):
    with page.expect_download() as download:
        click(page, button)
    return download.value.path().read_text("utf-8-sig")


def shows(page, state):
    expect(page.locator("#stage")).to_have_attribute("data-state", state)


def pair_on(page):
    """Wait for a pair, and return its ids."""
    shows(page, "pair")
    return page.locator("#stage .id").all_inner_texts()


def press(page, key):
    """Press a key on the next pair, and return that pair's ids."""
    pair = pair_on(page)
    page.keyboard.press(key)
    return pair
