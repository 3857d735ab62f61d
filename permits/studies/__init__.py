"""Questions about the whole network. `frame` turns each into a job, a page, an export, an endpoint and a command."""
