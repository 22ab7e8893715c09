from itertools import groupby

import numpy as np
import pytest

from samewise import Settings
from samewise.client import ApiError, Client
from service.cli.labelling.opening import GRIDS, opening_pairs
from tests.run.projects import all_answers, ids
from tests.stack import eventually, leased, settled
from tests.store.helpers import create


def run_sizes(queries):
    return [len(list(run)) for _, run in groupby(queries, lambda query: query["left"]["id"])]


async def test_a_lease_with_a_group_gets_whole_grids_also_from_a_queue_of_single_pairs(client, project_id):
    await client.create(project_id, ids(60), {"seed": 0, "budget": 21})
    await eventually(lambda: queued(client, project_id))
    first = await leased(client, project_id, count=12, group=8)
    assert run_sizes(first) == [8]
    assert (await client.answer(project_id, [{"query_id": q["id"], "value": -1} for q in first]))[
        "accepted"
    ] == 8
    assert run_sizes(await leased(client, project_id, "bob", count=8, group=8)) == [8]
    assert run_sizes(await leased(client, project_id, count=8, group=8)) == [5]
    assert (await settled(client, project_id, answers=8))["reserved"] == 13
    for group in (0, 17):
        with pytest.raises(ApiError, match="group"):
            await client.lease(project_id, "ann", group=group)


async def queued(client, project):
    return (await client.status(project))["queued"]


async def test_a_link_sees_sure_members_of_the_cluster_without_their_hidden_fields(
    client, server, project_id
):
    items = [{"id": each, "kind": int(each) % 2, "secret": "x"} for each in ids(30)]
    settings = {"seed": 0, "grid": 4, "fields": [], "hidden_fields": ["id", "secret"], "target": None}
    await client.create(project_id, items, settings)
    await client.answer(
        project_id, [{"left": a, "right": b, "value": v} for a, b, v, *_ in all_answers(30, 2)]
    )
    await settled(client, project_id, answers_folded=435)
    async with Client(server.url, (await client.create_link(project_id, "ann"))["token"]) as holder:
        queries = await leased(holder, project_id, None, count=8, group=4)
    assert [query["run"] for query in queries] == [at // 4 for at in range(len(queries))]
    assert all(query["alike"] == [query["left"]] * 3 for query in queries)
    assert set(queries[0]["left"]) == {"id", "kind"}


async def test_the_opening_comes_in_grids_and_one_that_is_handed_back_stays_whole(store, project):
    async def taken(annotator):
        return (await store.leases.take(project, annotator, count=4, group=4)).leases

    def pairs(leases):
        return {(lease.left["id"], lease.right["id"]) for lease in leases}

    await create(store, project)
    items = await store.items.at(project, range((await store.projects.status(project)).items))
    opening = opening_pairs(items, None, Settings(seed=0, grid=4))
    await store.open_queue(project, opening, 4)
    first, second = await taken("ann"), await taken("ann")
    assert [pairs(first), pairs(second)] == [set(opening[:4]), set(opening[4:8])]
    for lease in first + second:
        await store.leases.release(project, lease.id, skip=False)
    assert [pairs(await taken("bob")) in (pairs(first), pairs(second)) for _ in range(2)] == [True, True]


def test_the_opening_grids_of_photos_reach_from_near_to_far():
    opening = opening_pairs(
        [{"id": each} for each in ids(400)], np.arange(400.0)[:, None], Settings(seed=0, grid=8)
    )
    grids = [[abs(int(a) - int(b)) for a, b in run] for _, run in groupby(opening, lambda pair: pair[0])]
    assert len(set(map(frozenset, opening))) == 8 * GRIDS
    assert all(len(grid) == 8 and min(grid) == 1 and max(grid) > 20 for grid in grids)
