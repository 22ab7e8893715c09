"""A judge for any endpoint that takes JSON and replies with a number in JSON."""

from typing import Any

from oracle_adapters.brief import Brief
from oracle_adapters.endpoint import Endpoint
from oracle_adapters.judge.base import Judge, NoAnswer, exchange
from oracle_adapters.judge.template import Template
from oracle_adapters.protocol import Answer, Query, Skip
from samewise.run.money import MAX_PRICE

BODY = '{"question": $question, "left": $left, "right": $right}'


class HttpJudge(Judge):
    """Posts `template`, with each placeholder as a JSON value, and reads the reply at `value_at`.

    `value_at` is a path such as `scores.0.value`. There it finds true, false, null (a skip), or a number
    from -1 to 1; with `probability`, from 0 to 1. A top-level `"cost"` is charged in place of the price.
    """

    def __init__(
        self,
        url: str,
        *,
        key: str | None = None,
        key_header: str = "Authorization",
        template: str = BODY,
        value_at: str = "value",
        probability: bool = False,
        timeout: float = 60.0,
        brief: Brief | None = None,
    ) -> None:
        super().__init__(Endpoint(url, timeout=timeout, key=key, key_header=key_header))
        self._template = Template(template, brief or Brief(), is_json=True)
        self._value_at = value_at
        self._lowest = 0 if probability else -1

    async def _judge(self, query: Query) -> Answer | Skip:
        reply = await exchange(self._endpoint, self._template.fill(query.left, query.right))
        stated = reply.get("cost") if isinstance(reply, dict) else None
        cost = stated if _is_within(stated, 0, MAX_PRICE) else None
        try:
            value = _follow(reply, self._value_at)
        except (LookupError, TypeError, ValueError):
            raise NoAnswer(f"the reply has nothing at {self._value_at!r}", cost) from None
        if value is None:
            return Skip(cost)
        if isinstance(value, bool):
            return Answer(1 if value else -1, cost)
        if not _is_within(value, self._lowest, 1):
            raise NoAnswer(f"the reply's {self._value_at!r} is not a number from {self._lowest} to 1", cost)
        return Answer(2 * value - 1 if self._lowest == 0 else value, cost)


def _follow(reply: Any, path: str) -> Any:
    for step in filter(None, path.split(".")):
        reply = reply[int(step)] if isinstance(reply, list) else reply[step]
    return reply


def _is_within(value: Any, lowest: float, highest: float) -> bool:
    return type(value) in (int, float) and lowest <= value <= highest
