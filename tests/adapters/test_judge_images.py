"""A project's images on their way to a model."""

import base64
import json
from decimal import Decimal

import pytest

from oracle_adapters import Answer, Brief, ChatJudge, OracleError, OracleUnavailable, Skip, run_oracle
from service.cli.sending_images import upload_images
from tests.adapters.helpers import Peer, found_groups, query, take
from tests.adapters.test_judge import chat, completion, error, stopping

BRIEF = Brief(image_field="photo")
INLINE, ON_THE_WEB = "data:image/gif;base64,R0lGODlh", "https://photos.invalid/b.png"
ONLY_PHOTOS = query({"id": "a", "photo": INLINE}, {"id": "b", "photo": ON_THE_WEB})
NAMED = query({"id": "a", "photo": INLINE, "name": "Tom"}, {"id": "b", "photo": INLINE, "name": "Tim"})


def images_in(body):
    content = body["messages"][0]["content"]
    parts = [] if isinstance(content, str) else content
    return [part["image_url"]["url"] for part in parts if part["type"] == "image_url"]


def blind(refusal):
    async def reply(request, content):
        return refusal if images_in(json.loads(content)) else completion("no")

    return reply


async def test_uploaded_images_reach_the_model_without_their_names(client, project_id, transport):
    files = {f"{kind}/{n}.gif": b"GIF89a" + kind.encode() for kind in ("kitten", "puppy") for n in (1, 2)}
    items = [{"id": str(number), "photo": name} for number, name in enumerate(files)]
    await client.create(project_id, items, {"strategy": "uniform", "tau": 1, "image_field": "photo"})
    await upload_images(client, project_id, files)

    async def compare(request, content):
        left, right = images_in(json.loads(content))
        return completion("yes" if left == right else "no")

    async with Peer(compare) as peer:
        await run_oracle(ChatJudge(peer.url, "m", brief=Brief.of(await transport.settings())), transport)
    assert await found_groups(client, project_id) == {frozenset("01"), frozenset("23")}
    assert {url for body in peer.bodies for url in images_in(body)} == {
        "data:image/gif;base64," + base64.b64encode(file).decode() for file in files.values()
    }
    assert "kitten" not in str(peer.bodies)


async def test_a_transport_has_nothing_for_an_image_that_was_not_uploaded(client, project_id, transport):
    items = [{"id": name, "photo": "lost.png"} for name in "ab"]
    await client.create(project_id, items, {"strategy": "uniform", "image_field": "photo"})
    [lease] = await take(transport)
    assert await transport.image(lease.query.id, "left", "lost.png") is None
    answer, peer = await chat(completion("yes"), asked=lease.query, brief=BRIEF)
    assert (answer, peer.requests) == (Skip(), [])


async def test_addresses_are_passed_on_in_order():
    _, peer = await chat(completion("yes"), asked=ONLY_PHOTOS, brief=BRIEF)
    assert images_in(peer.bodies[0]) == [INLINE, ON_THE_WEB]


@pytest.mark.parametrize(
    "options",
    [{"brief": BRIEF, "images": False}, {"brief": Brief(hidden_fields=["photo"], image_field="photo")}],
)
async def test_images_that_are_hidden_or_turned_off_are_not_sent(options):
    answer, peer = await chat(completion("yes"), asked=NAMED, **options)
    assert answer == Answer(1)
    assert INLINE not in str(peer.bodies)


async def test_a_model_without_vision_gets_the_other_fields(caplog):
    answer, _ = await chat(blind(error(400, message="content must be a string")), asked=NAMED, brief=BRIEF)
    assert answer == Answer(-1)
    assert "takes no images" in caplog.text


async def test_a_model_that_crashes_on_every_image_gets_the_other_fields():
    crash = error(500, message="this model is missing data required for image input")
    async with Peer(blind(crash)) as peer, ChatJudge(peer.url, "m", brief=BRIEF) as judge:
        for _ in range(4):
            with pytest.raises(OracleUnavailable):
                await judge.answer(NAMED)
        assert await judge.answer(NAMED) == Answer(-1)


@pytest.mark.parametrize("images", [True, False])
async def test_a_model_is_never_asked_about_two_empty_items(images):
    with pytest.raises(OracleError, match="no other field"):
        await stopping(blind(error(400)), asked=ONLY_PHOTOS, brief=BRIEF, images=images)


async def test_a_server_that_fetches_no_images_stops_the_judge():
    with pytest.raises(OracleError, match="Upload the images"):
        await stopping(error(400, message="invalid image input"), asked=ONLY_PHOTOS, brief=BRIEF)


@pytest.mark.parametrize(("photo", "price"), [(ON_THE_WEB, 0), ("not-uploaded.png", 0), (INLINE, 1000)])
async def test_items_with_text_are_judged_where_their_images_cannot_be_sent(photo, price):
    asked = query(*({"id": name, "photo": photo, "name": name} for name in "ab"))
    refusing = blind(error(400, message="invalid image input"))
    answer, _ = await chat(refusing, asked=asked, brief=BRIEF, input_price=price)
    assert answer.value == -1


async def test_images_count_in_the_cost_bound():
    reply, options = completion("yes", usage=None), {"asked": NAMED, "brief": BRIEF, "input_price": 1}
    seeing, _ = await chat(reply, image_tokens=500, **options)
    reading, _ = await chat(reply, images=False, **options)
    assert seeing.cost - reading.cost == Decimal("0.001")
