"""An endpoint's own account of a failure, from whichever shape it came in, without the secrets."""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Self

_READ_CHARACTERS = 10_000
_QUOTED_CHARACTERS = 500
_TELLING_CHARACTERS = 8
_HIDDEN = "[key]"
_WORD = re.compile(r"[\w*…+/=~.-]*[\w*…=]")
_MASK = re.compile(r"\*{2,}|\.{3,}|…")


@dataclass(frozen=True)
class Complaint:
    message: str = ""
    param: str = ""
    codes: tuple[str, ...] = ()

    @classmethod
    def read(cls, content: bytes, secrets: Collection[str]) -> Self:
        try:
            error = _error_in(json.loads(content))
        except (ValueError, RecursionError):
            text = content.decode(errors="replace").strip()
            error = {} if text.startswith("<") else {"message": text}
        message = _message_of(error)
        for secret in secrets:
            message = _without(secret, message)
        codes = tuple(str(error[name]) for name in ("code", "type") if error.get(name))
        return cls(message, str(error.get("param") or ""), codes)

    def says(self, pattern: str) -> bool:
        return re.search(pattern, self.message, re.IGNORECASE) is not None

    @property
    def quoted(self) -> str:
        """The end of a sentence, or nothing. `repr` keeps control characters from the terminal."""
        return self.message and f": {self.message[:_QUOTED_CHARACTERS]!r}"


def _error_in(body: Any) -> dict[str, Any]:
    """Servers send it bare or under "error", and Gemini puts that in a list."""
    if isinstance(body, list) and body:
        body = body[0]
    if not isinstance(body, dict):
        return {"message": body}
    error = body.get("error")
    return error if isinstance(error, dict) else {"message": error} | body


def _message_of(error: dict[str, Any]) -> str:
    # A gateway passes its provider's words on as `metadata.raw`.
    metadata = error.get("metadata")
    parts = [error.get("message") or error.get("detail"), isinstance(metadata, dict) and metadata.get("raw")]
    text = " ".join(part if isinstance(part, str) else json.dumps(part) for part in parts if part)
    return text[:_READ_CHARACTERS]


def _without(secret: str, message: str) -> str:
    """Refusals of a key tend to quote it: whole, in part, or as `sk-ab***yz`."""
    if len(secret) >= _TELLING_CHARACTERS:
        message = message.replace(secret, _HIDDEN)
    starts = range(len(secret) - _TELLING_CHARACTERS + 1)
    pieces = {secret[start : start + _TELLING_CHARACTERS] for start in starts}

    def tells(word: str) -> bool:
        start, *rest = _MASK.split(word)
        if rest and (start or rest[-1]) and secret.startswith(start) and secret.endswith(rest[-1]):
            return True
        return word == secret or any(piece in word for piece in pieces)

    return _WORD.sub(lambda word: _HIDDEN if tells(word[0]) else word[0], message)
