"""A tariff for the tests' agency. The Pix key and the distance factors are synthetic."""

from decimal import Decimal

from permits.fees.services import payments
from permits.models import Slip
from permits.models.issued import agency_today
from permits.office.services import policy_versions

PIX_KEY = "123e4567-e12b-12d1-a456-426655440000"
TARIFF = f"""
[fees]
pix_key = "{PIX_KEY}"
receiver = "Órgão Sintético"
city = "São Paulo"

[[fees.tariffs]]
permit = 91.48
with_engineer = 94.00
spare_share = 0.02
over_t = 74
per_tonne = 1.6270
distance = [{{from_km = 0, factor = 10}}, {{from_km = 100, factor = 25}}]
"""


def set_tariff(office):
    policy_versions.publish(by=office.administrator, source=TARIFF, note="Fees")


def fresh(slip):
    return Slip.objects.get(pk=slip.pk)


def pay(office, slip, amount=None, **more):
    amount = Decimal(amount) if amount else fresh(slip).outstanding
    return payments.confirm(by=office.analyst, slip=slip, amount=amount, paid_on=agency_today(), **more)[0]
