"""What a bridge's page offers: trying a vehicle, second-level data and calculation sheets."""
