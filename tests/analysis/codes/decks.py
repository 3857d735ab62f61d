import numpy as np

from analysis import Structure, Vehicle
from analysis.deck import Girder
from analysis.line_beam.envelopes import girder_envelopes


def design(design_class, spans_m, roadway_m, at_m=None, **record):
    """The design effects on a whole section, which takes all of every lane."""
    record = {"system": "box", "scheme": "continuous", "cantilevers_m": (0, 0), **record}
    structure = Structure(design_class=design_class, spans_m=spans_m, roadway_width_m=roadway_m, **record)
    return girder_envelopes(structure, Vehicle((1,)), at_m=at_m).design


def midspan_knm(design_class, span_m, roadway_m, **record):
    return design(design_class, (span_m,), roadway_m, [span_m / 2], **record).max_moment_knm[0]


def end_shear_kn(design_class, span_m, roadway_m, **record):
    return design(design_class, (span_m,), roadway_m, [0], **record).max_shear_kn[0]


def edge_girder(roadway_m):
    """Its share rises from 0 at one kerb to 1 at the other."""
    return Girder("lever", np.array([-roadway_m, roadway_m]) / 2, np.array([0.0, 1.0]), 0.5, roadway_m)


def pier_ordinate_m(from_pier_m, span_m):
    """The hogging moment over the middle of two equal spans, from a unit load."""
    part = 1 - from_pier_m / span_m
    return span_m * part * (1 - part**2) / 4
