"""What `samewise label` does: one person, one file, and a browser."""
