import numpy as np
import pytest

from samewise.client import ApiError
from samewise.store import Clustering
from service.api.review.browsing import ranked_clusters
from tests.stack import settled

ITEMS = [{"id": name, "text": f"Straße {name * 400}"} for name in "abcdef"]
# The clusters are abcd and ef. Only the last answer goes against them.
ANSWERS = [("a", "b", 1), ("b", "c", 1), ("c", "d", 1), ("e", "f", 1), ("a", "e", -1), ("d", "f", -1)] * 3
ANSWERS += [("a", "d", 0), ("b", "a", -0.5)]


async def fill(client, project, answers):
    await client.create(project, ITEMS, {"strategy": "uniform", "seed": 0, "start_weight": 0.001})
    rows = [
        {"left": a, "right": b, "value": value, "key": f"k{at}"} for at, (a, b, value) in enumerate(answers)
    ]
    await client.answer(project, rows)
    await settled(client, project, answers_folded=len(answers))


@pytest.fixture
async def browse(client, project_id):
    await fill(client, project_id, ANSWERS)
    return lambda what, **params: client.request(
        "GET", f"/v1/projects/{project_id}/browse/{what}", params=params
    )


def said(page):
    return [
        (each["left"]["item"]["id"], each["right"]["item"]["id"], each["value"]) for each in page["answers"]
    ]


@pytest.mark.parametrize(
    ("order", "found", "least_size", "expected"),
    [
        ("least_sure", range(7), 1, [-7, 5, 9, 2]),
        ("largest", range(7), 1, [2, 5, -7, 9]),
        ("least_sure", range(7), 2, [5, 2]),
        ("least_sure", [0, 5], 1, [9, 2]),
    ],
)
def test_a_cluster_is_as_sure_as_its_least_sure_item(order, found, least_size, expected):
    labels, confidence = np.array([2, 2, 2, 5, 5, 9, -7]), np.array([0.9, 0.8, 0.9, 1, 0.3, 0.5, np.nan])
    ranked = ranked_clusters(
        Clustering(1, 0, labels, confidence), order, np.isin(range(7), found), least_size
    )
    assert ranked.tolist() == expected


async def test_search_finds_words_in_any_case_and_shows_the_match_first(browse):
    page = await browse("clusters", search="STRASSE ccc")
    [cluster] = page["clusters"]
    assert (page["total"], cluster["size"], cluster["items"][0]["item"]["id"]) == (1, 4, "c")
    assert (await browse("clusters", search="ccc eee"))["total"] == 0


async def test_lists_come_in_pages_with_long_text_cut_short(browse):
    page = await browse("members", item="a", offset=3, limit=2)
    [listed] = page["items"]
    assert (page["total"], page["subject"]["item"]) == (4, ITEMS[0])
    assert listed["item"]["text"].endswith("…")
    assert said(await browse("answers", item="a", limit=2)) == [("b", "a", -0.5), ("a", "d", 0)]
    with pytest.raises(ApiError, match="No item has the id 'z'"):
        await browse("members", item="z")


async def test_a_pair_is_explained_by_a_chain_or_by_the_answers_between_its_clusters(browse):
    together, apart = await browse("pair", left="a", right="d"), await browse("pair", left="e", right="a")
    assert said(together["direct"]) == [("a", "d", 0)]
    assert said(together["indirect"]) == [("a", "b", 1), ("b", "c", 1), ("c", "d", 1)]
    assert (said(apart["direct"]), said(apart["indirect"])) == ([("a", "e", -1)] * 3, [("d", "f", -1)] * 3)


async def test_the_overruled_answers_follow_an_undo_and_a_project_made_anew(browse, client, project_id):
    assert said(await browse("answers", overruled="true")) == [("b", "a", -0.5)]
    await client.undo(project_id, key=f"k{len(ANSWERS) - 1}")
    assert said(await browse("answers", overruled="true")) == []

    await client.delete(project_id)
    await fill(client, project_id, [("c", "f", 1)] * 30)
    assert set(said(await browse("answers", limit=100))) == {("c", "f", 1)}
