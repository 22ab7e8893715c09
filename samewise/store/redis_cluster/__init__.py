"""What the store does differently on a Redis Cluster. The keys and their contents are the same."""
