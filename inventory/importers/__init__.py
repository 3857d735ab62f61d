"""Agency files in: `files` reads any of them as a table, and the modules here make roads and bridges of it."""
