"""Where the modules that earlier releases published have gone."""

from analysis.forwarding import Moves

MOVED: Moves = {}
