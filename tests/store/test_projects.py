import asyncio
from decimal import Decimal

import numpy as np
import pytest
from redis.asyncio import Redis

from samewise import InputError
from samewise.run.settings import Settings
from samewise.store import Answer, InvalidInput, NewerFormat, ProjectExists, UnknownProject
from samewise.store.clusters import to_blocks
from samewise.store.layout import key
from tests.store.helpers import answer, create, create_queued, items, lease, publish, until


@pytest.fixture
async def redis(redis_url):
    async with Redis.from_url(redis_url) as client:
        yield client


async def all_items(store, project):
    return [item async for chunk in store.items.stream(project) for item in chunk]


async def test_items_come_back_as_given_and_in_order(store, project):
    given = [
        {"id": name, "n": 12345678901234567890, "x": None}
        for name in ['a"b', "{x}:1", "日本", "007", "7", "\0"]
    ]
    await store.projects.create(project, given, Settings())
    assert await all_items(store, project) == given
    assert await store.items.get(project, ["7", "nobody"]) == [given[4], None]


async def test_a_taken_id_is_refused_even_in_a_race(store, project):
    results = await asyncio.gather(
        *(create(store, project, 2500 + n) for n in range(3)), return_exceptions=True
    )
    (winner,) = [result for result in results if not isinstance(result, ProjectExists)]
    assert await all_items(store, project) == items(winner.items)


async def test_a_project_is_never_seen_half_made(store, project):
    creating = asyncio.create_task(create(store, project, 5000))

    async def listed():
        return [status for status in await store.projects.statuses() if status.id == project]

    assert (await until(listed))[0].items == 5000
    await creating


async def test_a_repeated_id_in_a_late_chunk_leaves_nothing(store, project, redis):
    with pytest.raises(InvalidInput) as refusal:
        await store.projects.create(project, items(2500) + items(1), Settings())
    assert refusal.value.field == "items[2500].id"
    assert await redis.keys(f"*{project}*") == []


async def test_a_failed_addition_is_invisible_and_its_ids_stay_free(store, project):
    await create(store, project, 2)
    with pytest.raises(InvalidInput):
        await store.projects.add_items(project, items(1500, start=10) + items(1))
    assert await store.items.get(project, ["i10"]) == [None]
    await store.projects.add_items(project, [{"id": "other"}, {"id": "i12"}])
    assert await store.items.get(project, ["i10", "i11", "i12"]) == [None, None, {"id": "i12"}]
    assert (await store.projects.add_items(project, [{"id": "i10"}])).items == 5


async def test_vectors_follow_their_items(store, project):
    vectors = np.random.default_rng(0).normal(size=(1503, 3)).astype(np.float32)
    await store.projects.create(project, items(1500), Settings(), vectors[:1500])
    with pytest.raises(InvalidInput, match="vectors of 3 numbers"):
        await store.projects.add_items(project, items(3, 1500))
    await store.projects.add_items(project, items(3, 1500), vectors[1500:])
    assert (await store.items.vectors(project, 0, 1503, 3) == vectors).all()


@pytest.mark.parametrize("vectors", [[[1.0]], [[1.0], [np.nan]], [[1], [1, 2]], [[1e300], [0]]])
async def test_bad_vectors_are_refused(store, project, vectors):
    with pytest.raises(InputError, match="vectors"):
        await store.projects.create(project, items(2), Settings(), vectors)


@pytest.mark.parametrize("name", ["", "a}b", "a b", "a\n", "x" * 65, ".."])
async def test_an_id_cannot_reach_into_other_keys(store, name):
    with pytest.raises(InvalidInput):
        await create(store, name)
    with pytest.raises(UnknownProject):
        await store.projects.status(name)


async def test_deleting_leaves_no_key(store, project, redis):
    await create_queued(store, project)
    await answer(store, project, await lease(store, project), key="k")
    await store.table(project, "links").put("a", b"1")
    await store.projects.delete(project)
    with pytest.raises(UnknownProject):
        await store.table(project, "links").put("a", b"1")
    assert await redis.keys(f"*{project}*") == []
    assert project not in await store.projects.ids() + await store.rounds.overdue()


async def test_tables_keep_apart(store, project):
    await create(store, project)
    links, images = store.table(project, "links"), store.table(project, "images")
    await images.put("a", b"\xff")
    assert await links.put("a", b"1", replace=False)
    assert not await links.put("a", b"2", replace=False)
    assert await links.all() == {"a": b"1"}
    assert await links.remove("a")
    assert (await links.get("a"), await images.get("a")) == (None, b"\xff")


async def test_concurrent_changes_of_settings_all_hold(store, project):
    await create(store, project)
    changes = [{"tau": 2}, {"budget": 9}, {"epsilon": 0.5}]
    await asyncio.gather(*(store.projects.update_settings(project, change) for change in changes))
    settings = await store.projects.settings(project)
    assert (settings.tau, settings.budget, settings.epsilon) == (2, Decimal(9), 0.5)


async def test_settings_cannot_strand_what_was_spent(store, project):
    await create_queued(store, project, budget=5)
    await store.answers.add(project, [Answer(1, left="i0", right="i5")])
    await lease(store, project)
    for change in ({"budget": 1}, {"oracles": {"other": {"cost": 1}}}, {"oracles": {"default": {"cap": 1}}}):
        with pytest.raises(InputError, match=next(iter(change))):
            await store.projects.update_settings(project, change)
    status = await store.projects.update_settings(project, {"budget": 2})
    assert (status.budget, status.spent, status.reserved) == (2, 1, 1)


async def test_a_clustering_is_read_back_and_new_items_stand_alone(store, project):
    await create(store, project, 1500)
    labels, confidence = np.arange(1500) // 7, np.r_[np.nan, np.full(1499, 0.9876)]
    await publish(store, project, blocks=to_blocks(labels, confidence))
    await store.projects.add_items(project, items(2, 1500))
    clustering = await store.clusters.read(project)
    places = [place async for chunk in store.clusters.stream(project, clustering) for place in chunk]
    assert [place.cluster for place in places[:1500]] == list(map(str, labels))
    assert [place.confidence for place in places] == [None, *[0.9876] * 1499, None, None]
    assert len({place.cluster for place in places}) == labels.max() + 3


async def test_a_newer_format_is_refused_untouched(store, project, redis):
    await create(store, project)
    await redis.hset(key(project, "project"), "format", 2)
    before = await redis.hgetall(key(project, "project"))
    for attempt in (
        store.projects.delete(project),
        store.leases.take(project, "ann"),
        create(store, project),
    ):
        with pytest.raises(NewerFormat):
            await attempt
    assert await redis.hgetall(key(project, "project")) == before
    assert project not in [status.id for status in await store.projects.statuses()]


async def test_added_items_are_checked_against_all_others_where_that_can_matter(store, project):
    rows = [{"id": "a", "tel": "1"}, {"id": "b", "tel": "2"}]
    await store.projects.create(project, rows, Settings.parse({"same_columns": [["tel", "phone"]]}))
    assert (await store.projects.add_items(project, [{"id": "c", "tel": "3"}])).items == 3
    with pytest.raises(InputError, match="two fields"):
        await store.projects.add_items(project, [{"id": "d", "phone": "4"}])
