"""The pages that a bridge's page loads or leads to."""
