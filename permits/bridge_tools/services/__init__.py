"""Calculation sheets: every step of one vehicle's check on one structural unit."""
