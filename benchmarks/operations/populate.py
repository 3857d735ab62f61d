"""Fill the installation that the environment names with a grid, carriers and an analyst. Prints their tokens."""

import argparse
import json
import os
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import django
import pyotp

from benchmarks.assessment import mixed_bridges
from benchmarks.operations.grid import Grid

_FIELDS = ("design_class", "system", "scheme", "length_m", "spans_m", "cantilevers_m", "hinges_m")
_FIELDS += ("deck_width_m", "roadway_width_m", "girders", "girder_spacing_m")
SOUND = {"design_class": "TB-45", "system": "girder", "scheme": "simple", "spans_m": [20], "cantilevers_m": [0, 0]}
SOUND |= {"deck_width_m": 13, "roadway_width_m": 12, "girders": 2, "girder_spacing_m": 7}
_TARIFF = """
[fees]
pix_key = "taxas@example.com"
receiver = "Synthetic"
city = "Synthetic"

[[fees.tariffs]]
permit = 91.48
"""


def mixed_decks(grid: Grid) -> Iterator[dict[str, Any]]:
    """No two alike, and half of them incomplete. One road in five is old, with classes from 24 up; the rest are 45."""
    old = set(grid.roads[::5])
    for (road, _), structure in zip(grid.addresses(), mixed_bridges(grid.bridges), strict=True):
        known = {
            name: value for name, value in asdict(structure).items() if name in _FIELDS and value not in (None, ())
        }
        yield json.loads(json.dumps(known)) | ({} if road in old else {"design_class": "TB-45"})


def _plain(grid: Grid) -> Iterator[dict[str, Any]]:
    """Each passes or is posted, so that no request waits for a reviewer."""
    return (SOUND | ({} if index % 29 else {"posted_limit_t": 60}) for index in range(grid.bridges))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bridges", type=int)
    parser.add_argument("carriers", type=int)
    parser.add_argument("--plain", action="store_true", help="structures that never need a reviewer")
    parser.add_argument("--owners-and-fees", action="store_true", help="concede half the roads, and set a tariff")
    options = parser.parse_args()
    os.environ["DJANGO_SETTINGS_MODULE"] = "travessia.settings"
    django.setup()
    from django.core.management import call_command

    from accounts.models import Carrier, SecondFactor, User
    from accounts.second_factor.keys import encrypt
    from accounts.services import create_token
    from inventory.history import Author
    from inventory.importers.bridges import import_documents
    from inventory.importers.cells import Options
    from inventory.importers.roads import import_segments
    from inventory.services import assign_stretch, save_owner
    from permits.office.services.policy_versions import publish

    call_command("migrate", verbosity=0, skip_checks=True)
    grid, author = Grid(options.bridges), Author.command("Synthetic grid")
    import_segments(list(grid.segments()), author=author)
    placed = enumerate(zip(grid.addresses(), (_plain if options.plain else mixed_decks)(grid), strict=True))
    usual = {"relation": "carries", "condition": 4}
    documents = ({"code": f"G{n}", "road": road, "km": km, **usual, **deck} for n, ((road, km), deck) in placed)
    report = import_documents(documents, Options(surveyed="all"), author=author).as_dict()
    if report["created"] != grid.bridges:
        raise SystemExit(f"The grid was not imported whole: {report['problems'][:3]}")

    def token(name: str, **account: Any) -> str:
        user = User.objects.create(username=name, email=f"{name}@experiment.invalid", **account)
        if user.needs_second_factor:
            SecondFactor.objects.create(user=user, encrypted_key=encrypt(pyotp.random_base32()), last_step=0)
        return create_token(user=user, name="Experiment")[1]

    carriers = [Carrier.objects.create(name=f"Synthetic {n}", tax_id=f"{n:014}") for n in range(options.carriers)]
    tokens = [token(f"carrier-{carrier.pk}", carrier=carrier) for carrier in carriers]
    owners = {}
    if options.owners_and_fees:
        # One for each axis, so that a quarter of the trips need both.
        for axis in (0, 1):
            owner = save_owner(values={"name": f"Synthetic {axis}", "kind": "concessionaire"}, author=author)
            owners[owner.name] = token(f"owner-{axis}", role="owner_engineer", owner=owner)
            for index in range(0, grid.side, 2):
                stretch = {"road": grid.road(axis, index), "owner": owner, "reason": "Synthetic"}
                assign_stretch(values=stretch, author=author)
        publish(by=User.objects.create(username="administrator", role="administrator"), source=_TARIFF, note="Fees")
    print(json.dumps({"carriers": tokens, "owners": owners, "analyst": token("analyst", role="analyst")}))


if __name__ == "__main__":
    main()
