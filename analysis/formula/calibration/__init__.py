"""A bridge formula calibrated from the comparison: the weight that N axles over a length B may carry."""
