"""The structures that an incomplete record could describe. Nothing here loads or judges them."""
