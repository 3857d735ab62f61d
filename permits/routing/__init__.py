"""The way that a vehicle can take: routing round what it cannot pass, with its pages and API."""
