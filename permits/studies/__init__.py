"""Questions about the whole network. Each is a job, a page, an export, an endpoint and a command."""
