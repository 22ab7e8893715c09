import hashlib
import json
from dataclasses import replace

import numpy as np
import pytest
from redis.asyncio import Redis

from samewise import InputError
from samewise.run.settings import Settings
from samewise.store import Answer, NewerFormat, ProjectExists
from samewise.store.clusters import to_blocks
from tests.store.helpers import answer, in_pieces, items, lease, publish

VECTORS = np.arange(2400, dtype=np.float32).reshape(1200, 2)


async def dump(store, project):
    return b"".join([line async for line in store.backups.dump(project)])


def signed(lines):
    body = b"".join(lines)
    return body + json.dumps({"sha256": hashlib.sha256(body).hexdigest()}).encode()


@pytest.fixture
async def backup(store, project):
    await store.projects.create(project, items(1200), Settings(budget=50), VECTORS)
    await publish(store, project, [(0, 1), (2, 3), (4, 5)])
    kept, undone, skipped = [await lease(store, project) for _ in range(3)]
    await answer(store, project, kept, 1e-07, cost=0.25)
    await answer(store, project, undone)
    await store.answers.undo(project, query_id=undone.id)
    await store.leases.release(project, skipped.id, cost=0.5)
    await store.answers.add(project, [Answer(-1, left="i7", right="i8", annotator="bob", key="k")])
    await store.annotators.discard(project, "bob")
    await store.table(project, "images").put("é", b"\xff\n")
    await publish(store, project, blocks=to_blocks(np.arange(1200) // 2, np.full(1200, 0.5)), clusters=600)
    await store.projects.pause(project)
    return await dump(store, project)


async def test_a_restored_project_equals_the_original(store, project, backup):
    copy = f"{project}-copy"
    status = await store.backups.restore(in_pieces(backup), copy)
    assert status == replace(await store.projects.status(project), id=copy, queued=0)
    assert (status.state, status.spent, status.answers) == ("paused", 1.75, 2)
    assert await store.annotators.read(copy) == await store.annotators.read(project)
    assert (await store.items.vectors(copy, 0, 1200, 2) == VECTORS).all()
    assert await store.table(copy, "images").get("é") == b"\xff\n"
    assert (await dump(store, copy)).splitlines()[1:-1] == backup.splitlines()[1:-1]


async def test_an_answer_sent_again_after_a_restore_is_a_duplicate(store, project, backup):
    (logged,) = await anext(store.answers.stream(project))
    with pytest.raises(ProjectExists):
        await store.backups.restore(in_pieces(backup))
    await store.projects.delete(project)
    await store.backups.restore(in_pieces(backup))
    again = [Answer(1, logged.query_id), Answer(1, left="i7", right="i8", key="k")]
    assert (await store.answers.add(project, again)).duplicates == 2


def edited(old, new):
    return lambda data: signed(data.replace(old, new).splitlines(keepends=True)[:-1])


DAMAGE = {
    "empty": lambda data: b"",
    "another file": lambda data: b"id,name\n1,a\n",
    "cut in a line": lambda data: data[: len(data) // 2],
    "cut after a line": lambda data: b"".join(data.splitlines(keepends=True)[:-1]),
    "changed": lambda data: data.replace(b'"-1.0"', b'"1.0"'),
    "two in one": lambda data: data + data,
    "unknown item": edited(b'"left":"i7"', b'"left":"x"'),
    "value": edited(b'"-1.0"', b'"-2.0"'),
    "undo of nothing": edited(b'"answer":2', b'"answer":9'),
    "over budget": edited(b'"budget":50', b'"budget":1'),
    "vectors": edited(b'"dimensions":2', b'"dimensions":3'),
    "present": edited(b'"images:', b'"present":"W1td","images:'),
    "round": edited(b'"entries_folded":', b'"entries_folded":9'),
}


async def test_a_damaged_backup_is_refused_and_leaves_nothing(store, project, backup, redis_url):
    async with Redis.from_url(redis_url) as redis:
        for name, damage in DAMAGE.items():
            with pytest.raises(InputError):
                await store.backups.restore(in_pieces(damage(backup)), f"{project}-copy")
            assert await redis.keys(f"*{project}-copy*") == [], name


async def test_a_backup_of_a_newer_format_is_refused(store):
    with pytest.raises(NewerFormat):
        await store.backups.restore(in_pieces(b'{"samewise_backup":2,"anything":"else"}\n'))
