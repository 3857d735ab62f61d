"""The compiled inner loops. They take and return plain arrays, and check nothing.

Each has a twin of the same name in `plain`, which says in ordinary NumPy what it computes. Read that first.
"""
