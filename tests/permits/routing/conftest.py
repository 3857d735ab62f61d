import pytest

from tests.permits.routing.ladder import lay_ladder


@pytest.fixture
def ladder(db):
    lay_ladder()
