"""The page that a driver keeps on a phone, for anyone who holds the permit's code."""
