"""A fleet's e-mails and its archive of permits."""
