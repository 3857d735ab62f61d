"""The sentence of each code. Stored decisions keep their codes, so a code is never removed or given other values."""

from django.utils.translation import gettext_noop as N_

# By "check.code", or by the code alone where any check may give it.
FINDINGS = {
    "error": N_("The check could not be completed, so an engineer must look at it: {cause}"),
    "bad_record": N_("The record cannot be analysed: {cause}"),
    "not_a_number": N_("The check gave no usable number for {quantity}, so an engineer must look at it."),
    "legal.ordinary": N_("At {gross_t} t and {length_m} m, the vehicle is within the ordinary legal limits."),
    "legal.combination": N_("At {gross_t} t and {length_m} m, the vehicle is a CVC that may hold a permit."),
    "legal.sugar_cane": N_("At {gross_t} t and {length_m} m, the vehicle may hold a permit for sugar cane."),
    "legal.indivisible": N_("At {gross_t} t and {length_m} m, the vehicle may hold a permit for an indivisible load."),
    "legal.axle": N_("Axle {axles:range} ({kind:term}) carries {load_t} t; the legal limit is {limit_t} t."),
    "legal.axle_group": N_("Axles {axles:range} ({kind:term}) carry {load_t} t; the legal limit is {limit_t} t."),
    "legal.unlisted_group": N_(
        "Axles {axles:range} carry {load_t} t in a group for which the rules give no limit, by its spacing or its size."
    ),
    "legal.gross": N_("The gross weight is {gross_t} t; the legal limit for this vehicle and permit is {limit_t} t."),
    "legal.size": N_("The {field:field} is {value_m} m; the legal limit for this vehicle and permit is {limit_m} m."),
    "legal.too_short": N_("Above {gross_t} t the vehicle must be at least {limit_m} m long; it is {length_m} m."),
    "legal.axle_count": N_("Above {gross_t} t the vehicle must have {needed} axles; it has {axles}."),
    "legal.cmt": N_("The gross weight is {gross_t} t, above the tractor's maximum traction (CMT) of {limit_t} t."),
    "legal.undeclared_cargo": N_("Only an indivisible load may be this large, and the cargo is not declared as one."),
    "legal.consult": N_("The {field:field} is {value} {unit}; above {limit} {unit} the agency must be consulted."),
    "legal.study": N_("The trailer carries {load_t} t; from {limit_t} t an engineer's structural study is required."),
    "legal.validity": N_("The dates cover {days} days; a {permit:term} lasts at most {limit_days}."),
    "legal.formula": N_("Axles {axles:range} carry {load_kn:.1f} kN; {formula:term} allows {limit_kn:.1f} kN."),
    "legal.eligible": N_("At {gross_t} t and {length_m} m, the vehicle may hold a permit. Regime: {text}."),
    "legal.exempt": N_("At {gross_t} t and {length_m} m, the vehicle needs no permit. Regime: {text}."),
    "legal.uneven": N_(
        "Axles {axles:range} differ by {difference_t} t; neighbours in a tandem may differ by {limit_t} t."
    ),
    "legal.overhang": N_(
        "The declared length leaves {value_m} m behind the last axle; the legal rear overhang is {limit_m} m."
    ),
    "legal.overhang_undeclared": N_(
        "The declared length may leave {value_m} m behind the last axle, against a legal {limit_m} m. Declare the "
        "front overhang."
    ),
    "legal.groups": N_("Its axles must stand in groups of {needed:plain}; they stand in groups of {groups:plain}."),
    "legal.too_many_axles": N_("It has {axles} axles; this regime allows {limit}."),
    "legal.registration": N_("This permit depends on when the towed units were registered, which staff must check."),
    "legal.route_length": N_("The route is {length_km} km long; this vehicle's permit allows {limit_km} km."),
    "legal.trip_length_unknown": N_(
        "This vehicle's permit allows trips of {limit_km} km, which a network cannot check."
    ),
    "route.nothing_open": N_("No road of this area is open to the vehicle."),
    "study.to_read": N_("Required, and to be read by an engineer: {text}."),
    "document.to_read": N_("Required, and to be read by staff: {text}."),
    "escort.unset": N_(
        "The load is beyond the annual permit's limits, and the agency has no table of escorts. A reviewer must set "
        "the escort."
    ),
    "escort.declared": N_(
        "The trip is declared as escorted, but no table of the agency says by what. A reviewer must set the escort."
    ),
    "escort.vehicles": N_("Escort vehicles required: {vehicles}."),
    "escort.police": N_("Escort vehicles required: {vehicles}, and a police escort."),
    "coverage.surveyed": N_("The whole route is surveyed, so all its structures are on record."),
    "consent.needed": N_("{road} from km {km_from:km} to km {km_to:km} belongs to {owner}, whose consent is needed."),
    "consent.outside": N_("{owner} issues its own permits, so this one does not cover: {stretches:route}."),
    "consent.all_outside": N_("The whole route belongs to owners that issue their own permits."),
    "approval.presumed": N_(
        "With the approval of {owner} presumed, what the record lacks is settled: {checks:checks}."
    ),
    "approval.stretches": N_(
        "Open under approval {number}, signed by {signed_by} on {signed_on:date}: {stretches:route}."
    ),
    "approval.settles": N_(
        "Approval {number}, signed by {signed_by} on {signed_on:date}, settles what the record lacks: {checks:checks}."
    ),
    "restriction.none": N_("No closure or posted limit is in force on the trip's dates."),
    "restriction.within": N_("The vehicle is within the posted limits."),
    "restriction.closed": N_("Closed to traffic."),
    "restriction.no_through": N_("This is no through road: only a trip that begins or ends on it may use it."),
    "restriction.needs_review": N_("Something here may restrict the trip, and staff must look at it."),
    "restriction.gross": N_("The posted limit is {limit} t, and the vehicle weighs {value} t."),
    "restriction.axle": N_("The posted limit is {limit} t to an axle, and the heaviest axle carries {value} t."),
    "restriction.axle_group": N_(
        "The posted limit is {limit} t to an axle group, and the heaviest group carries {value} t."
    ),
    "restriction.length": N_("The posted length is {limit} m, and the vehicle is {value} m long."),
    "restriction.no_time_left": N_(
        "The restrictions on this route leave none of the hours in which this vehicle may travel on the trip's dates."
    ),
    "restriction.posted_without_class": N_(
        "The bridge has no class on record and a weight limit is posted, so legal traffic says nothing of it."
    ),
    "restriction.height": N_("The posted height is {limit} m, and the vehicle is {value} m high."),
    "restriction.width": N_("The posted width is {limit} m, and the vehicle is {value} m wide."),
    "geometry.clearance": N_(
        "The clearance is {clearance_m:.2f} m; the vehicle needs {needed_m:.2f} m, with a margin of {margin_m:.2f} m."
    ),
    "geometry.clearance_unknown": N_(
        "The clearance is not on record, and at {height_m:.2f} m the vehicle is above the legal {limit_m:.2f} m."
    ),
    "geometry.legal_height": N_("The clearance is not on record, but the vehicle is within the legal {limit_m:.2f} m."),
    "geometry.roadway": N_(
        "The roadway is {roadway_m:.2f} m wide; the vehicle needs {needed_m:.2f} m, with a margin of {margin_m:.2f} m."
    ),
    "geometry.deck": N_("The whole deck is {roadway_m:.2f} m wide; the vehicle needs {needed_m:.2f} m."),
    "geometry.roadway_unknown": N_("The roadway's width is not on record, and the vehicle needs {needed_m:.2f} m."),
    "geometry.narrow_enough": N_("The vehicle needs {needed_m:.2f} m, and fits any roadway of {roadway_m:.2f} m."),
    "condition.sound": N_("The condition grade is {grade} of 5."),
    "condition.poor": N_("The condition grade is {grade} of 5, and the comparison holds only for a sound bridge."),
    "condition.unknown": N_("No condition grade is on record."),
    "record.footbridge": N_(
        "It is recorded as a footbridge, which does not carry a road. Correct its kind, or record that it passes over"
        " the road."
    ),
    "record.culvert": N_(
        "It is recorded as a culvert, but its system is not, and no fill is on record. Record its system or its depth"
        " of fill."
    ),
    "record.units_too_long": N_(
        "Its units add up to {units_m} m, but the whole bridge is recorded as {length_m} m long."
    ),
    "record.graded_unbuilt": N_("Its grade is of {inspected_on:date}, but it is recorded as built in {year_built}."),
    "record.strengthened_unbuilt": N_(
        "It is recorded as strengthened in {year_strengthened}, before it was built in {year_built}."
    ),
    "record.class_too_new": N_(
        "It was built in {year_built}, but class {design_class} dates from {since}, and no strengthening since then "
        "is on record."
    ),
    "record.span_range": N_("Its range of spans, {span_range_m:range} m, does not fit its recorded spans or length."),
    "record.length": N_("It is recorded as {length_m} m long, but its spans and cantilevers add up to {spans_m} m."),
    "record.dead_load": N_(
        "A dead load of {dead_load_kn_m} kN/m is no deck: one of this system and width weighs "
        "{possible_kn_m:range} kN/m. Check the figure and its unit."
    ),
    "record.gerber": N_("It is recorded as a Gerber beam, but with a single span or no hinge."),
    "record.hinged_simple_span": N_("It is recorded as simply supported, but with a hinge within a span."),
    "record.prestressed": N_("It is recorded as prestressed, but its system is not a concrete one ({system:term})."),
    "condition.old": N_("The condition grade, {grade} of 5, is of {inspected_on:date}, and is too old to count."),
    "condition.timber": N_(
        "Timber decays, so it needs a condition grade from the last {years} years. None is on record."
    ),
    "condition.half_joints": N_(
        "Half-joints corrode unseen, so they need a condition grade from the last {years} years. None is on record."
    ),
    "agency_rule.clear": N_("No row of the agency's table restricts this crossing."),
    "agency_rule.applies": "{text}",
    "agency_rule.may_apply": N_("{text} Whether this applies depends on: {missing:fields}."),
    "bridge_formula.no_run": N_("No two axles fit on the bridge at once."),
    "bridge_formula.first_tier": N_(
        "{design_class}: the vehicle is within the Brazilian Bridge Formula, which clears the main girders. Nearest to "
        "the limit: axles {axles:range}, {load_kn:.1f} kN against {limit_kn:.1f} kN."
    ),
    "bridge_formula.not_applicable": N_("The Brazilian Bridge Formula does not apply here: {why:term}."),
    "bridge_formula.within": N_(
        "Every run of axles that fits on the bridge satisfies {formula:term}. The nearest to its limit is axles "
        "{axles:range}: {load_kn:.1f} kN against {limit_kn:.1f} kN."
    ),
    "bridge_formula.exceeded": N_(
        "Axles {axles:range} carry {load_kn:.1f} kN over {length_m} m; {formula:term} allows {limit_kn:.1f} kN."
    ),
    "local.class_unknown": N_("With no design class, there is no design vehicle to set the axles against."),
    "local.axle": N_(
        "{design_class}: axle {axles:range} carries {load_kn:.0f} kN with its tolerance, against {limit_kn:.0f} kN "
        "by design ({ratio:.0%})."
    ),
    "local.run": N_(
        "{design_class}: axles {axles:range} carry {load_kn:.0f} kN within {within_m} m with their tolerance, against "
        "{limit_kn:.0f} kN by design ({ratio:.0%})."
    ),
    "local.cross_beams": N_(
        "{design_class}: a cross-beam takes {permit_moment_knm:.0f} kN·m and {permit_shear_kn:.0f} kN, against "
        "{design_moment_knm:.0f} kN·m and {design_shear_kn:.0f} kN by design ({ratio:.0%}; limit {limit:.0%})."
    ),
    "comparison.class_unknown": N_("The design class is not on record, so there is no design load to compare with."),
    "comparison.effect": N_(
        "{bridge}, {design_class}: {effect:term} {section:place} is {permit:.0f} {unit} against {design:.0f} {unit} "
        "by design ({live_ratio:.0%}; {total} with dead load; limit {total_limit:.0%})."
    ),
    "comparison.family": N_(
        "{bridge}, {design_class}: on the worst structure that fits the record "
        "(spans of {spans_m:plain} m{cantilevers_m:cantilevers}), "
        "{effect:term} {section:place} is {permit:.0f} {unit} against {design:.0f} {unit} by design "
        "({live_ratio:.0%}; {total} with dead load; limit {total_limit:.0%})."
    ),
    "comparison.bound": N_(
        "{bridge}, {design_class}: the structure is not a line beam, so it is bounded over all loaded lengths. The "
        "vehicle gives at most {live_ratio:.0%} of the design effect (limit {live_limit:.0%})."
    ),
    "comparison.silent_record": N_(
        "That is within the limits, but so near to failing that what is not on record could decide it: {fields:fields}."
    ),
    "comparison.before_1960": N_(
        "It dates from {year_built}, so it was designed to NB-6/1946 and not for the later loads of {design_class}. "
        "Those older loads are not known well enough to clear a vehicle."
    ),
    "comparison.uplift": N_("The vehicle may lift the deck {section:place}, which the design load does not."),
    "comparison.hidden_excess": N_(
        "Where effects are small, {effect:term} {section:place} is {permit:.0f} {unit} against {design:.0f} {unit} by "
        "design. It is judged against the floor of {floored_design:.0f} {unit}."
    ),
    "rating.effect": N_(
        "Rated {rating_vehicle} × {factor} ({level:term}): {effect:term} {section:place} is {permit:.0f} {unit} "
        "against the {design:.0f} {unit} that the rating allows ({live_ratio:.1%})."
    ),
    "rating.family": N_(
        "Rated {rating_vehicle} × {factor} ({level:term}): on the worst structure that fits the record "
        "(spans of {spans_m:plain} m{cantilevers_m:cantilevers}), {effect:term} {section:place} is {permit:.0f} {unit} "
        "against the {design:.0f} {unit} that the rating allows ({live_ratio:.1%})."
    ),
    "rating.bound": N_(
        "Rated {rating_vehicle} × {factor} ({level:term}): the structure is not a line beam, so it is bounded over all "
        "loaded lengths. The vehicle gives at most {live_ratio:.1%} of what the rating allows."
    ),
    "rating.nothing": N_("Rated {rating_vehicle} × {factor} ({level:term}): the bridge carries no vehicle."),
    "rating.uplift": N_("The vehicle may lift the deck {section:place}, which the rating's load does not."),
    "rating.doubtful": N_("The rating of {rating_vehicle} × {factor} clears no vehicle: {why:term}."),
    "rating.axle": N_(
        "Axle {axles:range} carries {load_kn:.0f} kN with its tolerance. A rating does not raise the slab's limit of "
        "{limit_kn:.0f} kN ({ratio:.0%})."
    ),
    "rating.run": N_(
        "Axles {axles:range} carry {load_kn:.0f} kN within {within_m} m with their tolerance, against the "
        "{limit_kn:.0f} kN that the rating allows ({ratio:.0%})."
    ),
    "legal_traffic.no_new_peak": N_(
        "The permit adds no new peak; this does not say that the bridge is safe. At its worst the vehicle gives "
        "{live_ratio:.1%} of what trucks that need no permit give: {effect:term} {section:place}, {permit:.0f} {unit} "
        "against {design:.0f} {unit}."
    ),
    "legal_traffic.new_peak": N_(
        "Legal traffic does not clear the vehicle, which adds a new peak: {effect:term} {section:place} is "
        "{permit:.0f} {unit} against {design:.0f} {unit} ({live_ratio:.1%})."
    ),
    "legal_traffic.not_applicable": N_("Legal traffic is no basis here: {why:term}."),
    "comparison.may_be_widened": N_(
        "The record suggests that the deck was widened. If its girders were designed for a roadway of "
        "{suspected_roadway_m} m, the vehicle does not pass ({live_ratio:.0%} of the design effect, besides the "
        "added weight)."
    ),
    "shared_pier.effect": N_(
        "{design_class}: where it meets unit {neighbour}, with both loaded, {effect:term} is {permit:.0f} {unit} "
        "against {design:.0f} {unit} by design ({live_ratio:.0%}; {total} with dead load; limit "
        "{total_limit:.0%})."
    ),
    "shared_pier.row": N_(
        "{design_class}: these {units} units are not line beams and may act together, so they are also bounded as one. "
        "The vehicle gives at most {live_ratio:.0%} of the design effect (limit {live_limit:.0%})."
    ),
    "fill.pressure": N_(
        "{design_class}: under {depth_m} m of fill the vehicle presses on the structure with {permit_kn_m2:.1f} "
        "kN/m², against {design_kn_m2:.1f} kN/m² by design ({live_ratio:.0%}; {total} with the fill; limit "
        "{total_limit:.0%})."
    ),
    "ruling.covers": N_(
        "Cleared by {kind:term} {reference}, signed by {signed_by}: its vehicle's effects envelop this one's. "
        "It settles: {checks:checks}."
    ),
    "ruling.lapsed": N_("Ruling {reference} has lapsed: the bridge's structure or condition has changed since."),
    "ruling.dates": N_("Ruling {reference} is not valid on all of the trip's dates."),
    "ruling.other_terms": N_("Ruling {reference} is for another kind of permit, or needs an escort."),
    "ruling.heavier": N_("Ruling {reference} is for a vehicle whose effects do not envelop this one's."),
}

