"""The permit office's pages."""
