"""One archive format for both databases: backup, restore, and the move from SQLite to PostGIS."""
