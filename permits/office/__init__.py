"""The permit office: fleets, requests, reviews, permits, rulings and policy versions."""
