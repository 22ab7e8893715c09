"""An outside platform, by signed webhooks and by file, against the real service."""

import asyncio
import csv
import io
import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

import aiohttp
import pytest
from defusedxml import ElementTree
from standardwebhooks import Webhook

from oracle_adapters import Brief, CrowdOracle, OracleError, run_oracle
from oracle_adapters.crowd_tasks import leased_batch
from tests.adapters.helpers import Peer, found_groups, groups, planted, query, running
from tests.stack import eventually

TRUTH = planted(6, 2)
ITEMS = [{"id": item, "name": f"={item}\tx", "truth": cluster} for item, cluster in TRUTH.items()]


@pytest.fixture
async def secret(client, project_id):
    await client.create(project_id, ITEMS, {"strategy": "uniform", "tau": 1, "hidden_fields": ["truth"]})
    return (await client.request("POST", f"/v1/projects/{project_id}/crowd/secret"))["secret"]


@pytest.fixture
async def call_back(server, project_id, secret):
    """Posts as the platform would: signed, and with no token."""

    async def post(*answers, secret=secret, age=0, tamper=str):
        body, sent = json.dumps({"answers": answers}), datetime.now(UTC) - timedelta(seconds=age)
        headers = {
            "webhook-id": "message",
            "webhook-timestamp": str(int(sent.timestamp())),
            "webhook-signature": Webhook(secret).sign("message", sent, body),
        }
        async with session.post(
            f"/v1/projects/{project_id}/crowd/callback", data=tamper(body), headers=headers
        ) as reply:
            return reply.status, await reply.json()

    async with aiohttp.ClientSession(server.url) as session:
        yield post


async def logged(client, project):
    await client.download(project, "answers", log := io.BytesIO())
    return list(csv.DictReader(log.getvalue().decode().splitlines()))


async def test_a_platform_that_fails_and_repeats_itself_answers_each_pair_once(
    client, project_id, transport, secret, call_back
):
    async def work(request, content):
        task = Webhook(secret).verify(content, dict(request.headers))["data"]
        same = TRUTH[task["left"]["id"]] == TRUTH[task["right"]["id"]]
        answer = {"query_id": task["query_id"], "value": 1 if same else -1, "annotator": "worker-7"}
        assert [(await call_back(answer))[1]["accepted"] for _ in range(2)] == [1, 0]
        return {}

    async with Peer((503, b"", {}), (429, b"", {"Retry-After": "0"}), work) as platform:
        crowd = CrowdOracle(
            platform.url, secret, project=project_id, brief=Brief.of(await transport.settings())
        )
        await run_oracle(crowd, transport)

    ids = [request.headers["webhook-id"] for request, _ in platform.requests]
    assert ids[0] == ids[1] == ids[2]
    assert len(set(ids)) == 15
    assert set(platform.bodies[0]["data"]["left"]) == {"id", "name"}
    assert [row["annotator"] for row in await logged(client, project_id)] == ["worker-7"] * 15
    assert await found_groups(client, project_id) == groups(TRUTH)


async def test_the_platform_holds_only_so_many_queries(client, project_id, over_http, secret, call_back):
    async with Peer({}) as platform:

        def received(count):
            return eventually(lambda: asyncio.sleep(0, len(platform.requests) >= count))

        crowd = CrowdOracle(platform.url, secret, project=project_id, outstanding=3)
        async with running(run_oracle(crowd, over_http, batch=10)):
            await received(3)
            await call_back({"query_id": platform.bodies[0]["data"]["query_id"], "value": 1})
            await received(4)
    assert len(platform.requests) == 4
    assert (await client.status(project_id))["leased"] == 3
    assert [row["annotator"] for row in await logged(client, project_id)] == [""]


async def test_a_platform_that_is_gone_stops_the_adapter(secret):
    async with Peer((410, b"", {})) as platform, CrowdOracle(platform.url, secret, project="p") as crowd:
        with pytest.raises(OracleError, match="410"):
            await crowd.answer(query())


async def test_only_a_fresh_untouched_callback_under_the_current_secret_counts(
    client, project_id, secret, call_back
):
    [leased] = (await client.lease(project_id, "crowd", wait=60, pooled=True))["queries"]
    answer = {"query_id": leased["id"], "value": 1}
    path = f"/v1/projects/{project_id}/crowd/secret"
    assert (await client.request("POST", path))["secret"] == secret
    assert (await call_back(answer, age=600))[0] == 401
    assert (await call_back(answer, tamper=lambda body: body.replace(": 1}", ": -1}")))[0] == 401
    status, problem = await call_back(answer | {"value": 2})
    assert (status, problem["field"]) == (422, "answers[0].value")
    rotated = (await client.request("POST", path, json={"rotate": True}))["secret"]
    assert (await call_back(answer))[0] == 401
    assert await logged(client, project_id) == []
    assert await call_back(answer, secret=rotated) == (200, {"accepted": 1, "duplicates": 0, "refused": []})


@pytest.fixture
def project(server, project_id, secret):
    return project_id


def test_exported_tasks_fit_the_labelling_config_and_hide_hidden_fields(samewise, project):
    assert samewise("crowd", "export", project, "tasks.json", "--count", "4").exit_code == 0
    tasks = [task["data"] for task in json.loads(Path("tasks.json").read_text())]
    config = ElementTree.fromstring(samewise("crowd", "label-studio-config").output)
    variables = {tag.get("value")[1:] for tag in config.iter() if tag.get("value", "").startswith("$")}
    assert len(tasks) == 4
    assert variables == {"question", "text_left", "text_right"} <= tasks[0].keys()
    assert tasks[0]["text_left"] == tasks[0]["left_name"] == f"={tasks[0]['left_id']}\tx"
    assert "truth" not in str(tasks)


def test_batches_never_share_a_pair_or_replace_each_other(samewise, project):
    samewise("crowd", "export", project, "one.csv", "--count", "5")
    assert "exists" in samewise("crowd", "export", project, "one.csv").output
    samewise("crowd", "export", project, "two.tsv", "--count", "10")
    one = list(csv.DictReader(Path("one.csv").read_text().splitlines()))
    two = list(csv.DictReader(Path("two.tsv").read_text().splitlines(), dialect="excel-tab"))
    pairs = [(row["left_id"], row["right_id"]) for row in one] + [
        (row["INPUT:left_id"], row["INPUT:right_id"]) for row in two
    ]
    assert len(set(map(frozenset, pairs))) == len(pairs) == 15
    assert one[0]["left_name"][:1] == two[0]["INPUT:left_name"][:1] == "="


async def test_a_batch_that_cannot_be_written_is_given_back(client, project, transport):
    async def export():
        async with leased_batch(transport, 5, seconds=9000) as batch:
            assert len(batch) == 5
            raise OSError("disk full")

    with pytest.raises(OSError, match="disk full"):
        await export()
    assert (await client.status(project))["leased"] == 0
