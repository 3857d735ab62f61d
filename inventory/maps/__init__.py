"""The map: its vector tiles, colourings and search."""
