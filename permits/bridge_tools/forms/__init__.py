"""The forms of a bridge's page: a vehicle to check, second-level data, and a sheet's vehicle."""
