"""A routed trip as a page, a map, notes and GPS files."""
