"""Reading a verdict from a chat completion.

The models hold the fields of OpenAI's `chat.completion` object that matter here, and ignore the rest.
"""

import math
import re
from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel, NonNegativeInt, ValidationError

_VALUES = {"yes": 1.0, "same": 1.0, "no": -1.0, "different": -1.0, "unsure": 0.0}
_THINKING_ENDS = "</think>"
_DECORATION = " \t\r\n*_`\"'▁Ġ"  # The last two are how raw tokens mark a space.
# The word must stand alone: "No idea" and "Yes and no" are no verdicts.
_VERDICT = re.compile(
    rf"""[\s*_`"']*({"|".join(_VALUES)})[*_`"']*[ \t]*(?:$|[.,!:;\r\n]|[-–—]\s)""", re.IGNORECASE
)


class Candidate(BaseModel):
    token: str
    logprob: float | None = None


class Token(Candidate):
    top_logprobs: list[Candidate] | None = None


class Logprobs(BaseModel):
    content: list[Token] | None = None


class Part(BaseModel):
    type: str = "text"
    text: str | None = None


class Message(BaseModel):
    content: str | list[Part] | None = None

    def text(self) -> str:
        """What the model says after any thinking, which Mistral sends as parts of their own."""
        if isinstance(self.content, list):
            said = "".join(part.text or "" for part in self.content if part.type == "text")
        else:
            said = self.content or ""
        return said.rpartition(_THINKING_ENDS)[2]


class Choice(BaseModel):
    message: Message = Message()
    finish_reason: str | None = None
    logprobs: Logprobs | None = None

    def is_still_thinking(self) -> bool:
        text = self.message.text()
        return self.finish_reason == "length" and (not text.strip() or "<think>" in text)

    def value(self) -> float | None:
        """From -1 to 1, graded by log-probabilities where they exist; None if there is no verdict."""
        verdict = _VERDICT.match(self.message.text())
        if not verdict or self.finish_reason == "content_filter":
            return None
        word = verdict[1].casefold()
        token = _token_of(word, self.logprobs.content or []) if self.logprobs else None
        return _VALUES[word] if token is None else _graded(token, _VALUES[word])


class Usage(BaseModel):
    prompt_tokens: NonNegativeInt
    completion_tokens: NonNegativeInt | None = None
    total_tokens: NonNegativeInt | None = None

    def reply_tokens(self) -> int:
        """Some providers count thinking, which they bill as output, only in the total."""
        return max(self.completion_tokens or 0, (self.total_tokens or 0) - self.prompt_tokens)


def choice_in(reply: Any) -> Choice | None:
    try:
        return Choice.model_validate(reply["choices"][0])
    except (ValidationError, LookupError, TypeError):
        return None


def usage_in(reply: Any) -> Usage | None:
    """Read apart from the choice, so that a fault in one does not lose the other."""
    try:
        return Usage.model_validate(reply["usage"])
    except (ValidationError, LookupError, TypeError):
        return None


def _word(candidate: Candidate) -> str:
    return candidate.token.strip(_DECORATION).casefold()


def _token_of(word: str, tokens: Sequence[Token]) -> Token | None:
    """The token at which the model chose `word`: the first of substance, after any thinking."""
    ends = [index + 1 for index, token in enumerate(tokens) if _THINKING_ENDS in token.token]
    first = next((token for token in tokens[max(ends, default=0) :] if _word(token)), None)
    return first if first and _word(first) == word else None


def _graded(token: Token, chosen: float) -> float:
    """The expected value, among the verdicts that the model weighed at this token."""
    if not token.top_logprobs:
        return chosen
    candidates = {candidate.token: candidate for candidate in (token, *token.top_logprobs)}.values()
    weighed = [
        (_VALUES[_word(candidate)], math.exp(min(candidate.logprob, 0)))
        for candidate in candidates
        if _word(candidate) in _VALUES and candidate.logprob is not None
    ]
    total = sum(weight for _, weight in weighed)
    return sum(value * weight for value, weight in weighed) / total if total > 0 else chosen
