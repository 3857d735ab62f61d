"""The set-up page: from an empty installation to one that decides trips."""
