"""Rounds between two full fits of a large project, whose cost follows the new answers and not the items."""
