"""The fields of a chat request, and doing without those that an endpoint refuses."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from oracle_adapters.complaint import Complaint
from oracle_adapters.protocol import OracleError

Content = str | list[dict[str, Any]]

# Ollama knows only the older name, so that comes first; a model that wants the newer one says so.
_LIMIT_NAMES = ("max_tokens", "max_completion_tokens")
_USUAL = {"temperature": 0, "logprobs": True, "top_logprobs": 5}


@dataclass(frozen=True)
class Dialect:
    fields: Mapping[str, Any]
    limit_name: str | None
    """The field for the longest reply. None if the user has removed it."""

    @classmethod
    def of(cls, model: str, parameters: Mapping[str, Any]) -> Self:
        chosen = {"model": model} | _USUAL | dict(parameters)
        if not chosen["logprobs"]:
            chosen["top_logprobs"] = None  # It is refused on its own.
        named = [name for name in _LIMIT_NAMES if parameters.get(name) is not None]
        usual = None if "max_tokens" in parameters else "max_tokens"
        fields = {name: value for name, value in chosen.items() if value is not None and name not in named}
        return cls(fields, named[0] if named else usual)

    def request(self, content: Content, limit: int) -> str:
        length = {self.limit_name: limit} if self.limit_name else {}
        return json.dumps({**self.fields, **length, "messages": [{"role": "user", "content": content}]})

    def optional(self, tried: Collection[str]) -> list[str]:
        """What may still be dropped or renamed, the most often refused first."""
        names = [name for name in ("logprobs", "temperature") if name in self.fields]
        if self.limit_name and not any(name in tried for name in _LIMIT_NAMES):
            names.append(self.limit_name)
        return names

    def blamed(self, complaint: Complaint, tried: Collection[str]) -> list[str]:
        """The optional fields that a refusal names. Only some providers fill in `param`."""
        said = f"{complaint.param} {complaint.message}".lower()
        return [name for name in self.optional(tried) if name in said]

    def without(self, refused: str) -> Self:
        if refused in _LIMIT_NAMES:
            return replace(self, limit_name=next(name for name in _LIMIT_NAMES if name != refused))
        gone = ("logprobs", "top_logprobs") if refused == "logprobs" else (refused,)
        return replace(self, fields={name: value for name, value in self.fields.items() if name not in gone})


def chosen_limit(max_tokens: int | None, parameters: Mapping[str, Any]) -> int | None:
    """The longest reply that the user asked for, in any of the three ways."""
    given = [parameters[name] for name in _LIMIT_NAMES if parameters.get(name) is not None]
    if not all(type(limit) is int and limit > 0 for limit in given) or len(set(given)) > 1:
        raise OracleError("give max_tokens or max_completion_tokens one whole number, above 0")
    return given[0] if given else max_tokens
