"""Who may use each route. A route that no rule names fails tests/travessia/test_access.py."""

from fnmatch import fnmatch
from typing import NamedTuple

STAFF = {"analyst", "engineer", "administrator"}
CARRIERS = {"carrier", "rival"}
PARTIES = STAFF | CARRIERS
OWNERS = {"owner_staff", "owner_engineer", "rival_owner"}  # the last is another owner's engineer
OWNER_ENGINEERS = OWNERS - {"owner_staff"}
SIGNED_IN = PARTIES | OWNERS | {"inspector"}
ANYONE = SIGNED_IN | {"visitor"}
ENGINEER, ADMINISTRATOR = {"engineer"}, {"administrator"}
MANAGERS = CARRIERS | ADMINISTRATOR


class Rule(NamedTuple):
    names: str
    read: set[str]
    write: set[str] | None = None  # None for a page that only shows
    record: str = "bridge"  # what its address names
    hidden_from: set[str] = frozenset()  # allowed the route, but not this record
    inventory: bool = False  # closed to the public where the inventory is


def both(names, roles, record="bridge"):
    return Rule(names, roles, roles, record)


def owned(names, read, write, record="request"):
    return Rule(names, read, write, record, {"rival"})


# The first rule that names a route applies.
RULES = [
    Rule("healthz readyz api-schema verify-form verify api-verify password_reset_* password_change_done", ANYONE),
    Rule("driver driver-* api-driver", ANYONE, None, "permit"),
    Rule("verify-network* api-verify-network", ANYONE, None, "network"),
    both(
        "set_language login logout sign-up identifier-check password_reset invitation-accept api-sign-up api-join",
        ANYONE,
    ),
    both("home profile email-change email-link email-confirm password_change tokens api-me api-token-list", SIGNED_IN),
    Rule("token-revoke api-token-detail", SIGNED_IN, SIGNED_IN, "token", SIGNED_IN - {"carrier"}),
    both("second-factor second-factor-code second-factor-enrol", SIGNED_IN),
    both("second-factor-reset", ADMINISTRATOR, "user"),
    Rule("metrics", ADMINISTRATOR),
    both("people api-user-list api-invitation-list", MANAGERS),
    owned("person-access api-user-detail", MANAGERS, MANAGERS, "user"),
    owned("invitation-cancel api-invitation-detail", MANAGERS, MANAGERS, "invitation"),
    owned("api-carrier-detail", PARTIES, MANAGERS, "carrier"),
    # A carrier's work.
    both("carrier fleet fleet-* vehicle-new vehicle-preview request-new", CARRIERS),
    both("api-vehicle-list api-vehicle-catalogue api-vehicle-limits api-vehicle-import", CARRIERS),
    owned("vehicle-* api-vehicle-*", CARRIERS, CARRIERS, "vehicle"),
    Rule("request-list api-carrier-list api-permit-list", PARTIES),
    Rule("api-request-list", PARTIES, CARRIERS),
    owned("request-attachment", PARTIES, None, "attachment"),
    owned("api-request-attachment-detail", PARTIES, CARRIERS, "attachment"),
    owned("request-attachment-delete", CARRIERS, CARRIERS, "attachment"),
    owned("request-advice api-request-advice", PARTIES, None),
    owned("request-network* api-request-network", PARTIES, None, "network"),
    owned("request-detail request-progress api-request-history", PARTIES, None),
    owned("api-request-detail", PARTIES, CARRIERS),
    owned("request-attach api-request-attach", PARTIES, PARTIES),
    owned("justification justification-pdf api-evaluation-*", PARTIES, None, "evaluation"),
    owned("permit-pdf api-permit-detail api-permit-pdf", PARTIES, None, "permit"),
    owned("api-permit-add-spare api-permit-remove-spare", CARRIERS, CARRIERS, "permit"),
    # Fees.
    both("slip-list api-slip-list", PARTIES),
    both("slip-join", CARRIERS),
    both("slip-confirm", STAFF, "slip"),
    owned("slip-* api-slip-*", PARTIES, None, "slip"),
    both("charge-waive api-charge-waive", ADMINISTRATOR, "charge"),
    both("payment-refund api-payment-refund", ADMINISTRATOR, "payment"),
    both("payment-* api-payment-* reconciliation api-reconciliation statement-import", STAFF, "payment"),
    both("letterhead", ADMINISTRATOR),
    Rule("letterhead-sample api-letterhead-*", STAFF, ADMINISTRATOR),
    Rule("permit-list imported-list api-imported-list api-batch-list api-permit-download", PARTIES),
    both("permit-download", PARTIES),
    owned("batch-detail api-batch-detail", PARTIES, None, "batch"),
    both("batch-* api-batch-*", CARRIERS),
    owned("imported-detail api-imported-detail", PARTIES, None, "imported"),
    both("filing imported-* api-filing-* api-imported-*", STAFF, "imported"),
    # Other road owners'.
    Rule("consultation-list api-consultation-list", STAFF | OWNERS),
    Rule("consultation-* api-consultation-*", STAFF | OWNERS, STAFF | OWNERS, "consultation", {"rival_owner"}),
    Rule("own-roads api-own-*", OWNERS),
    Rule("approval-revoke api-approval-revoke", set(), ENGINEER | OWNER_ENGINEERS, "approval", {"rival_owner"}),
    # The office's.
    both("api-request-ask-owners", STAFF, "request"),
    both(
        "api-request-assign api-request-ask api-request-evaluate api-request-issue api-request-deny", STAFF, "request"
    ),
    owned("request-* api-request-*", CARRIERS, CARRIERS),
    Rule("review-envelopes", STAFF, None, "evaluation"),
    both("review-*", STAFF, "request"),
    both("api-permit-amend api-permit-revoke", STAFF, "permit"),
    both("ruling-new", ENGINEER),
    both("ruling-withdraw", ENGINEER, "ruling"),
    Rule("ruling-*", STAFF, None, "ruling"),
    Rule("api-ruling-*", STAFF, ENGINEER, "ruling"),
    both("policy-edit policy-limits policy-escorts", ADMINISTRATOR),
    Rule("policy policy-version audit-trail api-audit-list api-queue-list", STAFF),
    Rule("api-policy-*", STAFF, ADMINISTRATOR),
    Rule("setup setup-trips", STAFF),
    Rule("formula api-formula", ANYONE),
    both("formula-calibrate api-formula-calibrate", STAFF),
    Rule("plate-lookup api-plate", STAFF | {"inspector"}),
    # Studies. Only reach shows nothing of any carrier.
    Rule("study-reach api-study-reach", ANYONE, ANYONE, inventory=True),
    both("study-* api-study-*", STAFF, "study"),
    # The cadastre.
    Rule("map", ANYONE),
    Rule("map-* *-tile bridge-list bridge-detail bridge-trial bridge-export attachment-file", ANYONE, inventory=True),
    Rule("restriction-list survey-list presumption-list data-quality trip trip-*", ANYONE, inventory=True),
    Rule("bridge-spans", ANYONE, inventory=True),
    Rule("api-trip-*", ANYONE, ANYONE, inventory=True),
    both("presumption-* rating-* capacity-edit", ENGINEER),
    Rule("owner-list approval-list", ANYONE, inventory=True),
    both("approval-*", ENGINEER | OWNER_ENGINEERS),
    both("owner-* assignment-*", STAFF),
    Rule("api-owner-* api-assignment-*", ANYONE, STAFF, inventory=True),
    Rule("api-presumption-*", ANYONE, ENGINEER, inventory=True),
    Rule("api-approval-*", ANYONE, ENGINEER | OWNER_ENGINEERS, inventory=True),
    both("bridge-* inspection-* attachment-* restriction-* survey-* change-list capacity-* import-*", STAFF),
    both(
        "network-report connection-* api-network api-connection-* api-import-* api-column-mapping-* api-unit-*", STAFF
    ),
    Rule(
        "api-bridge-* api-inspection-* api-attachment-* api-road-segment-* api-restriction-*",
        ANYONE,
        STAFF,
        inventory=True,
    ),
    both("change-set-* api-change-set-*", STAFF),
    Rule("api-survey-* api-change-* api-data-quality api-search", ANYONE, STAFF, inventory=True),
]


def rule_for(name):
    return next((rule for rule in RULES if any(fnmatch(name, pattern) for pattern in rule.names.split())), None)
