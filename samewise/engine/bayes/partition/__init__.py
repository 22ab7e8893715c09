"""The prior on partitions: how many clusters there are, and of what sizes."""
