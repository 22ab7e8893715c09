"""The service on an outside store that goes away and comes back."""

import json

import aiohttp
from redis.asyncio import Redis

from tests.redis_server import RedisServer
from tests.stack import eventually, serving


async def test_while_the_store_is_away_requests_get_a_503_and_then_all_resumes(tmp_path):
    logging = {"SAMEWISE_LOG_FORMAT": "json", "SAMEWISE_LOG_LEVEL": "debug"}
    with (
        RedisServer(tmp_path) as redis,
        serving(tmp_path / "data", "--redis-url", redis.url, env=logging) as server,
    ):
        headers = {"Authorization": f"Bearer {server.token}"}
        async with server.client() as client, aiohttp.ClientSession(server.url, headers=headers) as http:
            await client.create("p", [{"id": "a", "name": "private text"}, "b"])
            await client.answer("p", [{"left": "a", "right": "b", "value": 1}])
            redis.kill()

            for path in ("/readyz", "/v1/projects/p", "/v1/projects/p/export/answers"):
                reply = await http.get(path)
                assert (reply.status, reply.headers["Retry-After"]) == (503, "1")
            assert (await http.get("/healthz")).status == 200
            assert "samewise_store_up 0" in await (await http.get("/metrics")).text()

            async def ready():
                return (await http.get("/readyz")).status == 200

            redis.start()
            await eventually(ready)
            assert (await client.status("p"))["answers"] == 1

            # A full server stays in the load balancer, for the answers that are on their way.
            async with Redis.from_url(redis.url) as admin:
                await admin.config_set("maxmemory", 1)
            assert await (await http.get("/readyz")).json() == {"status": "ok", "workers": 0, "full": True}
            assert (await http.post("/v1/projects/p/leases", json={"annotator": "ann"})).status == 503
            for export in ("answers", "clusters"):
                assert (await http.get(f"/v1/projects/p/export/{export}")).status == 200

    log = server.log_file.read_text()
    requests = [(entry.get("route"), entry.get("status")) for entry in map(json.loads, log.splitlines())]
    assert ("/v1/projects/{project}", 503) in requests
    assert server.token not in log
    assert "private text" not in log
