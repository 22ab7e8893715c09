"""Embedding on the way in, for `embed`, `label`, `cluster`, `create` and `add`."""
