"""A deck as one beam with a share for each girder: its sections, load cases and effects. It gives no verdict."""
