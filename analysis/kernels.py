"""`python -m analysis.kernels` compiles the kernels ahead of their first use."""

from analysis import Beam, Structure, Vehicle, compare, envelope, girder_envelopes
from analysis.influence import reaction_line
from analysis.structure import Scheme, System

_AXLE = Vehicle((100.0,))
_SPAN = Structure("TB-45", System.BOX, Scheme.SIMPLE, 10, (8,), (1, 1), roadway_width_m=7)

envelope(Beam((10,)), _AXLE)
reaction_line(Beam((10,)), 0)
girder_envelopes(_SPAN, _AXLE)
compare(_SPAN, _AXLE)
compare(Structure("TB-45", System.BOX, length_m=10, roadway_width_m=7), _AXLE)
# A vehicle that is too heavy reaches the kernels of the weight limit.
compare(Structure("TB-24", System.BOX, length_m=10, roadway_width_m=7), _AXLE.scaled(5))
