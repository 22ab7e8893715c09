"""The route table."""

from service.routes import (
    answers,
    backups,
    clusters,
    corrections,
    crowd,
    documentation,
    exports,
    items,
    leases,
    links,
    operations,
    projects,
    reports,
    uploads,
)

MODULES = (
    projects,
    items,
    uploads,
    leases,
    answers,
    clusters,
    exports,
    corrections,
    links,
    reports,
    backups,
    crowd,
    operations,
    documentation,
)
ROUTES = tuple(route for module in MODULES for route in module.routes)
