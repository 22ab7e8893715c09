"""Other ways to do the job, as baselines."""
