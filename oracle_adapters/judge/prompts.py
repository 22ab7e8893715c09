"""A pair as the content of a chat message: the filled template, and the items' images."""

import base64
import struct
import zlib
from dataclasses import dataclass, replace
from typing import Any

from oracle_adapters.brief import Brief
from oracle_adapters.judge.base import NoAnswer
from oracle_adapters.judge.dialect import Content
from oracle_adapters.judge.template import Template
from oracle_adapters.protocol import Item, Query, is_image_address
from samewise.net.image_types import media_type_of

# A token holds at least one byte, and the server's chat template adds some tokens of its own.
_TEMPLATE_TOKENS = 100
_TRIAL_PIXELS = 64


@dataclass(frozen=True)
class Prompt:
    text: str
    images: dict[str, str]
    """Each image's address, by the letter of its item."""

    def content(self) -> Content:
        if not self.images:
            return self.text  # Not every server takes a list.
        parts: list[dict[str, Any]] = []
        for letter, address in self.images.items():
            parts.append({"type": "text", "text": f"The image of item {letter}:"})
            parts.append({"type": "image_url", "image_url": {"url": address}})
        return [*parts, {"type": "text", "text": self.text}]

    def most_tokens(self, image_tokens: int) -> int:
        return len(self.text.encode()) + _TEMPLATE_TOKENS + len(self.images) * image_tokens

    @property
    def has_web_images(self) -> bool:
        return any(address.lower().startswith("http") for address in self.images.values())


class Prompts:
    def __init__(self, template: str, brief: Brief) -> None:
        self.image_field = None if brief.image_field in brief.hidden_fields else brief.image_field
        if self.image_field:
            # As text it is noise, or a file name that gives the cluster away.
            brief = replace(brief, hidden_fields=[*brief.hidden_fields, self.image_field])
        self._brief = brief
        self._template = Template(template, brief, is_json=False)

    def of(self, query: Query, *, with_images: bool) -> Prompt:
        images = {}
        for letter, side, item in (("A", "left", query.left), ("B", "right", query.right)):
            value = item.get(self.image_field) if with_images and self.image_field else None
            if value and (address := _address(value, query.images.get(side))):
                images[letter] = address
            elif self.image_field and not self.has_text(item):
                lack = "an item's image has not been uploaded" if value else "an item has no image to send"
                raise NoAnswer(f"{lack}, and it has no other field")
        return Prompt(self._template.fill(query.left, query.right), images)

    def trial(self, *, with_images: bool) -> Prompt:
        """About a made-up pair that no endpoint can object to."""
        item = {"id": "trial", "name": "apple"}
        images = dict.fromkeys("AB", _data_url(_grey_png())) if with_images else {}
        return Prompt(self._template.fill(item, item), images)

    def has_text(self, item: Item) -> bool:
        return any(value not in (None, "") for value in self._brief.fields(item).values())


def _address(value: Any, uploaded: bytes | None) -> str | None:
    # A web address is the provider's to fetch: items must not steer requests from this machine.
    if is_image_address(value):
        return str(value)
    return _data_url(uploaded) if uploaded and media_type_of(uploaded) else None


def _data_url(image: bytes) -> str:
    return f"data:{media_type_of(image)};base64,{base64.b64encode(image).decode()}"


def _grey_png() -> bytes:
    header = struct.pack(">IIBBBBB", _TRIAL_PIXELS, _TRIAL_PIXELS, 8, 2, 0, 0, 0)
    rows = (b"\0" + b"\x80" * 3 * _TRIAL_PIXELS) * _TRIAL_PIXELS
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
