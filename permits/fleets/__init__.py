"""Whole fleets: requesting, renewing and downloading many permits at once, and the reminder before they end."""
