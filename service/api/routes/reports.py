"""Who answers and how well, and how the project has come along."""

from datetime import datetime
from decimal import Decimal
from typing import Self

from samewise.store import reports
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Money, Name, moment

routes = Routes()


class Rate(Model):
    """An estimated share, with its interval."""

    estimate: float
    low: float
    high: float

    @classmethod
    def of(cls, interval: reports.Interval) -> Self:
        low, estimate, high = interval
        return cls(estimate=estimate, low=low, high=high)


class ErrorRates(Model):
    missed: Rate
    """Of the pairs that are the same, the share called different."""
    invented: Rate
    """Of the pairs that are different, the share called the same."""

    @classmethod
    def of(cls, quality: reports.Quality | None) -> Self | None:
        return cls(missed=Rate.of(quality.missed), invented=Rate.of(quality.invented)) if quality else None


class Annotator(Model):
    name: str
    answers: int
    leases: int
    discarded: bool
    seconds: float | None
    """The mean time from a lease to its answer."""
    errors: ErrorRates | None


class AnnotatorList(Model):
    annotators: list[Annotator]


class AnnotatorName(Model):
    annotator: Name


class OracleReport(Model):
    name: str
    cost: Money
    cap: Money | None
    spent: Money
    errors: ErrorRates | None


class OracleList(Model):
    oracles: list[OracleReport]


class Point(Model):
    at: datetime
    answers: int
    spent: float
    clusters: int
    estimated_accuracy: float | None


class History(Model):
    points: list[Point]


@routes.get(f"{PROJECT}/annotators", Access.OWNER)
async def list_annotators(call: Call) -> AnnotatorList:
    """List the annotators by name, with their speed and error rates."""
    annotators = [
        Annotator(
            name=each.name,
            answers=each.answers,
            leases=each.leases,
            discarded=each.discarded,
            seconds=each.seconds,
            errors=ErrorRates.of(each.quality),
        )
        for each in await call.store.annotators.read(call.project_id)
    ]
    return AnnotatorList(annotators=annotators)


@routes.post(f"{PROJECT}/annotators/discard", Access.OWNER)
async def discard_annotator(call: Call, body: AnnotatorName) -> None:
    """Let an annotator's answers count for nothing, and hand them no more queries. Their cost stays spent."""
    await call.store.annotators.discard(call.project_id, body.annotator)


@routes.post(f"{PROJECT}/annotators/restore", Access.OWNER)
async def restore_annotator(call: Call, body: AnnotatorName) -> None:
    """Let a discarded annotator's answers count again."""
    await call.store.annotators.restore(call.project_id, body.annotator)


@routes.get(f"{PROJECT}/oracles", Access.OWNER)
async def list_oracles(call: Call) -> OracleList:
    """List the oracles with their price, spend and error rates."""
    listed = (await call.store.projects.settings(call.project_id)).oracles
    spent = (await call.store.projects.status(call.project_id)).spent_by_oracle
    qualities = await call.store.reports.oracles(call.project_id)
    oracles = [
        OracleReport(
            name=name,
            cost=terms.cost,
            cap=terms.cap,
            spent=spent.get(name, Decimal(0)),
            errors=ErrorRates.of(qualities.get(name)),
        )
        for name, terms in listed.items()
    ]
    return OracleList(oracles=oracles)


@routes.get(f"{PROJECT}/history", Access.OWNER)
async def get_history(call: Call) -> History:
    """Read where the project stood after its rounds: a few hundred points at most, oldest first."""
    points = await call.store.reports.history(call.project_id)
    return History(
        points=[Point.model_validate(point._asdict() | {"at": moment(point.at)}) for point in points]
    )
