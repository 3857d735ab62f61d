from accounts.models import Role, User
from permits.models import Consultation, Permit, PermitRequest, PermitStatus, Status
from permits.office.selectors.integrity import faults
from travessia.demo import office


def test_the_demo_has_every_role_and_every_state(region, client):
    assert not User.objects.exists()
    printed = office.load()
    # The demo sets no tariff, so that whoever tries it gets a permit at once.
    assert {request.status for request in PermitRequest.objects.all()} == set(Status.values) - {Status.AWAITING_PAYMENT}
    assert {permit.status for permit in Permit.objects.all()} == set(PermitStatus.values)
    assert list(faults()) == []
    assert Consultation.objects.visible_to(User.objects.get(username="owner_staff")).filter(stage="waiting").exists()
    for role in Role.values:
        assert any(line.split()[0] == role for line in printed)
        form = {"username": role, "password": printed[0].split()[-1]}
        assert client.post("/accounts/login/", form, follow=True).context["user"].role == role
    count = PermitRequest.objects.count()
    assert (office.load(), PermitRequest.objects.count()) == (printed, count)
