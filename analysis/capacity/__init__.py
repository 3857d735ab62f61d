"""Resistance against demand, for bridges whose reinforcement, steel sections or piers are on record."""
