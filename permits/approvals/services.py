from collections.abc import Mapping
from typing import Any

from inventory.history import Author
from inventory.models import Approval
from inventory.network.areas import ranges_within
from inventory.network.snapshot import current
from inventory.services import sign_approval


def sign(*, values: Mapping[str, Any], author: Author) -> Approval:
    """With the roads of a drawn area found on the network."""
    in_area = ranges_within(current().network.roads, values["area"]) if values.get("area") else None
    return sign_approval(values=values, author=author, in_area=in_area)
