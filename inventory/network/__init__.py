"""Roads as a network: routes by road and km, what they meet, the graph, places and tracks."""
