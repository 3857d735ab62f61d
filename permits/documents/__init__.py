"""The permit, the justification of a decision, and their public verification."""