# What follows a term that differs between kinds of carriageway.
CARRIAGEWAYS = {
    "on_single": N_("This is for single carriageways."),
    "on_dual": N_("This is for dual carriageways."),
    "stretches": N_("Stretches: {stretches:route}."),
}

# What follows a comparison with the design load, wherever on the bridge it is made.
COMPARED = {
    "highest_live_ratio": N_(
        "Whatever the dead load, no more than {highest_live_ratio:.0%} of the design effect passes."
    ),
    "half_joints": N_("Half-joints get no credit for dead load."),
    "design_roadway_m": N_(
        "It was designed for a roadway of {design_roadway_m} m, and the widening's weight also counts against it."
    ),
}
_TO_ACT_ON = {
    "conditions": N_("This is for a crossing {conditions:terms}."),
    "to_settle": N_("These would settle it: {to_settle:fields}."),
}

# What follows a check's sentence where the finding has that value.
AFTERWORDS = {
    "escort": CARRIAGEWAYS,
    "restriction": {
        "road": N_("On {road}, from km {km_from:km} to km {km_to:km}."),
        "starts_on": N_("From {starts_on:date}."),
        "ends_on": N_("Until {ends_on:date}."),
        "recurrence": N_("When: {recurrence}."),
        "other_times": N_("Pass only at other times."),
    },
    "bridge_formula": {"advice": N_("Under this policy the formula is only advice.")},
    "capacity": {
        "cycles_allowed": N_("The existing steel allows {cycles_allowed:,} cycles."),
        "exceeded": N_("Have the bearings and piers inspected."),
        "conditions": N_("This is for a crossing {conditions:terms}."),
    },
    "shared_pier": {**COMPARED, "lifts": N_("The vehicle may lift the deck off a support."), **_TO_ACT_ON},
    "fill": {**COMPARED, **_TO_ACT_ON},
    "comparison": {
        **COMPARED,
        "girder": N_(
            "By grillage, on girder {girder} of {girders}, with the vehicle {centre_m} m off the centre line."
        ),
        "floored": N_("The design effect is small there, and is taken as {floored_design:.0f} {unit}."),
        "conditions": N_("This is for a crossing {conditions:terms}."),
        "best_total_ratio": N_("The best structure that fits gives {best_total_ratio:.0%}."),
        "possible_cantilever": N_(
            "No cantilever is on record. If it has none, recording that rules this structure out."
        ),
        "to_settle": N_("These would settle it: {to_settle:fields}."),
        "remainder": N_("This is the part that the capacity check does not cover."),
    },
    "rating": {
        "floored": N_("The rating's effect is small there, and is taken as {floored_design:.0f} {unit}."),
        "below_operating": N_("It is not shown to exceed the operating level, so an engineer may allow it."),
        "conditions": N_("This is for a crossing {conditions:terms}."),
        "to_settle": N_("These would settle it: {to_settle:fields}."),
        "remainder": N_("This is the part that the capacity check does not cover."),
        "source": N_("Source: {source}."),
    },
    "legal_traffic": {"floored": N_("Their effect is small there, and is taken as {floored_design:.0f} {unit}.")},
    "local": {"conditions": N_("This is for a crossing {conditions:terms}.")},
    "ruling": {"conditions": N_("This is for a crossing {conditions:terms}.")},
}

