"""What the permit office reads. Nothing here writes."""
