"""The HTTP client: `Client` for asyncio, `SyncClient` for plain scripts.

Replies are the API's JSON as dicts. While the service is away a call is repeated, in a way that never
stores anything twice.
"""

import asyncio
import base64
import io
import uuid
from collections.abc import AsyncIterator, Iterable, Mapping
from typing import IO, TYPE_CHECKING, Any
from urllib.parse import quote

from samewise.errors import InputError
from samewise.formats.frames import is_frame, items_of_frame
from samewise.net.blocking import Blocking, blocking
from samewise.net.calls import PATIENCE_SECONDS, ApiError, Session

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

__all__ = ["ApiError", "Client", "SyncClient"]

Json = dict[str, Any]
Items = Iterable[str | Mapping[str, Any]]


class Client(Session):
    """`async with Client(url, token) as client: ...`"""

    async def create(
        self,
        project: str,
        items: Items,
        settings: Mapping[str, Any] | None = None,
        vectors: "ArrayLike | None" = None,
    ) -> Json:
        """Create a project from ids, or dicts with an "id", and return its status.

        For several tables, `items` maps each source's name to its items.
        """
        settings = _read(settings or {})
        if isinstance(items, Mapping):
            items, settings, vectors = await asyncio.to_thread(_stacked, items, settings, vectors)
        body = {"id": project, "items": _records(items), "settings": settings, **_packed(vectors)}
        return await self._send_items(project, "/v1/projects", body)

    async def add_items(self, project: str, items: Items, vectors: "ArrayLike | None" = None) -> Json:
        body = {"items": _records(items), **_packed(vectors)}
        return await self._send_items(project, _path(project, "items"), body)

    async def items(self, project: str) -> list[Json]:
        return list((await self._call("GET", project, "items"))["items"])

    async def projects(self) -> list[Json]:
        """Return every project's status."""
        return list((await self.request("GET", "/v1/projects"))["projects"])

    async def status(self, project: str) -> Json:
        return await self._call("GET", project)

    async def pause(self, project: str) -> Json:
        return await self._call("POST", project, "pause")

    async def resume(self, project: str) -> Json:
        return await self._call("POST", project, "resume")

    async def settings(self, project: str) -> Json:
        return await self._call("GET", project, "settings")

    async def configure(self, project: str, /, **settings: Any) -> Json:
        """Change the named settings, and return the status."""
        return await self._call("PATCH", project, "settings", json=_read(settings))

    async def delete(self, project: str) -> None:
        await self._remove(project)

    async def lease(
        self,
        /,
        project: str,
        annotator: str | None = None,
        count: int = 1,
        wait: float = 0,
        oracle: str | None = None,
        **terms: Any,
    ) -> Json:
        """Return `{"state", "queries"}`, waiting up to `wait` seconds for a query."""
        body = {"annotator": annotator, "count": count, "wait": wait, "oracle": oracle, **terms}
        return await self._call("POST", project, "leases", json=body)

    async def renew(self, project: str, query_id: str) -> Json:
        return await self._call("POST", project, "leases", query_id, "renew")

    async def leased_image(self, project: str, query_id: str, side: str) -> bytes:
        """Return the uploaded image of a leased query's "left" or "right" item."""
        await self._download(_path(project, "leases", query_id, "images", side), image := io.BytesIO())
        return image.getvalue()

    async def release(
        self, project: str, query_id: str, skip: bool = True, cost: float | None = None
    ) -> None:
        """Give a query back. With `skip`, its annotator is not handed the pair again."""
        await self._call("POST", project, "leases", query_id, "release", json={"skip": skip, "cost": cost})

    async def answer(self, project: str, answers: Iterable[Mapping[str, Any]]) -> Json:
        """Post answers, and return `{"accepted", "duplicates", "refused"}`."""
        return await self._call("POST", project, "answers", json={"answers": list(map(_keyed, answers))})

    async def undo(
        self,
        project: str,
        query_id: str | None = None,
        *,
        key: str | None = None,
        answer_id: str | None = None,
        annotator: str | None = None,
    ) -> Json:
        """Undo an answer. With `annotator` it must be theirs, and they are handed the pair again."""
        body = {"query_id": query_id, "key": key, "answer_id": answer_id, "annotator": annotator}
        return await self._call("POST", project, "undo", json=body)

    async def clusters(self, project: str) -> Json:
        """Return `{"round", "answers_folded", "items": [{"id", "cluster", "confidence"}]}`."""
        return await self._call("GET", project, "clusters")

    async def name_cluster(self, project: str, item: str, name: str) -> None:
        """Name the cluster that `item` is in. An empty name takes it away."""
        await self._call("PUT", project, "names", json={"item": item, "name": name})

    async def cluster_names(self, project: str) -> dict[str, str]:
        """Return the names by cluster id."""
        return dict((await self._call("GET", project, "names"))["names"])

    async def explain(self, project: str, left: str, right: str) -> Json:
        """Say why two items are together or apart."""
        return await self._call("GET", project, "explanation", params={"left": left, "right": right})

    async def match(
        self, project: str, records: Iterable[Mapping[str, Any]], limit: int = 3
    ) -> list[list[Json]]:
        """For each new record, list `{"cluster", "probability"}`, best first. Nothing is stored."""
        if isinstance(records, str | Mapping):
            raise InputError("must be a list of dicts", "records")
        body = {"records": _records(records), "limit": limit}
        return list((await self._call("POST", project, "matches", json=body))["matches"])

    async def download(self, project: str, what: str, to: IO[bytes], /, **parameters: str) -> None:
        """Stream an export, such as "clusters", "merged", "links" or "answers", into `to`, in a `format=`."""
        await self._download(_path(project, "export", what), to, params=parameters)

    async def create_link(self, /, project: str, annotator: str | None = None, **terms: Any) -> Json:
        """Return a new link with its "url" and "token". With no annotator it is an open link."""
        body = {"annotator": annotator, "open": annotator is None, **terms}
        return await self._call("POST", project, "links", json=body)

    async def links(self, project: str) -> list[Json]:
        return list((await self._call("GET", project, "links"))["links"])

    async def revoke_link(self, project: str, link_id: str) -> None:
        await self._remove(project, "links", link_id)

    async def create_token(
        self,
        project: str,
        role: str,
        *,
        oracle: str | None = None,
        name: str | None = None,
        expires_in: float | None = None,
    ) -> Json:
        """Return a new "token" that opens only this project, as its "owner" or as an "oracle"."""
        body = {"role": role, "oracle": oracle, "name": name, "expires_in": expires_in}
        return await self._call("POST", project, "tokens", json=body)

    async def tokens(self, project: str) -> list[Json]:
        return list((await self._call("GET", project, "tokens"))["tokens"])

    async def revoke_token(self, project: str, token_id: str) -> None:
        await self._remove(project, "tokens", token_id)

    async def correct(self, project: str, action: str, item: str, to: str | None = None) -> Json:
        """Make a correction: "merge" two items' clusters, "move" `item` to that of `to`, or "take_out"."""
        body = {"action": action, "item": item, "to": to}
        return await self._call("POST", project, "corrections", json=body, repeatable=False)

    async def corrections(self, project: str) -> list[Json]:
        return list((await self._call("GET", project, "corrections"))["corrections"])

    async def undo_correction(self, project: str, correction_id: str) -> None:
        await self._remove(project, "corrections", correction_id)

    async def annotators(self, project: str) -> list[Json]:
        """Return each annotator's counts, speed and error rates."""
        return list((await self._call("GET", project, "annotators"))["annotators"])

    async def discard_annotator(self, project: str, annotator: str) -> None:
        await self._call("POST", project, "annotators", "discard", json={"annotator": annotator})

    async def restore_annotator(self, project: str, annotator: str) -> None:
        await self._call("POST", project, "annotators", "restore", json={"annotator": annotator})

    async def backup(self, project: str, to: IO[bytes]) -> None:
        await self._download(_path(project, "backup"), to)

    async def restore(self, backup: IO[bytes], project: str | None = None) -> Json:
        """Create a project from a backup, under its old id or as `project`, and return its status."""
        options = {"data": _chunks(backup), "params": {"id": project} if project else {}}
        return dict(await self.request("POST", "/v1/restores", repeatable=False, **options))

    async def _remove(self, project: str, *parts: str) -> None:
        try:
            await self._call("DELETE", project, *parts)
        except ApiError as error:
            if not (error.status == 404 and error.after_retry):
                raise

    async def _call(self, method: str, project: str, *parts: str, **options: Any) -> Json:
        reply: Json = await self.request(method, _path(project, *parts), **options)
        return reply

    async def _send_items(self, project: str, path: str, body: Json) -> Json:
        try:
            return dict(await self.request("POST", path, json=body))
        except ApiError as error:
            # A repeat is refused for its ids if the attempt whose reply was lost has stored them.
            if (
                error.after_retry
                and error.status in (409, 422)
                and await self._ends_with(project, body["items"])
            ):
                return await self.status(project)
            raise

    async def _ends_with(self, project: str, items: list[Json]) -> bool:
        try:
            stored = await self.items(project)
        except ApiError:
            return False
        return stored[len(stored) - len(items) :] == items


