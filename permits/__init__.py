"""Vehicles, checks, decisions and permits."""
