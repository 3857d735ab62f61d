"""Undoing a change set. It is a merge like any other: what somebody has changed since stays as they left it."""
