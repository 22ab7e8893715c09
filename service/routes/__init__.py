"""The route table."""

from service.routes import answers, clusters, exports, items, leases, operations, projects

MODULES = (projects, items, leases, answers, clusters, exports, operations)
ROUTES = tuple(route for module in MODULES for route in module.routes)
