"""Every version must open what format 1 wrote. Never regenerate the files in format_1/."""

import json
from pathlib import Path

import pytest
from redis.asyncio import Redis

from samewise.store import Answer, Store
from tests.redis_server import RedisServer
from tests.store.helpers import in_pieces
from tests.worker.helpers import annotate, finished, groups, running_worker

FILES = Path(__file__).parent / "format_1"
BACKUP = (FILES / "backup.jsonl").read_bytes()
# Each line is a Redis command, with a character for each byte.
COMMANDS = [
    [part.encode("latin-1") for part in json.loads(line)]
    for line in (FILES / "store.jsonl").read_text().splitlines()
]


async def load_store(store, url):
    async with Redis.from_url(url) as redis:
        for command in COMMANDS:
            await redis.execute_command(*command)


async def load_backup(store, url):
    await store.backups.restore(in_pieces(BACKUP))


@pytest.mark.parametrize("load", [load_store, load_backup])
async def test_a_project_of_format_1_opens_and_goes_on(tmp_path, load):
    with RedisServer(tmp_path) as server:
        async with Store.connect(server.url) as store:
            await load(store, server.url)
            await store.check()
            status, before = await store.projects.status("old"), await store.clusters.read("old")
            assert (status.items, status.answers, status.spent_by_oracle) == (
                6,
                17,
                {"expert": 2, "model": 4.125},
            )
            assert await groups(store, "old") == [[0, 3], [1, 4], [2], [5]]
            assert await store.items.get("old", ["i5"]) == [{"id": "i5", "name": "Çyd"}]
            assert await store.annotators.discarded("old") == {"liar"}
            assert [each.action for each in await store.corrections.read("old")] == ["take_out"]
            assert await store.table("old", "notes").all() == {"a": b"\xff\0"}
            assert (
                await store.answers.add("old", [Answer(1, left="i1", right="i4", key="kept")])
            ).duplicates == 1

            await store.projects.update_settings("old", {"budget": 7, "tau": 2})
            async with running_worker(server.url):
                assert len(await annotate(store, "old", "newcomer")) == 3
                assert (await finished(store, "old")).answers_folded == 20
            assert list((await store.clusters.read("old")).labels) == list(before.labels)
            assert "overruled" not in status.report
            assert (await store.projects.status("old")).report["overruled"] == 1
