"""Approvals: signing them, and the public map of the roads approved for each vehicle."""
