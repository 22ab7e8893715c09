"""The HTTP application: routes, schemas, access, limits, errors, OpenAPI and metrics."""
