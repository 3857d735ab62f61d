"""Trying one vehicle on one bridge, from the bridge's page."""
