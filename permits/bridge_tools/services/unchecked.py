"""What each kind of calculation sheet does not check, so that its reader takes no more from it than it shows."""

from django.utils.translation import gettext_noop as N_

UNCHECKED = {
    "concrete": (
        N_("Anchorage, laps and the curtailment of bars; the spacing of stirrups; bent-up bars."),
        N_("Torsion, the ductility of the section, and the fatigue of the concrete itself."),
        N_("Half-joints, cross-beams, and the slab between and beyond the girders."),
        N_("Corrosion and damage, beyond the factor for condition."),
    ),
    "steel": (
        N_("The strength of cross-frames, bracing and anchor bolts; the slab between and beyond the girders."),
        N_("Welded splices, cover plates and rivets; the greatest spacing of bolts; the least plates and welds."),
        N_("Erection, and stresses from shrinkage, temperature and wind."),
        N_("Corrosion and damage, beyond the factor for condition."),
    ),
    "piers": (
        N_("Cap beams, abutments, and the bending of caissons and footings."),
        N_("Column ties, creep, scour and collisions."),
        N_("The rotation and slip of pads, and the shear strength of fixed hinges."),
        N_("Corrosion and damage, beyond the factor for condition."),
    ),
}
