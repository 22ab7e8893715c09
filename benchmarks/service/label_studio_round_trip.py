"""A round trip with a real Label Studio: export a batch, answer through its API, import, and cluster.

    python3 -m venv /path/to/ls && /path/to/ls/bin/pip install label-studio
    python -m benchmarks.service.label_studio_round_trip --label-studio /path/to/ls/bin/label-studio

The answers are simulated. The run fails unless the clusters come out as planted.
"""

import argparse
import asyncio
import json
import os
import secrets
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import aiohttp

from benchmarks.support.commands import samewise
from service.hosting.stack import Stack, local_stack

PROJECT = "shops"
SHOPS = {
    "Café Zürich": ["Cafe Zurich", "CAFÉ ZÜRICH GmbH", "Zürich, Café"],
    "=Sum & <b>Co</b>": ["Sum and Co", "=sum & co"],
    "北京烤鸭店": ["Beijing Roast Duck"],
    "Lone Star Diner": [],
}
NAMES = [(shop, name) for shop, others in SHOPS.items() for name in (shop, *others)]
TRUTH = {f"{number:03}": shop for number, (shop, _) in enumerate(NAMES)}
# Label Studio reports home unless told not to.
QUIET = {
    "COLLECT_ANALYTICS": "false",
    "LATEST_VERSION_CHECK": "false",
    "SENTRY_DSN": "",
    "FRONTEND_SENTRY_DSN": "",
}
START_SECONDS = 600


@asynccontextmanager
async def label_studio(program: Path, folder: Path) -> AsyncIterator[aiohttp.ClientSession]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    token = secrets.token_hex(20)
    process = await asyncio.create_subprocess_exec(
        *(program, "start", "--no-browser", "--internal-host", "127.0.0.1", "--port", str(port)),
        *("--data-dir", folder, "--username", "owner@example.org", "--password", token),
        *("--user-token", token, "--enable-legacy-api-token"),
        env=os.environ | QUIET,
        stdout=asyncio.subprocess.DEVNULL,
        stderr=asyncio.subprocess.DEVNULL,
    )
    headers = {"Authorization": f"Token {token}"}
    try:
        async with aiohttp.ClientSession(
            f"http://127.0.0.1:{port}", headers=headers, raise_for_status=True
        ) as api:
            async with asyncio.timeout(START_SECONDS):
                print("Label Studio", await version_once_up(api, process))
            yield api
    finally:
        process.terminate()
        await process.wait()


async def version_once_up(api: aiohttp.ClientSession, process: asyncio.subprocess.Process) -> str:
    while process.returncode is None:
        try:
            return str((await call(api, "GET", "/api/version/"))["release"])
        except aiohttp.ClientConnectionError:
            await asyncio.sleep(1)
    raise RuntimeError("Label Studio did not start")


async def call(api: aiohttp.ClientSession, method: str, path: str, body: Any = None) -> Any:
    async with api.request(method, path, json=body) as reply:
        return await reply.json()


async def annotate(api: aiohttp.ClientSession, project: int) -> int:
    """Answer the open tasks. One in five first gets a wrong annotation that is cancelled."""
    tasks = (await call(api, "GET", f"/api/tasks/?project={project}&page_size=1000"))["tasks"]
    open_tasks = [task for task in tasks if not task["total_annotations"]]
    for number, task in enumerate(open_tasks):
        same = TRUTH[task["data"]["left_id"]] == TRUTH[task["data"]["right_id"]]
        right, wrong = ("Same", "Different") if same else ("Different", "Same")
        for choice in (wrong, right) if number % 5 == 0 else (right,):
            result = {
                "from_name": "answer",
                "to_name": "left",
                "type": "choices",
                "value": {"choices": [choice]},
            }
            annotation = {"result": [result], "was_cancelled": choice == wrong}
            await call(api, "POST", f"/api/tasks/{task['id']}/annotations/", annotation)
    return len(open_tasks)


async def round_trip(stack: Stack, api: aiohttp.ClientSession, folder: Path) -> None:
    items = [
        {"id": item, "name": name, "city": "Basel"} for item, (_, name) in zip(TRUTH, NAMES, strict=True)
    ]
    config = await samewise(stack, "crowd", "label-studio-config")
    project = (await call(api, "POST", "/api/projects/", {"title": PROJECT, "label_config": config}))["id"]
    answered = 0
    async with stack.client() as client:
        await client.create(PROJECT, items, {"strategy": "uniform", "tau": 1, "seed": 0})
        # The second export of results holds the first batch again, and in another format.
        for batch, (count, export) in enumerate([(25, "JSON"), (20, "CSV")]):
            tasks, results = folder / f"tasks-{batch}.json", folder / f"results.{export.lower()}"
            print(await samewise(stack, "crowd", "export", PROJECT, tasks, "--count", count), end="")
            await call(api, "POST", f"/api/projects/{project}/import", json.loads(tasks.read_bytes()))
            answered += await annotate(api, project)
            async with api.get(f"/api/projects/{project}/export?exportType={export}") as reply:
                results.write_bytes(await reply.read())
            print(await samewise(stack, "import", PROJECT, results), end="")
        while (status := await client.status(PROJECT))["answers_folded"] < status["answers"]:  # noqa: ASYNC110
            await asyncio.sleep(0.1)
        found = {(row["cluster"], TRUTH[row["id"]]) for row in (await client.clusters(PROJECT))["items"]}
    answers, leased, clusters = status["answers"], status["leased"], status["clusters"]
    print(f"{answered} tasks answered, {answers} answers, {leased} leases left, {clusters} clusters")
    if (answers, leased) != (answered, 0) or not clusters == len(found) == len(SHOPS):
        raise SystemExit("Failed: the answers or the clusters are not as planted.")
    print("The clusters are as planted.")


async def run(program: Path) -> None:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        async with local_stack(folder / "samewise") as stack, label_studio(program, folder / "ls") as api:
            await round_trip(stack, api, folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--label-studio", type=Path, required=True)
    asyncio.run(run(parser.parse_args().label_studio))


if __name__ == "__main__":
    main()
