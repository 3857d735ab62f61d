"""The capacity check's findings and assumptions, by code."""

from django.utils.translation import gettext_noop as N_

SENTENCES = {
    "rating_girder": N_(
        "{bridge}, main girder at {x_m} m. {what:label}: {demand:figure} against a limit of {limit:figure}{unit:unit} "
        "(rating factor {rating_factor:.2f})."
    ),
    "rating_support": N_(
        "{bridge}, support {support}. {what:label}: {demand:figure} against a limit of {limit:figure}{unit:unit} "
        "(rating factor {rating_factor:.2f})."
    ),
    "rating_fatigue": N_(
        "{bridge}, main girder at {x_m} m. {what:label}: a range of {demand:figure} against {limit:figure}{unit:unit} "
        "for the {cycles_needed:,} cycles of traffic category {traffic_category} (rating factor {rating_factor:.2f})."
    ),
    "braking": N_(
        "The piers are not on record. As advice: braking is {braking_kn:.0f} kN against {design_braking_kn:.0f} kN "
        "by design."
    ),
    "unrated_girders": N_("The girder data is not fully used, because the record lacks: {to_record:fields}."),
    "unrated_piers": N_("The pier data is not used, because the record lacks: {to_record:fields}."),
    "without_steel_cm2": N_("Support {support} has no bars on record, so the comparison decides its reaction."),
    "without_splitting_steel_cm2": N_(
        "Support {support} needs steel against splitting under its bearings and has none on record, so the comparison "
        "decides its reaction."
    ),
    "without_foundation_kn": N_(
        "Support {support} has no allowable foundation load on record, so the comparison decides its reaction."
    ),
    "without_cap_beam": N_(
        "At support {support} the bearings stand on a cap beam, which is not rated, so the comparison decides its "
        "reaction."
    ),
    "without_abutment": N_(
        "Support {support} is an abutment: only its bearings are rated, and the comparison decides its reaction."
    ),
    "without_neighbour": N_("Support {support} may also carry the next unit, so the comparison decides its reaction."),
    "unmet": N_(
        "A rule that the method relies on is broken at {x_m} m. {what:label}: {demand:figure} against a limit of "
        "{limit:figure}{unit:unit}. That member's ratings cannot clear the vehicle."
    ),
    "out_of_range": N_("The deck is too skew or curved for these ratings to clear the vehicle."),
    "impossible": N_("The data from the drawings cannot be true, and an engineer must correct it: {cause}"),
    "prestressed": N_("The girders are prestressed, which the capacity check does not cover. Their data is not used."),
    "prestress_unknown": N_(
        "The record does not say whether the girders are prestressed. Until it does, their reinforcement neither "
        "clears nor refuses a vehicle."
    ),
    "under_fill": N_("The deck is under fill, which these ratings leave out. They neither clear nor refuse a vehicle."),
    "splices_unknown": N_(
        "No bolted splice is on record, nor that there is none. Until one or the other is, the girder clears nothing."
    ),
    "segment_missing": N_("A length of the girder has no segment on record, so nothing is cleared on that span."),
    "no_reserve": N_(
        "Three or more girders share the load by an approximate method. Where a rating factor does not also cover "
        "that method's error, it clears nothing on that span or support."
    ),
    "shear_spread": N_(
        "The shear of a slab or a box is rated over its whole width, and one strip or web may take more. It can refuse "
        "a vehicle, but not clear one."
    ),
    "capacity.none": N_(
        "No member's strength is on record: each is taken to be what its design load or rating implies."
    ),
    "capacity.rest": N_(
        "Where the drawings' data does not decide {effects:terms}, the strength is taken to be what the design load or "
        "rating implies."
    ),
    "capacity.blanks": N_("Not on record, and so assumed: {taken:labels}."),
    "capacity.old_condition": N_(
        "Condition grade {grade} is old or undated, and counts as none: resistances are multiplied by {factor}."
    ),
    "capacity.concrete": N_(
        "The recorded reinforcement is that of the weakest main girder, is anchored, and is not prestressed."
    ),
    "capacity.steel": N_(
        "The recorded steel sections are those of the weakest main girder, and every bolted splice is on record."
    ),
    "capacity.piers": N_("The deck is rigid in plan, and the piers are fixed at the recorded depth, without scour."),
    "capacity.condition": N_("For condition grade {grade}, resistances are multiplied by {factor}."),
    "capacity.unknown_condition": N_("With no condition grade on record, resistances are multiplied by {factor}."),
    "capacity.category": N_("No traffic category is on record: fatigue is checked for category {traffic_category}."),
}
