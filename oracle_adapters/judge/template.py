"""A user's template of a prompt or a request, filled so that items stay quoted data."""

import json
import string
from typing import Any

from oracle_adapters.brief import Brief
from oracle_adapters.protocol import Item, OracleError

_PLACEHOLDERS = ("left", "right", "left_text", "right_text", "question", "instructions")
# JSON leaves these line breaks as they are.
_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}


class Template:
    """Items go in as one line of JSON. The owner's question and instructions do so only if `is_json`."""

    def __init__(self, text: str, brief: Brief, *, is_json: bool) -> None:
        self._template = string.Template(text)
        self._brief = brief
        self._spell_own_words = _quoted if is_json else str
        self._check_placeholders()
        if is_json:
            self._check_json()

    def fill(self, left: Item, right: Item) -> str:
        return self._template.substitute(
            left=_quoted(self._brief.fields(left)),
            right=_quoted(self._brief.fields(right)),
            left_text=_quoted(self._brief.text(left)),
            right_text=_quoted(self._brief.text(right)),
            question=self._spell_own_words(self._brief.question),
            instructions=self._spell_own_words(self._brief.instructions),
        )

    def _check_placeholders(self) -> None:
        if not self._template.is_valid():
            raise OracleError("the template has a stray $: write $$ for a dollar sign")
        used = self._template.get_identifiers()
        if unknown := [name for name in used if name not in _PLACEHOLDERS]:
            raise OracleError(f"the template has ${unknown[0]}; it may have ${', $'.join(_PLACEHOLDERS)}")
        for side in ("left", "right"):
            if not any(name.startswith(side) for name in used):
                raise OracleError(f"the template lacks ${side}")

    def _check_json(self) -> None:
        try:
            json.loads(self.fill({"id": "left"}, {"id": "right"}))
        except ValueError as error:
            raise OracleError(f"the template is not JSON (placeholders take no quotes): {error}") from None


def _quoted(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).translate(_LINE_BREAKS)
