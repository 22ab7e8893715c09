"""From a key press to the next pair on screen, in real Chromium against the real service.

    python -m benchmarks.service.key_press [--presses 200]    # needs the dev extra

The baseline is the same span for a key that does nothing: the browser's own wait for a frame.
"""

import random
import tempfile
from pathlib import Path
from typing import Any

import click
import numpy as np
from playwright.sync_api import Page, sync_playwright

from benchmarks.support.made_up_records import made_up
from samewise.client import SyncClient
from tests.pages.browser import MISSING, launch_options
from tests.stack import serving

SIDE_PIXELS = 480

# From when the browser gets the key until after the frame that shows a new pair, with its images.
TIME_A_PRESS = """(changes) => {
  const stage = document.getElementById("stage"), before = stage.dataset.query;
  const shown = () => stage.dataset.state === "pair" && stage.dataset.query !== before
    && !stage.querySelector("[aria-busy]");
  window.timed = new Promise((resolve) => addEventListener("keydown", async ({ timeStamp }) => {
    do await new Promise(requestAnimationFrame); while (changes && !shown());
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(performance.now() - timeStamp);
    port2.postMessage(0);
  }, { once: true, capture: true }));
}"""


def noise_image(seed: int) -> bytes:
    """A BMP of 690 kB, which is about the size of a photo for the web."""
    pixels = np.random.default_rng(seed).bytes(3 * SIDE_PIXELS**2)
    header = np.array(
        [54 + len(pixels), 0, 54, 40, SIDE_PIXELS, SIDE_PIXELS, 1 + (24 << 16), *[0] * 6], "<u4"
    )
    return b"BM" + header.tobytes() + pixels


def create(client: SyncClient, kind: str) -> None:
    settings: dict[str, Any] = {"seed": 0, "target": None}
    if kind != "images":
        rows, _ = made_up(kind, count=1000)
        client.create(kind, [{**row, "id": str(at)} for at, row in enumerate(rows)], settings)
        return
    client.create(
        kind, [{"id": str(n), "image": str(n)} for n in range(100)], settings | {"image_field": "image"}
    )
    for number in range(100):
        client.request("PUT", f"/v1/projects/{kind}/image", params={"name": number}, data=noise_image(number))


def milliseconds(page: Page, key: str, *, changes: bool) -> float:
    page.evaluate(TIME_A_PRESS, changes)
    page.keyboard.press(key)
    return float(page.evaluate("window.timed"))


def measure(page: Page, presses: int, pause: float) -> tuple[list[float], list[float]]:
    page.wait_for_selector("[data-state=pair]", timeout=300_000)
    dice, times, baseline = random.Random(0), [], []
    for _ in range(presses):
        page.wait_for_timeout(1000 * pause * dice.uniform(0.5, 1.5))
        baseline.append(milliseconds(page, "x", changes=False))
        page.wait_for_timeout(dice.uniform(0, 17))  # or every press would come just after a frame
        times.append(milliseconds(page, dice.choice("sddd"), changes=True))
    return times, baseline


@click.command()
@click.option("--presses", default=200, show_default=True)
@click.option("--pause", default=0.3, show_default=True, help="Mean seconds between presses.")
def main(presses: int, pause: float) -> None:
    print("| Items | Median, ms | p95, ms | Baseline's p95, ms | Ratio |\n|---|---|---|---|---|")
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder) / "data") as server,
        SyncClient(server.url, server.token) as client,
        sync_playwright() as playwright,
    ):
        if (options := launch_options(playwright.chromium.executable_path)) is None:
            raise click.ClickException(MISSING)
        page = playwright.chromium.launch(**options).new_page()
        for kind in ("people", "articles", "images"):
            create(client, kind)
            page.goto("about:blank")
            page.goto(client.create_link(kind, "benchmark")["url"])
            times, baseline = measure(page, presses, pause)
            (median, slow), floor = np.percentile(times, [50, 95]), np.percentile(baseline, 95)
            print(f"| {kind} | {median:.0f} | {slow:.0f} | {floor:.0f} | {slow / floor:.1f} |", flush=True)


if __name__ == "__main__":
    main()
