"""The answers that the clusters go against are counted and exported."""

import csv
import re

from tests.run.projects import all_answers, ids
from tests.stack import serving, settled


def posted(answers):
    return [dict(zip(("left", "right", "value", "annotator"), answer, strict=False)) for answer in answers]


def exported(server, project):
    rows = csv.DictReader(server.cli("export", project, "overruled").stdout.splitlines())
    return [(row["left"], row["right"], float(row["value"]), row["annotator"]) for row in rows]


async def test_the_status_the_metrics_and_the_export_agree(server, client, http, project_id):
    await client.create(project_id, ids(8), {"strategy": "uniform", "seed": 0})
    wrong = [("2", "0", -1, "=bob"), ("0", "1", 0.5, "cy")]
    await client.answer(project_id, posted([*all_answers(8, 2, "ann"), *wrong, ("0", "4", 0, "cy")]))
    await settled(client, project_id, answers_folded=31, overruled=2)

    assert exported(server, project_id) == [("2", "0", -1, "'=bob"), wrong[1]]
    assert re.search(r"^overruled +2$", server.cli("status", project_id).stdout, re.MULTILINE)
    assert f'samewise_overruled{{project="{project_id}"}} 2.0' in await (await http.get("/metrics")).text()

    await client.discard_annotator(project_id, "=bob")
    await settled(client, project_id, overruled=1)
    assert exported(server, project_id) == wrong[1:]


async def test_an_answer_that_no_round_has_weighed_is_not_overruled(tmp_path):
    with serving(tmp_path / "data", "--workers", 0) as server:
        async with server.client() as client:
            await client.create("early", ids(2))
            await client.answer("early", posted([("0", "1", 1, "ann")]))
            status = await client.status("early")
            assert (status["overruled"], status["changes_unfolded"]) == (None, 1)
        assert exported(server, "early") == []
