"""The pages of the cadastre."""
