"""`make test-bounds` compiles the kernels with Numba's bounds checks. These tests show that the checks then act.

Without the checks they would read and write outside an array, so they are collected only in that run.
"""

import os

import numpy as np
import pytest

from analysis import Beam
from analysis._kernels.packing import marks, packed_beams
from analysis._kernels.peaks import REACTIONS, peaks
from analysis._kernels.reactions import reaction_lines
from analysis.loading import Train

__test__ = os.environ.get("NUMBA_BOUNDSCHECK") == "1"


def test_reading_past_the_end_of_an_array_is_caught():
    packed, _ = packed_beams([Beam((10,))])
    with pytest.raises(IndexError):
        reaction_lines(packed, len(packed))


def test_an_index_out_of_range_deep_in_a_kernel_is_caught():
    without_rows_for_reactions = np.array([0, REACTIONS])
    with pytest.raises(IndexError):
        peaks(*packed_beams([Beam((10,))]), without_rows_for_reactions, marks(Train((100.0,), (0.0,))))
