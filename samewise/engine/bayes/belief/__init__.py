"""How likely each other place is for every item, branch and cluster."""
