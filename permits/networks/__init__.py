"""The live map of a permit for a network, on the web and in the API."""
