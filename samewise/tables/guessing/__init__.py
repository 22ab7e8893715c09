"""The guess at which columns of two tables correspond. Pure Python, so that the service can run it too."""
