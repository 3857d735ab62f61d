"""Import and export by page and by API. Imports run as background jobs."""
