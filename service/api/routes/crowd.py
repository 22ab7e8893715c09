"""Answers from an outside crowd platform, signed by the Standard Webhooks scheme."""

import base64
import secrets
from typing import Annotated

from pydantic import Field, ValidationError
from standardwebhooks import Webhook, WebhookVerificationError

from samewise import store
from service.api import limits
from service.api.bodies import read_body
from service.api.problems import Problem, invalid
from service.api.routes.answers import Receipt
from service.api.routing import PROJECT, Access, Call, Model, Routes
from service.api.schemas import Name

routes = Routes()

_TABLE, _SECRET = "crowd", "secret"
# The body is read before its sender is known.
_CALLBACK_BYTES = 4 * 2**20


class SecretRequest(Model):
    rotate: bool = False
    """Replace the secret. Callbacks signed with the old one are refused from then on."""


class Secret(Model):
    secret: str


class CrowdAnswer(Model):
    query_id: Name
    value: Annotated[float, Field(ge=-1, le=1)]
    annotator: Name | None = None
    """The platform's id of the person, by which their error rates are learnt."""
    cost: Annotated[float, Field(ge=0)] | None = None


class Callback(Model):
    answers: Annotated[list[CrowdAnswer], Field(max_length=limits.ANSWERS)]


@routes.post(f"{PROJECT}/crowd/secret", Access.OWNER)
async def crowd_secret(call: Call, body: SecretRequest) -> Secret:
    """Get the secret that signs the project's webhooks and callbacks. The first call makes it."""
    table = call.store.table(call.project_id, _TABLE)
    fresh = b"whsec_" + base64.b64encode(secrets.token_bytes(32))
    await table.put(_SECRET, fresh, replace=body.rotate)
    return Secret(secret=(await table.get(_SECRET) or fresh).decode())


@routes.post(f"{PROJECT}/crowd/callback", Access.SIGNED, consumes=("application/json",))
async def crowd_callback(call: Call) -> Receipt:
    """Take answers from a crowd platform: `{"answers": [{"query_id", "value", "annotator"?, "cost"?}]}`.

    The headers `webhook-id`, `webhook-timestamp` and `webhook-signature` stand in for a token.
    A repeated delivery stores nothing twice.
    """
    try:
        callback = Callback.model_validate_json(await _signed_body(call))
    except ValidationError as error:
        raise invalid(error) from None
    answers = [store.Answer(**vars(answer)) for answer in callback.answers]
    return Receipt.of(await call.store.answers.add(call.project_id, answers))


async def _signed_body(call: Call) -> bytes:
    secret = await call.store.table(call.project_id, _TABLE).get(_SECRET)
    content = await read_body(call.request, _CALLBACK_BYTES)
    # With no secret, or no such project, the reply is that to a wrong signature.
    verifier = Webhook(secret.decode() if secret else secrets.token_bytes(32))
    try:
        verifier.verify(content.decode(), dict(call.request.headers), json_parse=False)
    except (WebhookVerificationError, ValueError) as error:
        cause = error if isinstance(error, WebhookVerificationError) else "the request is not UTF-8"
        raise Problem(401, f"The signature does not hold: {cause}.", field="webhook-signature") from None
    return content
