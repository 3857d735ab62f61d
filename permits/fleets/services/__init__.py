"""Filing a batch of requests, and reminding carriers of permits that end."""
