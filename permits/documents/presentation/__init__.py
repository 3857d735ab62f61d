"""The content of each document, and its layout as a PDF."""
