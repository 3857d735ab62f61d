"""The permit office's actions. Pages, the API and jobs all call these."""
