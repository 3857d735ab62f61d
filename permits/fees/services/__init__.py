"""What carriers and staff do about fees."""
