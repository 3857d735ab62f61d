"""The forms that the browser walks do not reach."""

from django.urls import reverse

from permits.models import PolicyVersion
from permits.office.services import correspondence
from permits.selectors import current_policy
from tests.permits.office import DENIED, REFERRED, settled


def test_a_policy_is_edited_previewed_and_versioned(office, client):
    client.force_login(office.administrator)
    form = {"source": "# Ours\r\nweight_tolerance = 0.02\r\n", "note": "Scales were replaced", "based_on": 0}
    assert client.post("/policy/edit/", form).context["changes"][-1] == ("weight_tolerance", 0.05, 0.02)
    assert "no key" in client.post("/policy/edit/", form | {"source": "tolerance = 1", "publish": "yes"}).text
    assert not PolicyVersion.objects.exists()
    client.post("/policy/edit/", form | {"publish": "yes"})
    limits = {"auto_issue": "on", "auto_max_gross_t": "57,5", "period_days": 180, "single_trip_days": 30}
    client.post("/policy/limits/", limits | {"note": "Cautious", "based_on": 1})
    policy = current_policy()
    assert (policy.weight_tolerance, policy.office.auto_max_gross_t, policy.office.auto_deny) == (0.02, 57.5, False)
    assert PolicyVersion.objects.get(number=2).source.startswith("# Ours")


def test_a_draft_takes_a_remedy_from_its_preview_and_new_ends(office, client):
    client.force_login(office.carrier)
    draft = office.draft("", origin="TS-001:0", destination="TS-001:8")
    form = {"cargo": "Soja", "kind": "period", "starts_on": draft.starts_on, "origin": "TS-001:0", "route": draft.route}
    client.post(reverse("request-edit", args=[draft.pk]), form | {"destination": "TS-001:9"})
    assert settled(draft).route == "TS-001:0-9"
    client.post(reverse("request-edit", args=[draft.pk]), form | {"route": DENIED})
    assert "passes at 60 t" in client.post(reverse("request-preview", args=[draft.pk])).text
    client.post(reverse("request-remedy", args=[draft.pk]), {"remedy": "weight"})
    for _ in range(2):
        client.post(reverse("request-submit", args=[draft.pk]))
    assert (settled(draft).status, draft.decisions.count()) == ("issued", 1)


def test_an_engineer_issues_from_the_review_page_and_users_text_stays_text(office, client):
    request = office.evaluated(REFERRED, cargo="<script>x</script>")
    correspondence.ask(by=office.analyst, request=request, text="<script>y</script>")
    url, form = reverse("review-detail", args=[request.pk]), {"evaluation": request.evaluation_id}
    client.force_login(office.analyst)
    page = client.get(url).text
    assert ("<script>" in page, "Issue the permit" in page, "Missing data" in page) == (False, False, True)
    client.force_login(office.engineer)
    refused = client.post(url, form | {"conditions": "By day only"})
    assert all(text in refused.text for text in ("needs a written reason", "By day only"))
    client.post(
        url, form | {"override:UNKNOWN": "Drawings found", "condition:UNKNOWN": "Alone", "conditions": "By day only"}
    )
    assert settled(request).decision.conditions == [
        {"bridge": "", "text": "By day only"},
        {"bridge": "UNKNOWN", "text": "Alone"},
    ]
    # A second click on the same form must not be taken for an amendment.
    client.post(url, form | {"override": "Drawings found", "reason": "Enjoy"})
    assert request.permits.count() == 1


def test_requests_are_found_by_number_plate_and_permit_status(office, client):
    permit, denied = office.permit(), office.evaluated(DENIED, cargo="Ore")
    client.force_login(office.carrier)
    for query, found in (
        ({"q": f"AET {permit}"}, [permit.request]),
        ({"q": f"#{denied.pk}"}, [denied]),
        ({"q": "jkl-1234", "status": "denied"}, [denied]),
        ({"q": "ore"}, [denied]),
        ({"permit": "valid"}, [permit.request]),
        ({"permit": "expired"}, []),
    ):
        assert list(client.get("/requests/", query).context["page"]) == found
