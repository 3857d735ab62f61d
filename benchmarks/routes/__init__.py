"""Routes: completeness of the scan, matching of tracks, speed and memory."""
