import pytest
from django.db import IntegrityError
from django.db.models import F

from accounts import together
from accounts.compiled import compiled, insert, update
from accounts.models import Carrier, User

pytestmark = pytest.mark.django_db


def test_a_compiled_query_takes_new_arguments_as_values_and_sees_new_rows():
    named = compiled(lambda name, tax_id: Carrier.objects.filter(phone="", tax_id=tax_id, name=name))
    assert named("100% d'Água", "1") == []
    first, second = (Carrier.objects.create(name="100% d'Água", tax_id=tax_id) for tax_id in "12")
    assert [named("100% d'Água", tax_id) for tax_id in ("1", "2", "' OR ''='", None)] == [[first], [second], [], []]


def values(row):
    return {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}


def test_joins_annotations_and_types_are_as_django_gives_them(django_assert_num_queries):
    def build(name):
        return User.objects.filter(username=name).select_related("carrier").annotate(since=F("date_joined"))

    User.objects.create(username="one", role="carrier", carrier=Carrier.objects.create(name="Ltda", tax_id="1"))
    User.objects.create(username="two", role="analyst")
    for name in ("one", "two"):
        (expected,) = build(name)
        with django_assert_num_queries(1):
            (found,) = compiled(build)(name)
            assert (values(found), found.since) == (values(expected), expected.since)
            assert (found.carrier and values(found.carrier)) == (expected.carrier and values(expected.carrier))


def test_rows_are_inserted_and_updated_as_save_would():
    row = Carrier(name="100% d'Água", tax_id="1")
    assert insert(row)
    assert values(Carrier.objects.get()) == values(row)
    row.name, row.phone = "Renamed", "123"
    update(row, "name")
    assert list(Carrier.objects.values_list("name", "phone")) == [("Renamed", "")]
    assert not insert(Carrier(name="Twin", tax_id="1"), unless_taken=True)
    with pytest.raises(IntegrityError):
        insert(Carrier(name="Twin", tax_id="1"))


def test_rows_added_together_wait_for_the_end_and_an_error_drops_them():
    with together.saved_together():
        together.add(*(Carrier(name="Ltda", tax_id=str(number)) for number in range(70)))
        assert (Carrier.objects.count(), together.last_waiting(Carrier)[0].tax_id) == (0, "69")
    with pytest.raises(ZeroDivisionError), together.saved_together():
        together.add(Carrier(name="Ltda", tax_id="dropped"))
        _ = 1 / 0
    assert list(Carrier.objects.order_by("pk").values_list("tax_id", flat=True)) == list(map(str, range(70)))