NOTES = {
    # Assumptions about a bridge
    "presumed": N_("Presumed for this check only: {field:field} {value:plain}."),
    "presumed_signed": N_("Presumed by {signed_by} on {signed_on:date}: {field:field} {value:plain}."),
    "presumed_consent": N_("Presumed for this check only: {owner} has approved this vehicle."),
    "presumed_consent_of_agency": N_("Presumed for this check only: the agency has approved this vehicle."),
    "presumed_consent_of_all": N_("Presumed for this check only: every other owner has approved this vehicle."),
    "outside": N_("Not valid on {stretches:route}. A permit from {owner} is needed there."),
    "approval_terms": N_("Under approval {number}: {terms}"),
    "approval_terms_on": N_("On {stretches:route}, under approval {number}: {terms}"),
    "relation_unknown": N_("The record does not say whether it carries the road or passes over it: both are checked."),
    "condition_unknown": N_("No condition grade is on record: the bridge is taken to be sound."),
    "condition_old": N_("The condition grade is too old to count: the bridge is taken to be sound."),
    "condition_undated": N_("The condition grade has no date: it is taken to still hold."),
    "no_half_joints": N_("No half-joint is on record: the bridge is taken to have none."),
    "not_widened": N_("The roadway as designed is not on record: the girders are taken to be designed for today's."),
    "no_fill": N_("No fill is on record: the structure is taken not to be buried."),
    "fill_depths": N_("The depth of fill is not on record: any up to {max_m} m is tried."),
    "on_one_pier": N_("No cantilever is on record where it meets the next unit: it is taken to end on a pier."),
    "road_bridge": N_("The kind of structure is not on record: it is taken to be a road bridge."),
    "built_since": N_(
        "The year built is not on record: it is taken to be no earlier than {since}, as class {design_class} needs."
    ),
    "legal_clearance": N_("The clearance is taken to admit the legal height of {height_m:.2f} m."),
    "width_beneath": N_("The width of the road beneath the structure is not on record, and is not checked."),
    "line_beam": N_("The structural system is not on record: it is taken as a line beam (slab, girders or box)."),
    "any_shape": N_("The system ({system:term}) is not a line beam: effects are bounded over all loaded lengths."),
    "skew": N_("A skew of {skew_deg}° is beyond a line beam's range: effects are bounded."),
    "curve": N_("A span turns through up to {angle_deg}°, beyond a line beam's range: effects are bounded."),
    "square_and_straight": N_("Where skew or radius is not on record, the deck is taken as square or straight."),
    "uniform_stiffness": N_("The girders are taken to have the same stiffness throughout."),
    "no_edges": N_("The deck's width is not on record: it is taken to be that of the roadway and footways."),
    "no_footways": N_("The footways' width is not on record: the bridge is taken to have none."),
    "edition": N_("The year built is not on record: the class is taken to be that of {standard}."),
    "dead_load": N_("The dead load is not on record: a low one is taken, {dead_kn_m2:range} kN/m²."),
    "spans": N_(
        "The spans are not on record: they are taken from {min_m} m ({min_continuous_m} m if continuous) to {max_m} m, "
        "each at least {min_ratio:.0%} of its neighbour."
    ),
    "schemes": N_("The scheme is not on record: simple, continuous and Gerber beams are all tried."),
    "cantilevers": N_("Cantilevers are not on record: any up to {max_ratio:.0%} of the span are tried."),
    "cantilever_sizes": N_(
        "Cantilevers are taken to stand only on spans from {min_span_m} m, and to be at most {max_m} m long."
    ),
    "presumed_cantilevers": N_("An end is taken to have no cantilever, or one of at least {min_m} m."),
    "spare_length": N_("Cantilevers are not on record: the length that the spans leave over is tried at either end."),
    "gerber_spans": N_("Gerber beams are taken to be built only with spans from {min_m} m."),
    "continuous_girders": N_("Continuous spans under {min_m} m are taken to be slabs, with no hinge or cantilever."),
    "hinges": N_("Hinges are not on record: any up to {max_ratio:.0%} of the span from a support are tried."),
    "roadway": N_("The roadway's width is not on record: widths from {min_m} to {max_m} m are tried."),
    "girders": N_(
        "The girders are not on record: any are tried that spread over at least {min_spread:.0%} of the roadway, "
        "no closer together than the policy's least spacing."
    ),
    "allowance": N_(
        "An allowance of {percent} % is added for the skew, curve or haunches on record, which the beam model leaves "
        "out."
    ),
    "since_1960": N_(
        "The year built is not on record: this {design_class} bridge is taken to date from 1960 or later."
    ),
    "margin": N_("A margin of up to {percent} % is added, for what falls between the structures tried."),
    "length_mismatch": N_("The recorded length, {length_m} m, does not match the spans, which add up to {spans_m} m."),
    "scheme_mismatch": N_("The recorded scheme does not match the recorded hinges: both readings are tried."),
    "rating_inventory": N_("No inventory rating is on record: it is taken as {share:.0%} of the operating rating."),
    "rating_undated": N_("The rating has no date: it is taken to be of the bridge as it stands."),
    "rating_method": N_("The rating's method is not on record: it is taken to come from an analysis."),
    "rating_lanes": N_("The rating is taken to have its vehicle in every lane, and so to allow for traffic alongside."),
    "rating_own_lane": N_("Traffic before and behind the vehicle is taken as {kn_m} kN/m."),
    "rating_slab": N_("With no design class, the slab is taken to carry the rating vehicle's axle, and no more."),
    "legal_traffic_year": N_("The year built is not on record: the bridge is taken to date from {year} or later."),
    "legal_traffic_width": N_("The roadway as designed is not on record: the deck is taken as never widened."),
    # Assumptions about the trip
    "tolerance": N_("Structural checks raise the declared loads by {gross:.1%}, and those of axles by {axle:.1%}."),
    "vehicle_defaults": N_("Not declared: {field:field}, taken as {value:plain}{unit}."),
    "spacings_assumed": N_("The axle spacings are typical ones, not measured on this vehicle."),
    "gauge": N_("The vehicle's width has no room for a wheel gauge of {gauge_m} m: it is taken as {credited_m} m."),
    "overrides": N_("The policy was changed for this check: {overrides:list}."),
    # Conditions
    "alone": N_("Cross alone: hold all other traffic off the bridge."),
    "centre_line": N_("Keep to the centre line of the roadway."),
    "crawl": N_("Cross at a steady {speed_km_h} km/h, without braking or stopping."),
    "gap": N_("Loads that travel together keep at least {gap_m} m apart on the bridge."),
    "one_at_a_time": N_("Loads that travel together cross one at a time."),
    "ruling_remarks": N_("Ruling {reference}: {remarks}"),
    "daylight": N_("Travel from dawn to sunset, or at night too on divided roads, at up to {speed_km_h} km/h."),
    "daylight_only": N_("Travel only from dawn to sunset."),
    "daylight_or_dual": N_("Travel from dawn to sunset, or at night too on divided roads."),
    "night_on": N_(
        "At night, only where these stretches have a barrier and two or more lanes each way: {stretches:route}."
    ),
    "night_here": N_("At night, only where the road has a barrier and two or more lanes each way."),
    "longest_trip": N_("No trip may be longer than {limit_km} km."),
    "leans_on_approval": N_("Approval {number}, signed by {signed_by} on {signed_on:date}."),
    "speed": N_("Travel at up to {speed_km_h} km/h, or at a lower posted limit."),
    "posted_speed": N_("Keep to the posted speed limit, and to any lower speed on this permit."),
    "spacing": N_("Keep at least {spacing_m} m from any other such vehicle."),
    "escort_by_staff": N_("Travel with the escort that the agency sets on this permit."),
    "cmt_at_least": N_("Valid only with a tractor whose maximum traction (CMT) is at least {gross_t} t."),
    "regime_term": "{text}",
    "indivisible_only": N_("Valid only for an indivisible load."),
    "sugar_cane_only": N_("Valid only for sugar cane."),
    "escorted": N_("Travel with the declared escort throughout."),
    "escort": N_("Escort vehicles required: {vehicles}."),
    "police_escort": N_("Escort vehicles required: {vehicles}, and a police escort."),
    # Why a permit is suspended
    "ruling_lapsed": N_("Ruling {reference} has lapsed, because the bridge's record changed after it was signed."),
    "ruling_withdrawn": N_("Ruling {reference} was withdrawn."),
    "consent_withdrawn": N_("{owner} has withdrawn its consent."),
    "override_outdated": N_("The bridge's record has changed since an engineer allowed this crossing."),
    "condition_not_printed": N_("The crossing now needs a condition that the permit does not carry: {condition}"),
    "not_checked": N_("The route could not be checked. {cause}"),
    # Remedies
    "max_gross": N_("It would pass at a gross weight of up to {max_gross_t} t, with all axles scaled alike."),
    "cannot_lighten": N_(
        "The load cannot be lightened. It needs more axle lines, another kind of permit or another route."
    ),
    "single_trip": N_("The load cannot be lightened, but the law and the bridges allow it on a single-trip permit."),
    "escorted_trip": N_(
        "The load cannot be lightened, but the law and the bridges allow it on a single trip with an escort."
    ),
    "more_lines": N_(
        "The load cannot be lightened. On a single trip with an escort, the law and the bridges allow the same gross "
        "weight on {axles} axles: {lines} more in the trailer's heaviest group."
    ),
    "class_needed": N_("It would pass if the bridge is of class {class_needed}."),
    "no_class": N_("It would not pass with any class up to {top}, on what is recorded."),
    "no_weight": N_("A lower weight would not help with: {checks:checks}."),
    "lighter_still_referred": N_("With less weight it would not be refused, but would still need the agency's review."),
    "no_weight_without_class": N_("No weight passes while a design class is unknown."),
    "no_weight_with_traffic": N_(
        "No lower weight would pass: the accompanying traffic alone is over the limit, on what is recorded."
    ),
}
