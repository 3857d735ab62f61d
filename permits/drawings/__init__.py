"""Drawings that several features show: a vehicle, envelopes and influence surfaces."""
