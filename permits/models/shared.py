"""Large frozen texts that many evaluations share: an area's records, a network's map, a policy."""

import json
from functools import lru_cache
from typing import Any

from django.db import models

from accounts.digests import digest_of_text
from accounts.models import AppendOnly


class SharedText(AppendOnly):
    """JSON, stored once under its digest. An evaluation holds the digest, and so the audit trail seals the text."""

    digest = models.CharField(max_length=64, unique=True)
    text = models.TextField()

    def __str__(self) -> str:
        return self.digest

    @property
    def is_intact(self) -> bool:
        return digest_of_text(self.text) == self.digest


def keep_shared(digest: str, text: str) -> None:
    if not SharedText.objects.filter(digest=digest).exists():
        SharedText.objects.bulk_create([SharedText(digest=digest, text=text)], ignore_conflicts=True)


# A state's map takes longer to parse than the rest of a roadside check (`benchmarks.network_permits`).
@lru_cache(maxsize=12)
def read_shared(digest: str) -> dict[str, Any]:
    """The value is shared, so never change it. Raises ValueError if the text was altered or removed."""
    row = SharedText.objects.filter(digest=digest).first()
    if row is None or not row.is_intact:
        raise ValueError(f"The shared text {digest[:12]} was altered or removed.")
    return json.loads(row.text)
