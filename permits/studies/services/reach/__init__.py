"""Where one vehicle can go."""
