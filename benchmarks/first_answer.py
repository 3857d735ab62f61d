"""A trip between two towns from a cold command, against the cost of starting any command."""

import os
import resource
import subprocess
import sys

from benchmarks.routes.home import load, options_for

TRIP = ("check", "--vehicle", "rt-74-30", "--from", "Birigui", "--to", "Bauru", "--presume-class", "TB-45")


def cpu_s(*arguments: str) -> float:
    def used_s() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before_s = used_s()
    subprocess.run([sys.executable, "-m", "travessia", *arguments], check=True, capture_output=True, env=os.environ)
    return used_s() - before_s


def main() -> None:
    options = options_for(__doc__, trips=5)
    load(options)
    print(f"The first trip, which may have to keep the network on disk: {cpu_s(*TRIP):.2f} s of CPU")
    starts_s, trips_s = zip(*((cpu_s("vehicles"), cpu_s(*TRIP)) for _ in range(options.trips)), strict=True)
    print(f"vehicles: {min(starts_s):.2f} s; a trip: {min(trips_s):.2f} s, or {min(trips_s) / min(starts_s):.1f} times")


if __name__ == "__main__":
    main()
