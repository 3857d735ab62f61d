"""When each Brazilian class came to exist. A bridge cannot have been built to a later one."""

# Records use TB-450 and TB-45 loosely for the same loads, so both date from NBR 7188:1984.
# Classes 12 and 24 are also what records call the rollers of NB-6/1946, so they have no first year.
_FIRST_YEARS = {"TB-36": 1960, "TB-30": 1984, "TB-45": 1984, "TB-450": 1984, "TB-240": 2013, "TB-450-A": 2024}
_ROLLER_CLASSES = ("TB-12", "TB-24")
NB6_1960_YEAR = 1960


def first_year(design_class: str) -> int | None:
    """The first year in which a bridge can have been built to this class, where that is known."""
    return _FIRST_YEARS.get(design_class)


def may_predate_1960(design_class: str) -> bool:
    """Whether records also give this class to bridges of NB-6/1946."""
    return design_class in _ROLLER_CLASSES


def loads_are_unknown(design_class: str, design_year: int | None) -> bool:
    """True for a bridge of NB-6/1946, which was designed around a roller and not for the class that it goes by."""
    return may_predate_1960(design_class) and design_year is not None and design_year < NB6_1960_YEAR
