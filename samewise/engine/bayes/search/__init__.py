"""The most likely clustering, with the tree of its merges."""
