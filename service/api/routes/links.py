"""Links that put people to work with no account."""

import time
from datetime import datetime
from typing import Annotated, Self

from aiohttp import web
from pydantic import Field, model_validator

from samewise.store import State
from samewise.store.links import ADMIN, Link
from service.api import limits
from service.api.auth import is_owners
from service.api.link_rules import has_reached_cap
from service.api.problems import Problem
from service.api.reach import Reach, reach_of
from service.api.review.asking_again import is_waiting
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name, moment

routes = Routes()

PUBLIC_URL = web.AppKey[str | None]("public_url")
HOST = web.AppKey[str | None]("host")
TEN_YEARS = 10 * 365 * 24 * 3600


class NewLink(Model):
    """For one `annotator`, or `open` to anyone who has it."""

    annotator: Name | None = None
    open: bool = False
    oracle: Name | None = None
    """The oracle that its answers count as."""
    expires_in: Annotated[float, Field(gt=0, le=TEN_YEARS)] | None = None
    """Seconds from now. By default it lasts until it is revoked."""
    max_answers: Annotated[int, Field(ge=1, le=10**9)] | None = None
    """The most answers that its annotator, or each visitor, may give."""
    completion_code: Name | None = None
    """Shown once they have given that many, or the project is done."""
    max_visitors: Annotated[int, Field(ge=1, le=limits.VISITORS)] = limits.VISITORS
    last_word: bool = False
    """Ask its annotator again, once, where the clusters go against them, and let that answer hold."""
    owner: bool = False
    """For yourself: it also opens the project as its owner, and its page shows what has been found."""

    @model_validator(mode="after")
    def serves_someone(self) -> Self:
        if self.open == (self.annotator is not None):
            raise ValueError('Give either an annotator or "open": true')
        if self.last_word and (self.open or self.max_answers):
            raise ValueError("last_word is for one annotator, with no max_answers")
        if self.owner and self.open:
            raise ValueError("an owner's link is for one annotator")
        return self


class LinkDetails(Model):
    id: str
    annotator: str | None
    open: bool
    oracle: str | None
    expires_at: datetime | None
    max_answers: int | None
    completion_code: str | None
    max_visitors: int | None
    last_word: bool
    owner: bool
    parent: str | None
    """For a visitor's link, the open link that admitted them."""
    created_at: datetime


class IssuedLink(LinkDetails):
    url: str
    token: str
    """Shown this once: the service keeps only its hash."""
    reach: Reach | None
    """How other devices get to it, if `url` only works on the service's own computer."""


class LinkList(Model):
    links: list[LinkDetails]


class Visit(Model):
    participant: Annotated[str, Field(pattern=r"^[A-Za-z0-9_.@-]{1,100}$")] | None = None
    """The visitor's id on a study platform. It starts their annotator name."""


class Visitor(Model):
    annotator: str | None
    token: str


class Progress(Model):
    annotator: str | None
    """Null for an open link, whose holder has yet to join."""
    state: State
    answers: int
    max_answers: int | None
    completion_code: str | None
    """Null until the annotator has finished."""
    question: str | None
    instructions: str | None
    image_field: str | None
    grid: int
    """How many candidates to show beside one item."""
    answers_needed: int | None
    """An estimate for the whole project, where its strategy makes one."""
    last_word: bool
    owner: bool
    """Whether the link also opens the project as its owner."""


@routes.post(f"{PROJECT}/links", Access.OWNER, status=201)
async def create_link(call: Call, body: NewLink) -> IssuedLink:
    """Make a link to the annotation page."""
    if body.oracle and body.oracle not in (await call.store.projects.settings(call.project_id)).oracles:
        raise Problem(422, "The project has no such oracle", field="oracle")
    link, token = await call.store.links.add(
        Link(
            call.project_id,
            expires_at=time.time() + body.expires_in if body.expires_in else None,
            max_visitors=body.max_visitors if body.open else None,
            owner=_owner(call) if body.owner else None,
            **body.model_dump(include={"annotator", "oracle", "max_answers", "completion_code", "last_word"}),
        )
    )
    base = call.request.app[PUBLIC_URL] or f"{call.request.scheme}://{call.request.host}"
    # A browser sends the fragment to no server, so it is in no log and no Referer header.
    url = f"{base}/annotate#{token}"
    reach = reach_of(url, call.request.app[HOST], call.request.remote)
    return IssuedLink(**vars(_details(link)), url=url, token=token, reach=reach)


@routes.get(f"{PROJECT}/links", Access.OWNER)
async def list_links(call: Call) -> LinkList:
    """List the links that are not revoked, visitors' included."""
    return LinkList(links=list(map(_details, await call.store.links.all(call.project_id))))


@routes.delete(f"{PROJECT}/links/{{link}}", Access.OWNER)
async def revoke_link(call: Call) -> None:
    """Revoke a link, and with an open one its visitors' links. Their answers stay."""
    if not await call.store.links.revoke(call.project_id, call.path["link"]):
        raise Problem(404, "The project has no such link.")


@routes.post(f"{PROJECT}/join", Access.VISITOR, status=201)
async def join_project(call: Call, body: Visit) -> Visitor:
    """Trade an open link's token for an identity and a token of one's own."""
    if call.link is None or call.link.annotator is not None:
        raise Problem(403, "Only an open link admits visitors.")
    link, token = await call.store.links.admit(call.link, body.participant)
    return Visitor(annotator=link.annotator, token=token)


@routes.get(f"{PROJECT}/me", Access.VISITOR)
async def get_progress(call: Call) -> Progress:
    """Read what the annotation page shows a link's holder."""
    link = call.link or Link(call.project_id, None)
    settings = await call.store.projects.settings(link.project)
    status = await call.store.projects.status(link.project)
    state = "done" if await has_reached_cap(call) else status.state
    if state == "done" and await is_waiting(call):
        state = "running"
    answers = await call.store.answers.count(link.project, link.annotator) if link.annotator else 0
    return Progress(
        annotator=link.annotator,
        state=state,
        answers=answers,
        max_answers=link.max_answers,
        completion_code=link.completion_code if state == "done" and link.annotator else None,
        question=settings.question,
        instructions=settings.instructions,
        image_field=settings.image_field,
        grid=settings.grid,
        answers_needed=status.report.get("answers_needed"),
        last_word=link.last_word,
        owner=await is_owners(call.store, link),
    )


def _owner(call: Call) -> str:
    # An owner's link acts as a token without an id. One that it made would outlast it.
    if call.token and not call.token.id:
        raise Problem(403, "An owner's link cannot make another.")
    return call.token.id if call.token else ADMIN


def _details(link: Link) -> LinkDetails:
    times = {"created_at": moment(link.created_at), "expires_at": link.expires_at and moment(link.expires_at)}
    fields = {**vars(link), **times, "open": link.annotator is None, "owner": link.owner is not None}
    return LinkDetails(**{name: fields[name] for name in LinkDetails.model_fields})
