"""Where the modules and names that earlier releases published have gone."""

from analysis.forwarding import Moves

MOVED: Moves = {
    "analysis.bridge_formula": ("analysis.formula.bridge_formula", "analysis.axle_runs"),
    "analysis.code_comparison": ("analysis.comparison.design_classes",),
    "analysis.conditions": ("analysis.comparison.conditions", "analysis.comparison.escort_ladder"),
    "analysis.deck.girder": ("analysis.girder",),
    "analysis.girder_envelopes": ("analysis.line_beam.envelopes",),
    "analysis.grillage.comparison": (
        "analysis.comparison.on_grillage",
        "analysis.comparison.conditions",
        "analysis.results",
    ),
    "analysis.screening": ("analysis.formula.equivalent_spans",),
}

# Packages that still exist, and the modules that took some of their names.
MOVED_OUT: Moves = {
    "analysis.grillage": ("analysis.comparison.on_grillage", "analysis.comparison.conditions", "analysis.results"),
}
