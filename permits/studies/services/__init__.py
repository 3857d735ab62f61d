"""What each study calculates, and how the workers run it."""
