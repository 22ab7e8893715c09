"""An HTTP endpoint as the oracle: any JSON endpoint, or OpenAI-compatible chat completions."""

from oracle_adapters.judge.chat import ChatJudge
from oracle_adapters.judge.plain import HttpJudge

__all__ = ["ChatJudge", "HttpJudge"]
