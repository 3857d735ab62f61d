"""What a Celery worker runs."""
