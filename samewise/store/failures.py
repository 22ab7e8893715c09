"""Turning what redis-py raises into store errors."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from redis import exceptions

from samewise.store import errors
from samewise.store.primary import is_demotion

_REFUSAL = "SAMEWISE "
# Replies of a server that is up but cannot take writes just now.
_PASSING = ("BUSY", "MISCONF", "NOREPLICAS", "OOM")
# How each version words an ACL's refusal within a script.
_FORBIDDEN = ("NOPERM ", "ACL failure", "The user executing the script")
# MovedError is an AskError, so it comes first.
_CLUSTER_CODES = {
    "MOVED": exceptions.MovedError,
    "ASK": exceptions.AskError,
    "TRYAGAIN": exceptions.TryAgainError,
    "CLUSTERDOWN": exceptions.ClusterDownError,
    "CROSSSLOT": exceptions.ClusterCrossSlotError,
}


@contextmanager
def translated_errors() -> Iterator[None]:
    try:
        yield
    except (exceptions.ConnectionError, exceptions.TimeoutError, OSError) as error:
        raise errors.StoreUnavailable(
            f"Redis cannot be reached: {str(error) or 'it does not reply'}"
        ) from error
    except exceptions.ResponseError as error:
        text = str(error)
        if text.startswith(_REFUSAL):
            raise _refusal(**json.loads(text.removeprefix(_REFUSAL))) from None
        if isinstance(error, exceptions.NoPermissionError) or any(sign in text for sign in _FORBIDDEN):
            raise errors.MissingRight(f"The Redis user lacks a right: {text}") from error
        full = isinstance(error, exceptions.OutOfMemoryError)
        if full or is_demotion(error) or any(f"{code} " in text for code in _PASSING):
            raise errors.StoreUnavailable(f"Redis takes no writes: {text}") from error
        if cluster_code(error):
            raise errors.Misconfigured("This Redis is a cluster. Add ?cluster=true to its URL.") from error
        raise


def cluster_code(error: Exception) -> str | None:
    """Return the code with which a node of a Redis Cluster turned a command away, without running it."""
    if not isinstance(error, exceptions.ResponseError) or is_demotion(error):
        return None
    # Older versions of redis-py leave the code in the text.
    word = str(error).partition(" ")[0]
    return next(
        (code for code, kind in _CLUSTER_CODES.items() if isinstance(error, kind) or word == code), None
    )


def _refusal(kind: str, message: str, field: str | None = None) -> errors.StoreError:
    error: errors.StoreError = (
        errors.InvalidInput(message, field) if field else getattr(errors, kind)(message)
    )
    return error
