"""A calibration as a file: its table, its coefficients, or the lines that put it into a policy."""

import csv
import io
import json

from analysis.formula.curves import Calibration
from permits.engine.coefficients import as_dict, as_text
from permits.formula.services.limits import WeightLimits, weight_table

CONTENT_TYPES = {"csv": "text/csv; charset=utf-8", "json": "application/json", "toml": "application/toml"}


def formula_file(calibration: Calibration, kind: str) -> bytes:
    if kind == "json":
        return as_text(calibration).encode()
    if kind == "toml":
        # JSON's escapes in a string are TOML's too.
        compact = json.dumps(as_dict(calibration), separators=(",", ":"))
        return f"[bridge_formula]\ncalibration = {json.dumps(compact)}\n".encode()
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(("design_class", "standard", "scheme", "up_to_m", *WeightLimits._fields))
    for curve in calibration.curves:
        about = (curve.design_class, curve.standard, curve.scheme, curve.up_to_m)
        writer.writerows((*about, *row) for row in weight_table(curve))
    return stream.getvalue().encode()
