"""Sources of answers, and the runner that connects one to a project's queue."""

from oracle_adapters.brief import Brief
from oracle_adapters.cost_weighted import PricedOracle, run_cost_weighted
from oracle_adapters.crowd import CrowdOracle
from oracle_adapters.http_transport import HttpTransport
from oracle_adapters.judge import ChatJudge, HttpJudge
from oracle_adapters.protocol import Answer, LeaveLease, Oracle, OracleError, OracleUnavailable, Query, Skip
from oracle_adapters.redis_transport import RedisTransport
from oracle_adapters.replay import ReplayOracle
from oracle_adapters.runner import run_oracle
from oracle_adapters.simulated import SimulatedOracle

__all__ = [
    "Answer",
    "Brief",
    "ChatJudge",
    "CrowdOracle",
    "HttpJudge",
    "HttpTransport",
    "LeaveLease",
    "Oracle",
    "OracleError",
    "OracleUnavailable",
    "PricedOracle",
    "Query",
    "RedisTransport",
    "ReplayOracle",
    "SimulatedOracle",
    "Skip",
    "run_cost_weighted",
    "run_oracle",
]
