"""What an owner does to a running project, and the reports that tell them how it goes."""

import pytest

from samewise.client import ApiError
from tests.stack import eventually, settled


@pytest.fixture
async def two_pairs(client, project_id):
    """The clusters ab and cd, by the answers of ann and bob."""
    oracles = {"model": {"cost": 0.1}, "expert": {"cost": 20, "cap": 100}}
    await client.create(project_id, list("abcd"), {"oracles": oracles, "seed": 0})
    answers = [
        {"left": left, "right": right, "value": 1 if left + right in ("ab", "cd") else -1, "annotator": name}
        for left, right in ("ab", "cd", "ac", "ad", "bc", "bd")
        for name in ("ann", "bob")
    ]
    await client.answer(project_id, answers)
    await settled(client, project_id, answers_folded=12, clusters=2)


async def grouped_as(client, project, *expected):
    async def matches():
        groups = {}
        for item in (await client.clusters(project))["items"]:
            groups[item["cluster"]] = groups.get(item["cluster"], "") + item["id"]
        return sorted(groups.values()) == list(expected)

    await eventually(matches)


@pytest.mark.parametrize(
    ("correction", "groups"),
    [
        (("merge", "a", "c"), ["abcd"]),
        (("move", "a", "c"), ["acd", "b"]),
        (("take_out", "a"), ["a", "b", "cd"]),
    ],
)
async def test_a_correction_overrules_the_answers_until_it_is_undone(
    client, project_id, two_pairs, correction, groups
):
    made = await client.correct(project_id, *correction)
    await grouped_as(client, project_id, *groups)
    assert await client.corrections(project_id) == [made]
    assert [made["action"], *made["items"]] == list(correction)

    await client.undo_correction(project_id, made["id"])
    await grouped_as(client, project_id, "ab", "cd")
    assert await client.corrections(project_id) == []


@pytest.mark.parametrize(
    ("correction", "status", "said"),
    [
        (("merge", "a", "b"), 409, "correction"),
        (("merge", "nobody", "c"), 422, "item: "),
        (("move", "c"), 422, "`to`"),
    ],
)
async def test_an_impossible_correction_is_refused_with_the_reason(
    client, project_id, two_pairs, correction, status, said
):
    await client.correct(project_id, "take_out", "a")
    await grouped_as(client, project_id, "a", "b", "cd")

    with pytest.raises(ApiError, match=said) as refusal:
        await client.correct(project_id, *correction)
    assert refusal.value.status == status


async def test_the_reports_show_exact_spend_error_rates_and_progress(http, client, project_id, two_pairs):
    path = f"/v1/projects/{project_id}"
    oracles = {each["name"]: each for each in (await client.request("GET", f"{path}/oracles"))["oracles"]}
    points = (await client.request("GET", f"{path}/history"))["points"]
    metrics = await (await http.get("/metrics")).text()

    async def rated():
        annotators = await client.annotators(project_id)
        return all(each["errors"] for each in annotators) and annotators

    ann, _bob = await eventually(rated)
    missed = ann["errors"]["missed"]

    assert (oracles["model"]["spent"], oracles["expert"]["spent"], oracles["expert"]["cap"]) == (1.2, 0, 100)
    assert f'samewise_oracle_spent{{oracle="model",project="{project_id}"}} 1.2\n' in metrics
    assert (points[-1]["answers"], points[-1]["clusters"]) == (12, 2)
    assert (ann["name"], ann["answers"]) == ("ann", 6)
    assert 0 <= missed["low"] <= missed["estimate"] <= missed["high"] <= 1


async def test_the_representatives_export_has_one_row_a_cluster(http, project_id, two_pairs):
    text = await (await http.get(f"/v1/projects/{project_id}/export/representatives")).text()

    assert [line.split(",")[1] for line in text.splitlines()] == ["cluster_size", "2", "2"]
