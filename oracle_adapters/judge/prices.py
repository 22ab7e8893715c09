"""What a model's tokens cost."""

from dataclasses import dataclass
from decimal import Decimal

_TOKENS_A_PRICE = 1_000_000


@dataclass(frozen=True)
class Prices:
    """For a million tokens."""

    prompt: Decimal
    reply: Decimal

    def __bool__(self) -> bool:
        return bool(self.prompt or self.reply)

    def cost(self, prompt_tokens: int, reply_tokens: int) -> Decimal:
        return (prompt_tokens * self.prompt + reply_tokens * self.reply) / _TOKENS_A_PRICE
