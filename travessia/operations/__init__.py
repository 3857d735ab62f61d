"""Running an installation: production checks, logs, metrics, file storage, backups."""
