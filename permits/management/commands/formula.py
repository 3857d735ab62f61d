from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.translation import gettext as _

from analysis import InputError
from analysis.codes import class_name
from analysis.formula.calibration.calibrating import DOMAIN
from analysis.formula.curves import KNOTS_M, Calibration, Curve, Domain
from permits.console.saving import Target
from permits.console.screen import Screen, text
from permits.engine.coefficients import in_force
from permits.engine.policies import PRESETS, Policy, load_policy, with_overrides
from permits.formula.presentation import describing
from permits.formula.presentation.exports import CONTENT_TYPES, formula_file
from permits.formula.services.calibrating import CADASTRE, FAMILY, calibrate
from permits.formula.services.limits import holds_under, weight_table
from permits.selectors import current_policy
from permits.wording.formatting import local_number

_ONLY_TO_CALIBRATE = ("presume_class", "min_gauge", "min_overhang")


class Command(BaseCommand):
    help = "Print the Brazilian Bridge Formula, or calibrate it anew."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--class", action="append", default=[], dest="classes", metavar="CLASS", help="only this; may be repeated")
        add("--table", action="store_true", help="add each curve's table, beside Formula B and TTI")
        add("--policy", metavar="NAME|FILE", help=f"{', '.join(PRESETS)}, or a TOML file")
        add("--set", action="append", default=[], metavar="KEY=VALUE", dest="sets", help="override one policy value")
        add("--output", metavar="FILE", help="write the table (.csv), coefficients (.json) or policy lines (.toml)")
        add("--json", action="store_true", help="print one JSON object")
        add = parser.add_argument_group("calibrating").add_argument
        add("--calibrate", choices=(FAMILY, CADASTRE), help="over the policy's family, or the agency's own bridges")
        add("--presume-class", metavar="CLASS", help="for the cadastre's bridges with no class on record")
        add("--min-gauge", type=float, metavar="M", help=f"default: {DOMAIN.min_gauge_m}")
        add("--min-overhang", type=float, metavar="M", help=f"default: {DOMAIN.min_overhang_m}")

    def handle(self, *args: Any, **options: Any) -> None:
        target = options["output"] and Target(options["output"], CONTENT_TYPES)
        policy = current_policy() if options["policy"] is None else load_policy(options["policy"])
        policy = with_overrides(policy, options["sets"])
        calibration = self._calibration(policy, options)
        if target:
            target.write(formula_file(calibration, target.kind))
        screen = Screen(self.stdout)
        if options["json"]:
            screen.json(describing.summary(calibration, policy))
            return
        if not holds_under(calibration, policy):
            screen.line(text(_("The policy in force has other values, so this formula is not applied."), "bold"))
        screen.line(_("W = min(N × P, f(B)) in kN, on every run of N axles over B m. f is straight between these."))
        rows = [
            (describing.title(curve), local_number(curve.axle_kn), *map(local_number, curve.weights_kn))
            for curve in calibration.curves
        ]
        headers = (_("Bridges"), "P", *(f"f({local_number(knot_m)})" for knot_m in KNOTS_M))
        screen.table(headers, rows, numeric=range(1, len(headers)))
        if options["table"]:
            for curve in calibration.curves:
                _print_table(screen, curve)
        screen.items(_("Where it holds"), describing.scope(calibration))
        screen.items(_("Where there is no formula"), describing.gaps(calibration))

    def _calibration(self, policy: Policy, options: dict[str, Any]) -> Calibration:
        if options["calibrate"] is None:
            if any(options[name] is not None for name in _ONLY_TO_CALIBRATE):
                raise InputError("--presume-class, --min-gauge and --min-overhang need --calibrate.")
            calibration = in_force(policy.bridge_formula.calibration)
            return calibration.only(set(map(class_name, options["classes"]))) if options["classes"] else calibration
        given = {f"{name}_m": options[name] for name in ("min_gauge", "min_overhang") if options[name] is not None}
        return calibrate(
            policy, options["calibrate"], options["classes"], options["presume_class"], Domain(**given), self._progress
        )

    def _progress(self, done: int, total: int) -> None:
        if self.stderr.isatty():
            self.stderr.write(f"\r{done}/{total}", str, "\n" if done == total else "")


def _print_table(screen: Screen, curve: Curve) -> None:
    screen.line()
    screen.line(text(describing.title(curve), "bold"))
    rows = [
        (local_number(row.length_m), row.axles, row.brazilian_kn, row.formula_b_kn, row.tti_kn)
        for row in weight_table(curve)
    ]
    screen.table(("B (m)", "N", "W (kN)", _("Formula B"), "TTI"), rows, numeric=range(5))
