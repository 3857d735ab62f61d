"""The acts that an office could take next, and measuring each on sample trips."""
