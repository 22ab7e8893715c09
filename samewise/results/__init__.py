"""What a user takes away: the clustered rows, one merged record a cluster, and the links between tables."""
