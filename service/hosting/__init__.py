"""Running the service on one machine: the store, child processes, the data folder and the socket."""
