"""Sources of answers, and the runner that connects one to a project's queue."""

from oracle_adapters.http_transport import HttpTransport
from oracle_adapters.protocol import Answer, LeaveLease, Oracle, OracleError, OracleUnavailable, Query
from oracle_adapters.redis_transport import RedisTransport
from oracle_adapters.replay import ReplayOracle
from oracle_adapters.runner import run_oracle
from oracle_adapters.simulated import SimulatedOracle

__all__ = [
    "Answer",
    "HttpTransport",
    "LeaveLease",
    "Oracle",
    "OracleError",
    "OracleUnavailable",
    "Query",
    "RedisTransport",
    "ReplayOracle",
    "SimulatedOracle",
    "run_oracle",
]
