"""Several oracles, each with a price, behind one project.

The project's strategy decides which oracle gets which pair, among those that are asking for work.
An oracle that is down, resting or at its cap does not ask, so its share goes to the others.
"""

import asyncio
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import Path

from oracle_adapters.pacing import Retrier
from oracle_adapters.protocol import Oracle, OracleError
from oracle_adapters.runner import UNSENT_DIR, Tally, run_oracle
from oracle_adapters.transport import Transport
from samewise import SamewiseError

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class PricedOracle:
    """An oracle, the price of its answers, the most to spend on it, and `run_oracle`'s pace for it.

    With no `oracle` it only declares the price, for answers that come another way, such as by links.
    """

    oracle: Oracle | None
    cost: Decimal | float
    cap: Decimal | float | None = None
    annotators: Sequence[str] = ()
    """By default, the oracle's name."""
    concurrency: int = 1
    batch: int = 1
    rate: float | None = None


async def run_cost_weighted(
    oracles: Mapping[str, PricedOracle], transport: Transport, *, unsent_dir: Path = UNSENT_DIR
) -> dict[str, Tally | Exception]:
    """Make these the project's `oracles`, and run them side by side until the project is done.

    One that fails is left out from then on. Returns each one's tally, or else its error.
    """
    if all(priced.oracle is None for priced in oracles.values()):
        raise OracleError("there is no oracle to run")
    prices = {name: _price(priced) for name, priced in oracles.items()}
    await Retrier()(partial(transport.configure, {"oracles": prices}))
    done = asyncio.Event()

    async def run(name: str, oracle: Oracle, priced: PricedOracle) -> Tally | Exception:
        try:
            tally = await run_oracle(
                oracle,
                transport,
                oracle_name=name,
                annotators=priced.annotators or [name],
                concurrency=priced.concurrency,
                batch=priced.batch,
                rate=priced.rate,
                stop=done,
                unsent_dir=unsent_dir,
            )
        except Exception as error:
            log.error("Going on without %s: %s", name, error, exc_info=not isinstance(error, SamewiseError))
            return error
        done.set()  # An oracle that is resting would not notice.
        return tally

    async with asyncio.TaskGroup() as group:
        runs = {
            name: group.create_task(run(name, priced.oracle, priced))
            for name, priced in oracles.items()
            if priced.oracle is not None
        }
    return {name: task.result() for name, task in runs.items()}


def _price(priced: PricedOracle) -> dict[str, float | None]:
    return {"cost": float(priced.cost), "cap": None if priced.cap is None else float(priced.cap)}
