import pytest

from accounts.compiled import compiled
from accounts.models import Carrier

pytestmark = pytest.mark.django_db


def test_a_compiled_query_takes_new_arguments_as_values_and_sees_new_rows():
    named = compiled(lambda name, tax_id: Carrier.objects.filter(phone="", tax_id=tax_id, name=name))
    assert named("100% d'Água", "1") == []
    first, second = (Carrier.objects.create(name="100% d'Água", tax_id=tax_id) for tax_id in "12")
    assert [named("100% d'Água", tax_id) for tax_id in ("1", "2", "' OR ''='", None)] == [[first], [second], [], []]
