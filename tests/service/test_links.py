import asyncio

import aiohttp
import pytest
import redis

from samewise.client import ApiError, Client
from service.api import limits
from service.api.routes import ROUTES
from service.api.routing import ADMITTED, Access
from service.api.throttle import Throttle
from tests.service.test_access import GUARDED, url_of
from tests.stack import eventually, leased

ITEMS = [{"id": str(n), "name": f"item {n}", "salary": n} for n in range(30)]

# Everything that a link may call. A route that joins this list is a decision, not an accident.
OPEN_TO_LINKS = {
    "lease_queries",
    "list_own_leases",
    "renew_lease",
    "release_lease",
    "post_answers",
    "undo_answer",
    "get_progress",
    "join_project",
    "get_leased_image",
}


@pytest.fixture
async def holder(server, client, project_id):
    """Makes a client that holds a new link, or the given token."""
    await client.create(project_id, ITEMS, {"hidden_fields": ["salary"], "question": "One person?"})
    made = []

    async def make(annotator=None, token=None, **options):
        token = token or (await client.create_link(project_id, annotator, **options))["token"]
        made.append(Client(server.url, token, patience=0))
        return made[-1]

    yield make
    await asyncio.gather(*(each.close() for each in made))


async def status_of(call):
    try:
        await call
    except ApiError as error:
        return error.status
    return 200


def me(holder, project):
    return holder.request("GET", f"/v1/projects/{project}/me")


def join(holder, project, **body):
    return holder.request("POST", f"/v1/projects/{project}/join", json=body)


def test_only_the_listed_routes_are_open_to_links():
    assert {r.handler.__name__ for r in ROUTES if "link" in ADMITTED.get(r.access, ())} == OPEN_TO_LINKS


@pytest.mark.parametrize("annotator", ["ann", None])
async def test_a_links_token_is_refused_on_every_other_route_and_project(
    holder, client, project_id, annotator
):
    await client.create(other := f"{project_id}.2", ["a"])
    link = await holder(annotator)
    allowed = (Access.QUEUE, Access.LINK, Access.VISITOR) if annotator else (Access.VISITOR,)
    for route in GUARDED:
        for project in [other] if route.access in allowed else [other, project_id]:
            assert await status_of(link.request(route.method, url_of(route, project))) == 403, route.path


async def test_a_link_leases_answers_and_undoes_without_seeing_hidden_fields(holder, client, project_id):
    ann = await holder("ann")
    [query] = await leased(ann, project_id, None)
    await ann.renew(project_id, query["id"])
    await ann.answer(project_id, [{"query_id": query["id"], "value": 1}])
    progress = await me(ann, project_id)
    again = (await ann.undo(project_id, query["id"]))["query"]
    await ann.release(project_id, again["id"])

    assert (progress["annotator"], progress["answers"], progress["question"]) == ("ann", 1, "One person?")
    assert [list(shown[side]) for shown in (query, again) for side in ("left", "right")] == [
        ["id", "name"]
    ] * 4
    assert "salary" in (await leased(client, project_id, "owner"))[0]["left"]


async def test_a_link_finds_its_own_leases_again_and_nobody_elses(holder, client, project_id):
    ann, path = await holder("ann"), f"/v1/projects/{project_id}/me/leases"
    await leased(client, project_id, "bob")
    mine = await leased(ann, project_id, None)
    assert (await ann.request("GET", path))["queries"] == mine
    await ann.answer(project_id, [{"query_id": mine[0]["id"], "value": 1}])
    assert (await ann.request("GET", path))["queries"] == []


async def test_a_link_acts_for_nobody_else_and_sets_no_terms(holder, client, project_id):
    ann = await holder("ann")
    [own], [held], [answered] = [await leased(client, project_id, name) for name in ("ann", "bob", "bob")]
    await client.answer(project_id, [{"query_id": answered["id"], "value": 1}])
    attempts = [
        ann.lease(project_id, "bob"),
        ann.lease(project_id, "ann", oracle="expert"),
        ann.renew(project_id, held["id"]),
        ann.release(project_id, held["id"]),
        ann.undo(project_id, answered["id"]),
        ann.undo(project_id, answered["id"], annotator="bob"),
        ann.answer(project_id, [{"query_id": held["id"], "value": 1}]),
        ann.answer(project_id, [{"left": "1", "right": "2", "value": 1}]),
        ann.answer(project_id, [{"query_id": own["id"], "value": 1, "cost": 0}]),
        ann.answer(project_id, [{"query_id": own["id"], "value": 1, "annotator": "bob"}]),
        ann.release(project_id, own["id"], cost=1),
        join(ann, project_id),
    ]

    assert [await status_of(attempt) for attempt in attempts] == [403] * len(attempts)
    assert (await client.status(project_id))["answers"] == 1


