"""deploy/'s Prometheus files and dashboard, against a real Prometheus that scrapes a running service."""

import json
import math
import os
import re
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

import aiohttp
import pytest
import yaml

from tests.stack import eventually, free_port

ROOT = Path(__file__).parents[2]
PROMETHEUS = ROOT / "deploy" / "prometheus"
DASHBOARD = json.loads((ROOT / "deploy" / "grafana" / "dashboard.json").read_text())

pytestmark = pytest.mark.skipif(
    not (shutil.which("prometheus") or os.environ.get("CI")), reason="needs Debian's prometheus package"
)


def promtool(*args, text=None):
    done = subprocess.run(["promtool", *args], cwd=PROMETHEUS, input=text, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_configuration_and_its_rules_are_sound():
    promtool("check", "config", "prometheus.yml")


def test_every_alert_passes_a_unit_test():
    promtool("test", "rules", "alerts_test.yml")
    alerts = re.findall(r"alert: (\w+)", (PROMETHEUS / "alerts.yml").read_text())
    assert set(alerts) == set(re.findall(r"alertname: (\w+)", (PROMETHEUS / "alerts_test.yml").read_text()))


@pytest.fixture
async def prometheus(server, tmp_path):
    """Gives a function that runs a query. Only the target and the pace differ from deploy/'s settings."""
    settings = yaml.safe_load((PROMETHEUS / "prometheus.yml").read_text())
    settings["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
    settings["scrape_configs"][0]["static_configs"] = [{"targets": [server.url.removeprefix("http://")]}]
    (tmp_path / "prometheus.yml").write_text(yaml.safe_dump(settings))
    shutil.copy(PROMETHEUS / "alerts.yml", tmp_path)
    address = f"127.0.0.1:{free_port()}"
    flags = ["--config.file=prometheus.yml", "--storage.tsdb.path=data", f"--web.listen-address={address}"]

    async def values(expression):
        with suppress(aiohttp.ClientError):  # It is still starting.
            async with session.get("/api/v1/query", params={"query": expression}) as reply:
                body = await reply.json()
                assert body["status"] == "success", body
                return [
                    x for series in body["data"]["result"] if math.isfinite(x := float(series["value"][1]))
                ]
        return []

    with subprocess.Popen(["prometheus", *flags, "--log.level=error"], cwd=tmp_path) as process:  # noqa: ASYNC220
        try:
            async with aiohttp.ClientSession(f"http://{address}") as session:
                yield values
        finally:
            process.terminate()


async def answer_one(client, project):
    for query in (await client.lease(project, "ann", wait=1))["queries"]:
        same = int(query["left"]["id"]) % 5 == int(query["right"]["id"]) % 5
        await client.answer(project, [{"query_id": query["id"], "value": 1 if same else -1}])


async def test_every_query_of_the_dashboard_returns_data(prometheus, client, project_id):
    await client.create(project_id, [str(n) for n in range(200)], {"budget": 10_000, "seed": 0})
    empty = {
        target["expr"].replace("$project", project_id).replace("$__rate_interval", "1m")
        for panel in DASHBOARD["panels"]
        for target in panel["targets"]
    }
    assert len(empty) >= len(DASHBOARD["panels"])

    async def all_have_data():
        await answer_one(client, project_id)
        for expression in sorted(empty):
            if not await prometheus(expression):
                return False
            empty.remove(expression)
        return True

    try:
        await eventually(all_have_data)
    finally:
        assert not empty


async def test_the_metrics_pass_promtool_and_are_the_ones_that_rules_and_docs_name(client, http, project_id):
    await client.create(project_id, ["a", "b"], {"budget": 10})
    async with http.get("/metrics") as reply:
        text = await reply.text()
    promtool("check", "metrics", text=text)
    served = set(re.findall(r"^# TYPE (samewise_\w+)", text, re.MULTILINE))
    served -= {name for name in served if name.endswith("_created")}
    assert set(re.findall(r"samewise_\w+", (PROMETHEUS / "alerts.yml").read_text())) <= served
    assert (
        set(
            re.findall(
                r"^\| `(samewise_\w+)", (ROOT / "docs" / "reference" / "metrics.md").read_text(), re.MULTILINE
            )
        )
        == served
    )
