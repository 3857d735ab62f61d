"""The cadastre out, as files that import again without loss."""
