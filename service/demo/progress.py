"""How a demo project stands against the truth, as lines of a table."""

from collections.abc import Mapping
from dataclasses import dataclass

from sklearn.metrics import adjusted_rand_score

from samewise import SamewiseError
from samewise.client import Client

HEADER = f"{'seconds':>7}  {'strategy':<8}  {'answers':>7}  {'clusters':>8}  {'ARI':>5}"


@dataclass(frozen=True)
class Standing:
    strategy: str
    answers: int
    clusters: int
    ari: float
    stop_reason: str | None

    def row(self, seconds: float) -> str:
        return f"{seconds:7.0f}  {self.strategy:<8}  {self.answers:7,}  {self.clusters:8}  {self.ari:5.3f}"

    def verdict(self) -> str:
        return (
            f"{self.strategy}: ARI {self.ari:.3f}, {self.clusters} clusters, {self.answers:,} answers "
            f"(stopped by {self.stop_reason})"
        )


async def read_standing(client: Client, project: str, strategy: str, truth: Mapping[str, int]) -> Standing:
    status = await client.status(project)
    if status["error"]:
        raise SamewiseError(f"the worker failed: {status['error']}")
    placed = (await client.clusters(project))["items"]
    found = [row["cluster"] for row in placed]
    ari = adjusted_rand_score([truth[row["id"]] for row in placed], found)
    return Standing(strategy, status["answers"], len(set(found)), ari, status["stop_reason"])
