"""A permit for the whole state on an agency's files: the first, 200 like ones, a change, and the roadside's answer.

Class 45 is presumed and every other owner has approved the vehicle, so that most roads are judged to the end.
"""

import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from benchmarks.routes.home import load, options_for

VEHICLE = "rt-74-30"


def _stored_mb() -> float:
    from django.db import connection

    with connection.cursor() as cursor:
        pages, free, size = (
            cursor.execute(f"PRAGMA {name}").fetchone()[0] for name in ("page_count", "freelist_count", "page_size")
        )
    return (pages - free) * size / 1e6


def _timed(name: str, work: Callable[[], Any]) -> Any:
    before_mb = _stored_mb()
    cpu_s, wall_s = time.process_time(), time.perf_counter()
    result = work()
    cpu_s, wall_s = time.process_time() - cpu_s, time.perf_counter() - wall_s
    print(f"| {name} | {cpu_s:.2f} | {wall_s:.2f} | {_stored_mb() - before_mb:.2f} |", flush=True)
    return result


def open_office() -> tuple[Any, Any]:
    """A carrier's user and an engineer as an author, once the presumption and the approvals are signed."""
    from accounts.models import Carrier, User
    from inventory.models import Owner
    from inventory.services import Author, sign_approval, sign_presumption
    from permits.approvals.selectors import trip_today
    from permits.engine.vouching import envelope_of

    engineer = Author(User.objects.create(username="benchmark-engineer", role="engineer"))
    sign_presumption(values={"design_class": "TB-45", "whole_network": True, "reason": "Benchmark"}, author=engineer)
    envelope = asdict(envelope_of(trip_today(VEHICLE))) | {"reference": "Benchmark", "owner_engineer": "Benchmark"}
    for owner in Owner.objects.exclude(kind="agency"):
        sign_approval(values=envelope | {"owner": owner}, author=engineer)
    carrier = Carrier.objects.create(name="Benchmark (synthetic)", tax_id="12ABC34501DE35")
    return User.objects.create(username="benchmark-carrier", role="carrier", carrier=carrier), engineer


def _check_as_routes(permit: Any) -> None:
    """The route's own scan must issue on every open stretch."""
    from inventory.network.legs import Leg
    from permits.gathering import Records, check_trip
    from permits.validity.route import remaining_trip

    trip = remaining_trip(permit)
    records = Records.now()
    for stretch in permit.last_check.network_map["open"]:
        for leg in (Leg(*stretch), Leg(*stretch).reversed()):
            assert check_trip(trip, [leg], records=records).decision.startswith("issue"), leg


def main() -> None:
    options = options_for(__doc__, trips=200)
    load(options, edits=True)
    from django.core.management import call_command

    from inventory.services import save_restriction
    from jobs.running import run_due
    from permits.documents.presentation.files import permit_pdf
    from permits.engine.vehicles import catalogue
    from permits.models import Permit
    from permits.office.services import drafts
    from permits.office.services.surveys import enqueue_survey
    from permits.validity.standing import Spot, Validity

    carrier, engineer = open_office()
    run_due()
    spec = catalogue()[VEHICLE]

    def ask(numbers: range) -> None:
        for number in numbers:
            units = [{"plate": f"BE{'ABCDE'[unit]}{number:04}"} for unit in range(spec.units)]
            vehicle = {"spec": spec.as_dict() | {"name": f"Truck {number}"}, "units": units}
            drafts.save_and_submit(by=carrier, cargo="Cana", area={"state": True}, **vehicle)
        run_due()

    def recheck() -> None:
        enqueue_survey()
        run_due()

    print("| | CPU s | Wall s | Stored MB |\n|---|--:|--:|--:|")
    _timed("The first, with no structure analysed yet", lambda: ask(range(1)))
    _timed(f"{options.trips} like ones", lambda: ask(range(1, options.trips + 1)))
    assert Permit.objects.count() == options.trips + 1
    permit = Permit.objects.earliest("pk")
    totals = permit.last_check.result["network"]
    road, low_km, high_km = max(permit.last_check.network_map["open"], key=lambda part: part[2] - part[1])
    spot = Spot(road, (low_km + high_km) / 2)
    assert _timed("A roadside check", lambda: Validity.of(permit).standing(spot)).may_travel
    _timed("Each open stretch as a route, both ways", lambda: _check_as_routes(permit))
    _timed("The PDF", lambda: permit_pdf(permit))

    closure = {"road": road, "km_from": spot.km - 1, "km_to": spot.km + 1, "closed": True, "reason": "Benchmark"}
    save_restriction(values=closure, author=engineer)
    assert not _timed("The first check after a closure", lambda: Validity.of(permit).standing(spot)).may_travel
    _timed("Every permit's new map", recheck)
    call_command("replay", permit.number)
    print(f"\n{totals['open_km']:,.0f} of {totals['area_km']:,.0f} km are open.")


if __name__ == "__main__":
    main()
