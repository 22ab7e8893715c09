"""The route table."""

from service.routes import (
    answers,
    clusters,
    documentation,
    exports,
    items,
    leases,
    links,
    operations,
    projects,
    uploads,
)

MODULES = (projects, items, uploads, leases, answers, clusters, exports, links, operations, documentation)
ROUTES = tuple(route for module in MODULES for route in module.routes)
