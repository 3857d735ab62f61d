"""How many of São Paulo's structures each truck clears by their length alone, and which members stop the rest."""

import argparse
import csv
from collections import Counter
from dataclasses import replace
from datetime import date
from pathlib import Path

from analysis import Comparison, Outcome, Rules, Structure, Vehicle, compare
from analysis.structure import RANGES
from permits.engine.policies import preset
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue

ORDINARY = ("2c", "3c", "4cd", "2s2", "2s3", "3s3", "3i3", "3s4", "3c4", "bitrem-57")
# The share of the structures that each should clear as TB-45 and as TB-450.
AIMS = {**dict.fromkeys((*ORDINARY, "rt-74-30", "tritrem-74"), 0.98), "rt-74-25": 0.85}
# None of these should clear any as TB-24.
OF_74_T = ("rt-74-20", "rt-74-25", "bt-74-25", "rt-74-30", "tritrem-74")


def lengths_m(path: Path) -> Counter[float | None]:
    """How many structures have each length, without footbridges and repeated rows. An impossible one is unknown."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = {tuple(row.items()): row for row in csv.DictReader(file)}.values()
    least_m, most_m = RANGES["length_m"]
    found: Counter[float | None] = Counter()
    for row in rows:
        text = row["Extensão (m)"].replace(",", ".")
        if row["Tipo"] != "Passarela" and text[:1].isdigit():
            found[float(text) if least_m <= float(text) <= most_m else None] += 1
    return found


def stopped_by(result: Comparison) -> str:
    reading = result.uplift or result.governing
    beam = reading.beam
    words = [f"{reading.effect} on {' + '.join(f'{span_m:.1f}' for span_m in beam.spans_m)} m"]
    if any(beam.cantilevers_m):
        words.append(f"cantilever {max(beam.cantilevers_m):.2f} m")
    if beam.hinges_m:
        words.append("hinged")
    if beam.stiffness:
        words.append("haunched")
    return f"{', '.join(words)}: {reading.live_ratio:.2f} / {reading.total_ratio:.2f}"


def cleared(lengths: Counter[float | None], design_class: str, vehicle: Vehicle, rules: Rules) -> tuple[float, str]:
    """The share that passes, and the member that stops most of the others."""
    stops: Counter[str] = Counter()
    for length_m, count in lengths.items():
        result = compare(Structure(design_class, length_m=length_m), vehicle, rules)
        if result.outcome is not Outcome.PASS:
            stops[stopped_by(result)] += count
    return 1 - stops.total() / lengths.total(), max(stops, key=stops.__getitem__, default="")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="DER-SP's table of Obras de Arte Especiais")
    parser.add_argument("--min-cantilever-m", type=float, help="in place of the policy's")
    options = parser.parse_args()

    policy = preset("brazil")
    rules = policy.rules
    if options.min_cantilever_m is not None:
        rules = replace(rules, family=replace(rules.family, min_cantilever_m=options.min_cantilever_m))
    lengths = lengths_m(options.file)
    print(f"{lengths.total():,} structures, {lengths[None]} of unknown length.\n")
    print("| Vehicle | Class | Clears | Aim | Met | Stopped most often by (live / total) |\n|---|---|--:|--:|---|---|")

    trials = [(name, design_class) for name in AIMS for design_class in ("TB-45", "TB-450")]
    for name, design_class in trials + [(name, "TB-24") for name in OF_74_T]:
        vehicle = Trip(catalogue()[name], Terms(date(2027, 1, 4)), policy).loaded
        share, member = cleared(lengths, design_class, vehicle, rules)
        aim = 0.0 if design_class == "TB-24" else AIMS[name]
        is_met = share >= aim if aim else share == 0
        print(f"| {name} | {design_class} | {share:.1%} | {aim:.0%} | {'yes' if is_met else 'no'} | {member} |")


if __name__ == "__main__":
    main()
