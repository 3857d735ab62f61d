"""The structures that an incomplete record could describe, and the search over them."""
