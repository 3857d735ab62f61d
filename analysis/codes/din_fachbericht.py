"""DIN-Fachbericht 101, after Santos (2003), section 2.7: Eurocode's model 1 with 80 % of two tandems, and no third."""

from analysis.codes.eurocode import TandemLoad, tandem

LOADS = (TandemLoad(name="DIN-FB101", standard="DIN-Fachbericht 101", vehicles=tandem(240), axles_kn=(240, 160)),)
