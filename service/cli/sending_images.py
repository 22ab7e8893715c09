"""Checking image files, and sending them to a project."""

import asyncio
from collections.abc import Iterator, Mapping
from pathlib import Path

from tqdm import tqdm

from samewise import InputError
from samewise.client import ApiError, Client
from samewise.net.image_types import media_type_of
from samewise.store.images import digest_of
from service.api import limits

SIGNATURE_BYTES = 64
UPLOADS_AT_ONCE = 8
NAMED_FAULTS = 10


def check_images(images: Mapping[str, Path]) -> None:
    """Name the files that the service would refuse, before a project is made that lacks them."""
    faults = [f"{name} {fault}" for name, path in images.items() if (fault := fault_of(path))]
    if faults:
        more = f"; and {len(faults) - NAMED_FAULTS:,} more" if len(faults) > NAMED_FAULTS else ""
        raise InputError(f"Replace or remove these images: {'; '.join(faults[:NAMED_FAULTS])}{more}.")


def fault_of(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            start, size = file.read(SIGNATURE_BYTES), path.stat().st_size
    except OSError as error:
        return f"cannot be read ({error.strerror})"
    if size > limits.IMAGE_BYTES:
        return f"is over the limit of {limits.IMAGE_BYTES // 2**20} MiB"
    return None if media_type_of(start) else "is not a PNG, JPEG, GIF, WebP, AVIF or BMP image"


async def stored_digests(client: Client, project: str) -> dict[str, str]:
    return dict((await client.request("GET", f"/v1/projects/{project}/images"))["images"])


async def upload_images(client: Client, project: str, images: Mapping[str, Path | bytes]) -> None:
    """Send those that the project lacks, so that an upload that was cut short can be run again."""
    if not images:
        return
    stored = await stored_digests(client, project)

    async def send_from(names: Iterator[str]) -> None:
        for name in names:
            image = images[name]
            content = image if isinstance(image, bytes) else await asyncio.to_thread(image.read_bytes)
            if stored.get(name) != digest_of(content):
                await _send(client, project, name, content)
            bar.update()

    with tqdm(total=len(images), desc="Images", unit="", delay=1, disable=None, leave=False) as bar:
        names = iter(images)
        senders = [asyncio.create_task(send_from(names)) for _ in range(UPLOADS_AT_ONCE)]
        try:
            await asyncio.gather(*senders)
        finally:
            for sender in senders:
                sender.cancel()


async def _send(client: Client, project: str, name: str, content: bytes) -> None:
    try:
        await client.request("PUT", f"/v1/projects/{project}/image", params={"name": name}, data=content)
    except ApiError as error:
        if error.field == "body":
            raise InputError(error.detail.removeprefix("body: "), name) from None
        raise
