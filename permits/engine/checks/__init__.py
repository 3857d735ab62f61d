"""A module for each check. All are pure functions of frozen records."""
