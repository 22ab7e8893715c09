"""What the client and the adapters share to reach a server."""
