"""What the commands share: the options of a trip, the terminal, results as tables, and files to write."""
