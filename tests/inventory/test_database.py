import pytest
from django.db import connection

from inventory.database import is_postgis, prepared_statements
from inventory.models import Bridge

pytestmark = pytest.mark.django_db


def test_repeated_queries_are_prepared_only_where_asked_and_long_lists_still_work():
    def prepared(column):
        with connection.cursor() as cursor:
            cursor.execute("SELECT count(*) FROM pg_prepared_statements WHERE statement LIKE %s", [f'%"{column}" = $%'])
            return cursor.fetchone()[0]

    for text in ("a", "b", "100%", "it's"):
        assert not Bridge.objects.filter(owner=text).exists()
        with prepared_statements():
            assert not Bridge.objects.filter(notes=text).exists()
    with prepared_statements():
        assert not Bridge.objects.filter(code__in=[f"{n}%'s" for n in range(66_000 if is_postgis() else 100)]).exists()
    if is_postgis():
        assert (prepared("notes"), prepared("owner")) == (1, 0)