async def test_a_link_cannot_hoard_leases(holder, client, project_id):
    ann, held = await holder("ann"), []
    while len(held) < limits.LINK_LEASES:
        held += await leased(ann, project_id, None, count=1000)
    await leased(client, project_id, "bob")

    assert len(held) == limits.LINK_LEASES
    assert (await ann.lease(project_id, None))["queries"] == []


async def test_a_link_ends_when_it_expires_or_is_revoked(holder, client, project_id):
    brief, lasting = await holder("ann", expires_in=0.2), await holder("bob")

    async def expired():
        return await status_of(me(brief, project_id)) == 401

    await eventually(expired)
    assert await status_of(me(lasting, project_id)) == 200
    await client.revoke_link(project_id, (await client.links(project_id))[1]["id"])
    assert await status_of(me(lasting, project_id)) == 401


async def test_a_visitor_gets_the_completion_code_only_at_their_cap(holder, project_id):
    door = await holder(max_answers=2, completion_code="C0DE")
    visitor = await holder(token=(await join(door, project_id))["token"])
    for _ in range(2):
        [query] = await leased(visitor, project_id, None)
        assert (await me(visitor, project_id))["completion_code"] is None
        await visitor.answer(project_id, [{"query_id": query["id"], "value": -1}])

    assert await visitor.lease(project_id, None) == {"state": "done", "queries": []}
    assert (await me(visitor, project_id))["completion_code"] == "C0DE"
    assert (await me(door, project_id))["completion_code"] is None


async def test_a_discarded_annotator_is_told_that_their_work_is_done(holder, client, project_id):
    ann = await holder("ann")
    await leased(ann, project_id, None)
    await client.discard_annotator(project_id, "ann")

    assert await ann.lease(project_id, wait=200) == {"state": "done", "queries": []}


async def test_an_open_link_admits_distinct_visitors_up_to_its_cap_and_takes_them_with_it(
    holder, client, project_id
):
    door = await holder(max_visitors=2)
    first, second = [await join(door, project_id, participant="PID7") for _ in range(2)]
    visitor = await holder(token=first["token"])

    assert first["annotator"].startswith("PID7-")
    assert first["annotator"] != second["annotator"]
    assert await status_of(join(door, project_id)) == 409
    await client.revoke_link(project_id, (await client.links(project_id))[0]["id"])
    assert await status_of(me(visitor, project_id)) == 401
    assert await client.links(project_id) == []


async def test_a_token_travels_in_the_fragment_and_is_kept_nowhere(server, http, holder, project_id):
    reply = await http.post(f"/v1/projects/{project_id}/links", json={"annotator": "ann"})
    link = await reply.json()
    await me(await holder(token=link["token"]), project_id)
    with redis.from_url(server.redis_url) as raw:
        stored = repr(raw.hgetall(f"samewise:{{{project_id}}}:tables"))

    assert reply.status == 201
    assert link["url"] == f"{server.url}/annotate#{link['token']}"
    assert reply.headers["Referrer-Policy"] == "no-referrer"
    assert link["id"] in stored
    assert link["token"].rpartition(".")[2] not in stored + server.log_file.read_text()


async def test_a_flood_from_one_link_is_told_the_limit(server, holder, client, project_id):
    token = (await client.create_link(project_id, "ann"))["token"]
    async with aiohttp.ClientSession(server.url, headers={"Authorization": f"Bearer {token}"}) as flood:
        for _ in range(100 * limits.LINK_BURST):
            reply = await flood.post(f"/v1/projects/{project_id}/answers", data="{}")
            if reply.status == 429:
                break

        assert reply.headers["Retry-After"] == "1"
        assert f"{limits.LINK_REQUESTS_A_SECOND} requests a second" in await reply.text()
    assert await status_of(me(await holder("bob"), project_id)) == 200


def test_a_throttle_allows_a_burst_and_then_its_rate():
    now = [0.0]
    throttle = Throttle(per_second=2, burst=4, clock=lambda: now[0])

    assert [throttle.admits("a") for _ in range(5)] == [True] * 4 + [False]
    now[0] = 1
    assert [throttle.admits("a") for _ in range(3)] == [True, True, False]
    now[0] = 100
    assert [throttle.admits("a") for _ in range(5)] == [True] * 4 + [False]