class SyncClient(Blocking):
    """`with SyncClient(url, token) as client: ...`: the methods of `Client`, without `await`."""

    def __init__(
        self, url: str | None = None, token: str | None = None, *, patience: float = PATIENCE_SECONDS
    ) -> None:
        super().__init__(Client(url, token, patience=patience))

    request = blocking(Client.request)
    create = blocking(Client.create)
    add_items = blocking(Client.add_items)
    items = blocking(Client.items)
    projects = blocking(Client.projects)
    status = blocking(Client.status)
    pause = blocking(Client.pause)
    resume = blocking(Client.resume)
    settings = blocking(Client.settings)
    configure = blocking(Client.configure)
    delete = blocking(Client.delete)
    lease = blocking(Client.lease)
    renew = blocking(Client.renew)
    leased_image = blocking(Client.leased_image)
    release = blocking(Client.release)
    answer = blocking(Client.answer)
    undo = blocking(Client.undo)
    clusters = blocking(Client.clusters)
    name_cluster = blocking(Client.name_cluster)
    cluster_names = blocking(Client.cluster_names)
    explain = blocking(Client.explain)
    match = blocking(Client.match)
    download = blocking(Client.download)
    create_link = blocking(Client.create_link)
    links = blocking(Client.links)
    create_token = blocking(Client.create_token)
    tokens = blocking(Client.tokens)
    revoke_token = blocking(Client.revoke_token)
    correct = blocking(Client.correct)
    corrections = blocking(Client.corrections)
    undo_correction = blocking(Client.undo_correction)
    annotators = blocking(Client.annotators)
    discard_annotator = blocking(Client.discard_annotator)
    restore_annotator = blocking(Client.restore_annotator)
    backup = blocking(Client.backup)
    restore = blocking(Client.restore)
    revoke_link = blocking(Client.revoke_link)


