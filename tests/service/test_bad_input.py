"""Bad input gets a 4xx that names the field, and stores nothing."""

import json

import pytest

from service.api import limits

GOOD = '{"left": "a", "right": "b", "value": 1}'


async def problem_of(reply):
    assert reply.content_type == "application/problem+json"
    problem = await reply.json()
    assert problem["status"] == reply.status
    return problem


@pytest.mark.parametrize(
    ("answer", "field"),
    [
        *(
            (f'{{"left": "a", "right": "b", "value": {value}}}', "answers[1].value")
            for value in ("1.01", "-2", "NaN", "Infinity", "1e999", "true", '"1"', "null")
        ),
        ('{"left": "a", "right": "b"}', "answers[1].value"),
        ('{"left": "a", "right": "a", "value": 1}', "answers[1].right"),
        ('{"left": "a", "value": 1}', "answers[1]"),
        ('{"query_id": "q", "left": "a", "right": "b", "value": 1}', "answers[1]"),
        ('{"left": 1, "right": "b", "value": 1}', "answers[1].left"),
        ('{"left": "a", "right": "b", "value": 1, "anotator": "x"}', "answers[1].anotator"),
        ('{"left": "a", "right": "b", "value": 1, "cost": 1e300}', "answers[1].cost"),
        ('{"left": "a", "right": "b", "value": 1, "annotator": "\\ud800"}', "body"),
        ('{"left": "a", ', "body"),
        ("[" * 5000, "body"),
    ],
    ids=lambda value: value[-30:],
)
async def test_one_malformed_answer_refuses_the_whole_batch(http, client, project_id, answer, field):
    await client.create(project_id, ["a", "b"])
    await client.pause(project_id)
    reply = await http.post(f"/v1/projects/{project_id}/answers", data=f'{{"answers": [{GOOD}, {answer}]}}')
    problem = await problem_of(reply)

    assert reply.status in (400, 422)
    assert problem["field"] == field
    assert field in problem["detail"]
    assert (await client.status(project_id))["answers"] == 0


@pytest.mark.parametrize(
    ("change", "field", "said"),
    [
        ({"id": "a/b"}, "id", "letters"),
        ({"id": "trailing\n"}, "id", "letters"),
        ({"id": 7}, "id", "string"),
        ({"items": None}, "items", "array"),
        ({"items": [{"id": "a"}, {"id": "a"}]}, "items[1].id", "repeats"),
        ({"items": [{"id": 1}]}, "items[0].id", "string"),
        ({"items": [{"name": "no id"}]}, "items[0].id", "id"),
        ({"items": [{"id": "a", "tags": ["x"]}]}, "items[0].tags", "nesting"),
        ({"items": [{"id": "a", "size": float("nan")}]}, "items[0].size", "finite"),
        ({"items": [{"id": "a", "text": "x" * (limits.FIELD_CHARACTERS + 1)}]}, "items[0].text", "limit"),
        ({"settings": {"budgett": 5}}, "settings", "'budget'"),
        ({"settings": {"budget": -1}}, "settings.budget", "0"),
        ({"settings": {"strategy": "maxexpp"}}, "settings.strategy", "'maxexp'"),
    ],
)
async def test_a_malformed_project_is_not_created(http, project_id, change, field, said):
    body = {"id": project_id, "items": [{"id": "a"}], **change}
    reply = await http.post("/v1/projects", data=json.dumps(body))
    problem = await problem_of(reply)

    assert (reply.status, problem["field"]) == (422, field)
    assert said in problem["detail"]
    assert (await http.get(f"/v1/projects/{project_id}")).status == 404


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "annotator"),
        ({"annotator": ""}, "annotator"),
        ({"annotator": "ann", "count": 0}, "count"),
        ({"annotator": "ann", "count": limits.LEASES + 1}, "count"),
        ({"annotator": "ann", "wait": limits.WAIT_SECONDS + 1}, "wait"),
        ({"annotator": "ann", "oracle": "nobody"}, "oracle"),
    ],
)
async def test_a_malformed_lease_request_names_its_field(http, client, project_id, body, field):
    await client.create(project_id, ["a"])
    reply = await http.post(f"/v1/projects/{project_id}/leases", json=body)

    assert (reply.status, (await problem_of(reply))["field"]) == (422, field)


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("GET", "/v1/nothing", 404),
        ("GET", "/v1/projects/unknown", 404),
        ("GET", "/v1/projects/%7Bodd%7D%20id%FF", 404),
        ("GET", "/v1/projects/unknown/clusters", 404),
        ("GET", "/v1/projects/unknown/export/answers", 404),
        ("GET", "/v1/projects/unknown/export/answers?format=pdf", 422),
        ("PUT", "/v1/projects", 405),
    ],
)
async def test_every_error_is_a_problem_document(http, method, path, status):
    assert (await problem_of(await http.request(method, path)))["status"] == status


async def test_a_body_of_several_megabytes_is_no_problem(client, project_id):
    items = [{"id": str(n), "text": "x" * 50_000} for n in range(60)]

    assert (await client.create(project_id, items, {"budget": 0, "strategy": "uniform"}))["items"] == 60
    await client.delete(project_id)
