"""Piers and bearings: horizontal forces shared among springs, pads, and slender columns."""
