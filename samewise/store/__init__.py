"""Projects in Redis: their items, answer log, query queue, leases and budget. Internal."""

from samewise.store.annotators import Annotator
from samewise.store.answers import Answer, LoggedAnswer, Receipt, Refusal
from samewise.store.clusters import Clustering, Placement
from samewise.store.corrections import Correction
from samewise.store.errors import (
    Conflict,
    InvalidInput,
    LeaseEnded,
    Misconfigured,
    MissingRight,
    NewerFormat,
    NotYours,
    ProjectExists,
    StoreError,
    StoreUnavailable,
    UnknownProject,
    UnknownQuery,
)
from samewise.store.layout import PROJECT_ID
from samewise.store.leases import Handout, Lease
from samewise.store.reports import Point, Quality
from samewise.store.status import State, Status
from samewise.store.store import Store
from samewise.store.table import Table
from samewise.store.totals import Histogram, Totals

__all__ = [
    "PROJECT_ID",
    "Annotator",
    "Answer",
    "Clustering",
    "Conflict",
    "Correction",
    "Handout",
    "Histogram",
    "InvalidInput",
    "Lease",
    "LeaseEnded",
    "LoggedAnswer",
    "Misconfigured",
    "MissingRight",
    "NewerFormat",
    "NotYours",
    "Placement",
    "Point",
    "ProjectExists",
    "Quality",
    "Receipt",
    "Refusal",
    "State",
    "Status",
    "Store",
    "StoreError",
    "StoreUnavailable",
    "Table",
    "Totals",
    "UnknownProject",
    "UnknownQuery",
]
