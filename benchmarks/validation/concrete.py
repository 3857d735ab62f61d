"""Santos's check of the Carrapato bridge under RT 74/20 (2003, chapter 4), from his own effects and factors."""

from collections.abc import Iterator

from analysis.capacity.concrete import fatigue
from analysis.capacity.concrete.records import Concrete, ConcreteSection
from analysis.capacity.concrete.verification import verify_section, web_of
from analysis.capacity.factors import AppliedFactors, Factors
from analysis.capacity.steps import Block, Effects
from benchmarks.validation.table import Row

TITLE = "Reinforced concrete"
ORDER = 70
NOTES = (
    "From Santos's own effects (tables 4.6 and 4.7) and load factors of 1.4. He does not print the effective depths: "
    "205 cm for sagging and shear, and 210 cm for hogging, are assumed. His minimum stirrup ratio of 0.14 % is taken "
    "as given."
)
FACTORS = Factors(dead_factor=1.4, live_factor=1.4)
APPLIED = AppliedFactors(FACTORS, cycles=2e6)
EFFECTS = {
    "1E": Effects(-1857, 0, -1458, -510, 0, -522),
    "1D": Effects(-1857, 0, -1458, 807, 754, -53),
    "2": Effects(100, 1498, -1273, 707, 662, -61),
    "3": Effects(1613, 2740, -1150, 533, 537, -72),
    "4": Effects(2720, 3630, -1059, 364, 416, -92),
    "5": Effects(3360, 4140, -970, 162, 302, -125),
    "6": Effects(3560, 4310, -894, 0, 203, -208),
}
# Bottom steel, top steel and stirrups: as built (tables 4.11 and 4.14), and as he sizes them (4.8 and 4.12).
EXISTING = {
    "1E": (26.40, 68.27, 21.09),
    "1D": (26.40, 68.27, 24.60),
    "2": (26.61, 32.52, 19.68),
    "3": (72.66, 13.63, 16.40),
    "4": (106.52, 13.20, 14.06),
    "5": (126.50, 13.20, 9.84),
    "6": (132.69, 13.20, 9.84),
}
SIZED = {
    "1E": (26.40, 53.84, 11.20),
    "1D": (26.40, 53.84, 13.69),
    "2": (25.28, 19.21, 17.12),
    "3": (69.75, 13.20, 11.89),
    "4": (102.73, 13.20, 6.83),
    "5": (122.02, 13.20, 5.60),
    "6": (127.94, 13.20, 5.60),
}
BAR_RANGES = {
    "1D": (42, 70.3),
    "2": (187.1, 150.6),
    "3": (141.8, 15.5),
    "4": (116.4, 18.4),
    "5": (106.8, 19.8),
    "6": (103.7, 20.1),
}
CRACK_STRESSES = {
    "1D": (0, 254.3),
    "2": (169.7, 147.3),
    "3": (218.1, 0),
    "4": (225.1, 0),
    "5": (226.6, 0),
    "6": (226.6, 0),
}
FINAL_STEEL = {
    "1D": (0, 62.24),
    "2": (26.28, 19.21),
    "3": (69.75, 0),
    "4": (105.09, 0),
    "5": (125.69, 0),
    "6": (131.77, 0),
}
STIRRUP_RANGES = {"1D": (160, 25.74), "2": (114, 23.05), "3": (139, 19.42), "4": (201, 16.18)}
CYCLES = {"1D": (89, 1.59e6), "2": (100, 9.07e5), "3": (101, 8.59e5), "4": (98, 9.90e5)}
TRACED = {
    ("range", "1D", 0): "He prints −3.2 MPa for −32 MPa at one end of the range.",
    ("crack", "2", 1): "This table alone uses 205 cm for the top bars, and he rounds 536.5 kN·m up to 540.",
}


