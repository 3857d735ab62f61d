"""Vehicles, checks, decisions and permits."""

from analysis.forwarding import forward
from permits.moved import MOVED

forward(MOVED)
