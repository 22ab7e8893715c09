"""How good the clustering is, how far that is borne out by answers, and whether to go on."""
