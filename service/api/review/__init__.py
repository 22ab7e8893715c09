"""Reading a published clustering: ranking its clusters, and saying why."""
