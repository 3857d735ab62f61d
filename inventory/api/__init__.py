"""The cadastre's REST endpoints."""
