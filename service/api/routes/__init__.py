"""The route table."""

from service.api.routes import (
    answers,
    backups,
    browse,
    clusters,
    corrections,
    crowd,
    documentation,
    exports,
    images,
    items,
    leases,
    links,
    operations,
    pages,
    projects,
    reports,
    tokens,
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
    tokens,
    reports,
    backups,
    crowd,
    browse,
    images,
    pages,
    operations,
    documentation,
)
ROUTES = tuple(route for module in MODULES for route in module.routes)
