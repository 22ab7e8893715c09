"""Several tables as one list of items: which of their columns correspond, and where each row came from."""
