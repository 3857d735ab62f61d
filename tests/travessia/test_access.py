"""Every route of the URL table, as a visitor, as each role, as another carrier and as another road owner."""

from django.db import transaction
from django.test import Client
from django.urls import get_resolver, reverse

from accounts import invitations, services
from jobs import pulse
from permits.fleets.services import batches
from permits.letterheads import services as letterheads
from permits.models import Permit, Study
from permits.office.services import files
from tests.permits.fees.tariff import pay, set_tariff
from tests.permits.fleets.examples import imported_permit
from tests.permits.office import PLATES, bridge, pdf
from tests.permits.owners.test_approvals import approve_concession
from tests.permits.owners.test_consultations import account
from tests.permits.owners.test_owners import concede
from tests.travessia.access_rules import ANYONE, CARRIERS, OWNERS, rule_for

SECRETS = ("Secret cargo", "Carrier Ltda", "carrier@example.com", "colleague@example.com", PLATES[0])
FACE = {"verify", "api-verify", "plate-lookup", "api-plate", "driver", "api-driver"}


def routes(patterns=None):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        yield from routes(pattern.url_patterns) if hasattr(pattern, "url_patterns") else [pattern]


def methods_of(route, rule):
    view = route.callback
    if hasattr(view, "cls"):
        known = getattr(view, "actions", None) or dir(view.cls)
        return [method for method in ("get", "post", "put", "patch", "delete") if method in known]
    return ["get"] if rule.write is None else ["get", "post"]


class Trial:
    def __init__(self, office):
        self.office, carrier = office, office.carrier
        concede("TS-002", 0, 7)
        concede("TS-003", 0, 7, name="Via Rival")
        office.owner_staff = account("Via Sintética", "owner_staff")
        office.owner_engineer = account("Via Sintética")
        office.rival_owner = account("Via Rival")
        consultation = office.evaluated("TS-002:1-6", cargo=SECRETS[0]).consultations.get()
        network = office.evaluated("", area={"roads": ["TS-002"]}, cargo=SECRETS[0])
        permit, sent = office.permit("TS-001:4-6", cargo=SECRETS[0]), office.submitted("TS-001:4-6", cargo=SECRETS[0])
        set_tariff(office)
        charge = office.evaluated("TS-001:4-6", cargo=SECRETS[0]).charges.get()
        letterheads.publish(by=office.administrator, letterhead=letterheads.draft(name="Synthetic agency"))
        pulse.beat()  # or the readiness check would rightly answer 503
        self.permit = permit
        self.records = {
            "bridge": bridge("GOOD"),
            "request": sent,
            "charge": charge,
            "slip": charge.slip,
            "payment": pay(office, charge.slip, "1.00"),
            "consultation": consultation,
            "approval": approve_concession(road="TS-002", km_from=0, km_to=1),
            "permit": permit,
            "network": network,
            "batch": batches.renew_many(by=carrier, permits=Permit.objects.filter(pk=permit.pk)),
            "imported": imported_permit(),
            "evaluation": permit.last_check,
            "attachment": files.attach(by=carrier, request=sent, upload=pdf()),
            "vehicle": office.vehicle,
            "ruling": office.rule(),
            "user": carrier,
            "carrier": carrier.carrier,
            "token": services.create_token(user=carrier, name="Trial")[0],
            "invitation": invitations.invite(by=carrier, email="colleague@example.com")[0],
            "study": Study.objects.create(kind="dashboard", params={}),
        }
        self.clients = {caller: Client(raise_request_exception=False) for caller in sorted(ANYONE)}
        for caller in ANYONE - {"visitor"}:
            self.clients[caller].force_login(getattr(office, caller))

    def url(self, route, rule):
        pk, name = self.records[rule.record].pk, route.name
        values = {"pk": pk, "id": pk, "bridge_pk": pk, "index": 0, "z": 0, "x": 0, "y": 0, "ending": "csv"}
        values |= {"number": self.permit.number if rule.record == "permit" else 1, "code": self.permit.code}
        if rule.record == "network":
            values["code"] = self.records["network"].permits.get().code
        values["reference"] = self.records["slip"].reference
        values |= {"plate": PLATES[0], "kind": "gpx" if "trip" in name else "concrete"}
        return reverse(name, kwargs={key: values.get(key, "x") for key in route.pattern.regex.groupindex})

    def call(self, caller, method, url):
        """Whatever it does is undone, signing out included."""
        client = self.clients[caller]
        cookies = {name: cookie.value for name, cookie in client.cookies.items()}
        with transaction.atomic():
            response = getattr(client, method)(
                url, **({} if method in {"get", "post"} else {"content_type": "application/json"})
            )
            transaction.set_rollback(True)
        client.cookies.clear()
        client.cookies.load(cookies)
        return response


def outcome(response):
    if response.status_code in {401, 403} or response.headers.get("Location", "").startswith(f"{reverse('login')}?"):
        return "refused"
    return "error" if response.status_code >= 500 else "missing" if response.status_code == 404 else "served"


def test_every_route_has_a_rule():
    assert [route.name or route.pattern for route in routes() if not rule_for(route.name or "")] == []


def test_every_route_as_every_role_and_as_another_carrier(office, caplog):
    caplog.set_level("ERROR", "django.request")
    trial, faults = Trial(office), []
    for route in routes():
        rule = rule_for(route.name)
        url = trial.url(route, rule)
        for method, caller in ((method, caller) for method in methods_of(route, rule) for caller in trial.clients):
            response = trial.call(caller, method, url)
            if response.status_code == 405 and rule.write:
                continue
            if caller not in (rule.read if method == "get" else rule.write):
                expected = {"refused"}
            elif caller in rule.hidden_from:
                expected = {"missing"}
            else:
                expected = {"served", "missing"} if rule.record == "bridge" else {"served"}
            if outcome(response) not in expected:
                faults.append(f"{caller}: {method} {route.name} gave {response.status_code}")
            is_consulted = caller in OWNERS - {"rival_owner"} and "consultation" in route.name
            outsider = caller in {"rival", "visitor", "inspector", *OWNERS} and not (route.name in FACE or is_consulted)
            if outsider and not response.streaming and any(text.encode() in response.content for text in SECRETS):
                faults.append(f"{caller}: {method} {route.name} shows the carrier's records")
    assert not faults, "\n".join(faults)


def test_a_closed_inventory_is_closed_to_visitors_carriers_and_other_owners_on_every_route(office, settings):
    trial, settings.PUBLIC_INVENTORY = Trial(office), False
    opened = [
        f"{caller}: {method} {route.name}"
        for route in routes()
        if (rule := rule_for(route.name)).inventory
        for method in methods_of(route, rule)
        for caller in ("visitor", min(CARRIERS), "rival_owner")
        # An owner still has its own approvals: tests/permits/owners/test_consultations.py.
        if not (caller in OWNERS and route.name.startswith("api-approval"))
        if outcome(trial.call(caller, method, trial.url(route, rule))) != "refused"
    ]
    assert opened == []
