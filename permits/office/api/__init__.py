"""The permit office's REST API."""
