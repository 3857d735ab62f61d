"""For servers and workers that a test starts: the product's settings, on the test's database."""

import os

from travessia.settings import *  # noqa: F403
from travessia.settings import DATABASES

DATABASES["default"]["NAME"] = os.environ["TEST_DATABASE_NAME"]
