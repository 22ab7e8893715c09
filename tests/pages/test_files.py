"""The pages' own files, and projects' images."""

import aiohttp
import pytest
from yarl import URL

from samewise import InputError
from samewise.net.image_types import media_type_of
from service.api import limits
from service.cli.sending_images import upload_images
from tests.pages.helpers import ENDLESS, png
from tests.stack import leased

IMAGES = {f"in/{width}.png": png(width) for width in (1, 2, 3, 4)}
ITEMS = [{"id": name[3], "image": name} for name in IMAGES]


@pytest.fixture
async def gallery(client, project_id):
    await client.create(project_id, ITEMS, ENDLESS | {"image_field": "image", "hidden_fields": ["image"]})
    await upload_images(client, project_id, IMAGES)
    return f"/v1/projects/{project_id}"


async def test_a_page_comes_under_a_strict_policy_and_is_revalidated(http):
    reply = await http.get("/annotate")
    policy = reply.headers["Content-Security-Policy"]
    assert "script-src 'self';" in policy
    assert "unsafe" not in policy
    assert (await http.get("/annotate", headers={"If-None-Match": reply.headers["ETag"]})).status == 304


@pytest.mark.parametrize("path", ["common/..%2F__init__.py", "%2E%2E/app.py", "common/nothing.js"])
async def test_no_other_file_is_served(http, path):
    assert (await http.get(URL(f"/static/{path}", encoded=True))).status == 404


async def test_a_link_gets_only_the_images_of_its_own_unanswered_queries(server, client, gallery, project_id):
    [theirs] = await leased(client, project_id, "bob")
    [mine] = await leased(client, project_id, "ann")
    token = (await client.create_link(project_id, "ann"))["token"]
    async with aiohttp.ClientSession(server.url, headers={"Authorization": f"Bearer {token}"}) as ann:
        for side in ("left", "right"):
            reply = await ann.get(f"{gallery}/leases/{mine['id']}/images/{side}")
            assert (reply.content_type, await reply.read()) == ("image/png", IMAGES[mine[side]["image"]])
        assert (await ann.get(f"{gallery}/leases/{theirs['id']}/images/left")).status == 403
        assert (await ann.get(f"{gallery}/image", params={"name": "in/1.png"})).status == 403
        await client.answer(project_id, [{"query_id": mine["id"], "value": 1}])
        assert (await ann.get(f"{gallery}/leases/{mine['id']}/images/left")).status == 404


async def test_only_a_projects_own_images_are_served(client, http, gallery, project_id, tmp_path):
    (on_disk := tmp_path / "private.png").write_bytes(png(9))
    items = [{"id": "a", "image": "in/1.png"}, {"id": "b", "image": str(on_disk)}]
    await client.create(other := f"{project_id}.2", items, ENDLESS | {"image_field": "image"})
    [query] = await leased(client, other)

    assert await (await http.get(f"{gallery}/image", params={"name": "in/1.png"})).read() == png(1)
    for side in ("left", "right"):
        assert (await http.get(f"/v1/projects/{other}/leases/{query['id']}/images/{side}")).status == 404
        assert (
            await http.get(f"/v1/projects/{other}/image", params={"name": query[side]["image"]})
        ).status == 404


async def test_what_is_no_image_or_too_large_is_refused_by_name(client, gallery, project_id):
    with pytest.raises(InputError, match=r"drawing\.png: This is not a PNG"):
        await upload_images(client, project_id, {"drawing.png": b"<svg xmlns='http://www.w3.org/2000/svg'/>"})
    with pytest.raises(InputError, match=r"huge\.png: .*limit"):
        await upload_images(client, project_id, {"huge.png": png(1).ljust(limits.IMAGE_BYTES + 1)})
    assert (await client.request("GET", f"{gallery}/images"))["images"].keys() == IMAGES.keys()


@pytest.mark.parametrize(
    ("start", "media_type"),
    [
        (b"\xff\xd8\xff\xe0\0\x10JFIF", "image/jpeg"),
        (b"GIF87a", "image/gif"),
        (b"RIFF\n\0\0\0WEBPVP8 ", "image/webp"),
        (b"\0\0\0 ftypavif", "image/avif"),
        (b"BM:\0\0\0\0\0\0\x006\0\0\0(\0\0\0", "image/bmp"),
        (b"BMW drivers, a list of names", None),
        (b"RIFF\0\0\0\0WAVEfmt ", None),
    ],
)
def test_an_image_is_known_by_its_content(start, media_type):
    assert media_type_of(start) == media_type
