"""Users, carriers, roles and API tokens."""
