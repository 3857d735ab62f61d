"""The lever rule: the slab spans simply from girder to girder, and cantilevers past the outer ones."""

from analysis.loading import Floats


def lever_shares(girders_m: Floats, girder: int, y_m: Floats) -> Floats:
    """The share that one girder takes of a load at each `y_m`."""
    bay = girders_m[1:-1].searchsorted(y_m)
    along = (y_m - girders_m[bay]) / (girders_m[bay + 1] - girders_m[bay])
    as_left_girder = (bay == girder) * (1 - along)
    as_right_girder = (bay + 1 == girder) * along
    return as_left_girder + as_right_girder
