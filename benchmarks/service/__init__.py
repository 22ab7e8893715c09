"""The whole service, under load and under faults."""