def girder(name: str, steel: tuple[float, float, float]) -> Concrete:
    section = ConcreteSection(
        at_m=0,
        height_cm=220,
        web_cm=80 if name.startswith("1") else 40,
        flange_width_cm=308,
        flange_thickness_cm=20,
        bottom_steel_cm2=steel[0],
        bottom_depth_cm=205,
        top_steel_cm2=steel[1],
        top_depth_cm=210,
        stirrups_cm2_m=steel[2],
    )
    return Concrete(fck_mpa=20, fyk_mpa=500, bar_mm=22, sections=(section,))


def rated(
    name: str, steel: tuple[float, float, float], applied: AppliedFactors = APPLIED, effects: Effects | None = None
) -> Block:
    concrete = girder(name, steel)
    return verify_section(Block(0), concrete, concrete.sections[0], effects or EFFECTS[name], applied)


def _values(block: Block) -> dict[str, float]:
    return {step.label: step.value for step in block.steps} | {r.check: r.step.value for r in block.verifications}


def _bars() -> Iterator[Row]:
    for name in BAR_RANGES:
        values = _values(rated(name, SIZED[name]))
        for side, (face, check) in enumerate((("Bottom", "sagging"), ("Top", "hogging"))):
            where = f"section {name[0]}, {face.lower()} bars"
            required, swing = values[f"{face} steel required"], values[f"{check}_fatigue"]
            stress = values.get(f"{check}_cracking", 0.0)
            yield Row("Santos, table 4.8", f"Steel for strength, {where} (cm²)", SIZED[name][side], required)
            note = TRACED.get(("range", name, side), "")
            yield Row("Santos, table 4.9", f"Stress range, {where} (MPa)", BAR_RANGES[name][side], swing, note)
            if published := CRACK_STRESSES[name][side]:
                note = TRACED.get(("crack", name, side), "")
                yield Row("Santos, table 4.10", f"Service stress, {where} (MPa)", published, stress, note)
            if published := FINAL_STEEL[name][side]:
                # He scales the area by the excess of stress, and rounds the limit for 22 mm bars from 224 to 220 MPa.
                final = SIZED[name][side] * max(1, swing / fatigue.bar_range_mpa(22), stress / 220)
                yield Row("Santos, table 4.11", f"Steel needed, {where} (cm²)", published, final)


def _stirrups() -> Iterator[Row]:
    for name, steel in SIZED.items():
        concrete = girder(name, steel)
        web, values = web_of(concrete, concrete.sections[0], APPLIED), _values(rated(name, steel))
        required = max(values["Stirrups required"], 14 * web.width_m)
        yield Row("Santos, table 4.12", f"Stirrups for strength, section {name} (cm²/m)", steel[2], required)
        if name in STIRRUP_RANGES:
            swing, area = STIRRUP_RANGES[name]
            yield Row(
                "Santos, table 4.13", f"Stirrup stress range, section {name} (MPa)", swing, values["stirrup_fatigue"]
            )
            needed = values["Stirrups required for fatigue"]
            yield Row("Santos, table 4.14", f"Stirrups for fatigue, section {name} (cm²/m)", area, needed)
        elif name == "1E":
            force = web.stirrup_forces_kn(-510, -510 - 522 / 2)[0]
            note = "His effects give 510 + 522 / 2 − 544 = 227 kN."
            yield Row("Santos, table 4.13", "Force on the stirrups, section 1E (kN)", 234, force, note)
    for name, (swing, cycles) in CYCLES.items():
        verification = next(r for r in rated(name, EXISTING[name]).verifications if r.check == "stirrup_fatigue")
        yield Row(
            "Santos, table 4.15",
            f"Range in the existing stirrups, section {name} (MPa)",
            swing,
            verification.step.value,
        )
        yield Row("Santos, table 4.15", f"Cycles allowed, section {name}", cycles, verification.cycles or 0.0)


def rows() -> Iterator[Row]:
    yield from _bars()
    yield from _stirrups()
