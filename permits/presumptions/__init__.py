"""Signing a presumption, after seeing what it would change."""
