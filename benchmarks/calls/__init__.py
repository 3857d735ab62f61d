"""Every route of the site, called at the stated limits."""
