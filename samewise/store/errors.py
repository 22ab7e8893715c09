"""What the store raises. A script names one of these classes when it refuses."""

# ruff: noqa: N818  (the names say what happened, and `except UnknownProject` reads well)

from samewise.errors import InputError, SamewiseError


class StoreError(SamewiseError):
    """The store refused, or could not be reached."""


class StoreUnavailable(StoreError):
    """Redis is away, still loading or full. The same call may work later."""


class Misconfigured(StoreUnavailable):
    """Redis is not what the URL says, or not set up as needed. Waiting will not help."""


class MissingRight(Misconfigured):
    """The server's ACL forbids something that is needed."""


class NoWorker(StoreUnavailable):
    """No worker has the project in memory just now."""


class NewerFormat(StoreError):
    """The data was written by a later version, and is left untouched."""


class UnknownProject(StoreError):
    """No project has this id."""


class UnknownQuery(StoreError):
    """No query, answer, annotator or correction has this id."""


class NotYours(StoreError):
    """The query or answer belongs to another annotator."""


class Conflict(StoreError):
    """The request contradicts the project's present state."""


class ProjectExists(Conflict):
    """The id is taken."""


class LeaseEnded(Conflict):
    """The lease is over, or may not be renewed again."""


class InvalidInput(StoreError, InputError):
    """Input that only the stored project shows to be wrong, such as an id that it already has."""
