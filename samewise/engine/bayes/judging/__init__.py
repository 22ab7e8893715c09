"""How good the clustering is, and whether to go on."""
