"""What is added to the permit effect for the structures that fall between the search's points.

`benchmarks/family.py` measures how much of each is needed.
"""

SPANS = 0.02  # spans unknown
LAYOUTS = 0.05  # spans known, hinges or cantilevers not
DECKS = 0.025  # cross-section unknown
OTHER_CODES = 2.5  # times these, outside Brazil: lanes and alternative loads make those design effects less smooth
