import pytest
from django.utils import translation

from tests.permits.fees.tariff import set_tariff


@pytest.fixture
def charging(office):
    set_tariff(office)
    with translation.override("en"):
        yield office
