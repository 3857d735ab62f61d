"""Other road owners: their answers to consultations, and their own roads, bridges and approvals."""
