"""When each Brazilian class came to exist. A bridge cannot have been built to a later one."""

# Records use TB-450 and TB-45 loosely for the same loads, so both date from NBR 7188:1984.
# Classes 12 and 24 are also what records call the rollers of NB-6/1946, so they have no first year.
_FIRST_YEARS = {"TB-36": 1960, "TB-30": 1984, "TB-45": 1984, "TB-450": 1984, "TB-240": 2013}


def first_year(design_class: str) -> int | None:
    """The first year in which a bridge can have been built to this class, where that is known."""
    return _FIRST_YEARS.get(design_class)
