"""`ActiveClustering` and its parts. The settings, checks, money and corrections need no engine."""
