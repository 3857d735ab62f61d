"""The area of a network permit, in words."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext

from permits.wording.formatting import local_number


def area_text(area: Mapping[str, Any]) -> str:
    if "municipalities" in area:
        return gettext("Network of {names}").format(names=", ".join(area["municipalities"]))
    if "roads" in area:
        return gettext("Network of {names}").format(names="; ".join(area["roads"]))
    if "centre" in area:
        text = gettext("Network within {radius} km of {centre}")
        return text.format(radius=local_number(area["radius_km"]), centre=area["centre"])
    if "polygon" in area:
        return gettext("Network within the outline {corners}").format(corners=area["polygon"])
    return gettext("Network of the whole state")
