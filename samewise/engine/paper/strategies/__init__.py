"""The strategies that work on running means, one to a file."""
