"""How right the clusters are, for how many answers."""
