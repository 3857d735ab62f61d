"""The cadastre: roads, bridges, inspections and restrictions."""