def _path(project: str, *parts: str) -> str:
    return "/".join(["/v1/projects", *(quote(part, safe="") for part in (project, *parts))])


def _read(settings: Mapping[str, Any]) -> Json:
    from samewise.run.saved_model import with_model_read  # Spares other calls the import of pydantic.

    return with_model_read(settings)


def _stacked(given: Mapping[Any, Any], settings: Mapping[str, Any], vectors: Any) -> tuple[Items, Json, Any]:
    from samewise.tables.given import stacked_vectors, tables_of  # Slow to import.
    from samewise.tables.stacking import stack

    stacked = stack(tables := tables_of(given), settings)
    return stacked.items, stacked.settings, stacked_vectors(vectors, tables)


def _records(items: Items) -> list[Json]:
    if is_frame(items):
        return items_of_frame(items)
    if isinstance(items, str | Mapping):
        raise InputError("must be a list of ids or of dicts", "items")
    return [dict(item) if isinstance(item, Mapping) else {"id": item} for item in items]


def _packed(vectors: "ArrayLike | None") -> Json:
    if vectors is None:
        return {}
    import numpy as np

    np.save(file := io.BytesIO(), np.asarray(vectors, np.float32))
    return {"vectors_npy": base64.b64encode(file.getbuffer()).decode()}


async def _chunks(file: IO[bytes]) -> AsyncIterator[bytes]:
    while chunk := await asyncio.to_thread(file.read, 2**18):
        yield chunk


def _keyed(answer: Mapping[str, Any]) -> Json:
    """An answer with neither a query id nor a key would count twice if its call were repeated."""
    if answer.get("query_id") or answer.get("key"):
        return dict(answer)
    return {**answer, "key": uuid.uuid4().hex}
