"""Choosing the questions that are worth most."""
