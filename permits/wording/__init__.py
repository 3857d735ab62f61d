"""Findings and notes as sentences in the reader's language."""
