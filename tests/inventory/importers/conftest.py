import io
import json

import pytest
from django.core.management import call_command

from inventory.selectors import bridge_documents


def line_feature(road, km_start, km_end, *points, **properties):
    kind = "MultiLineString" if isinstance(points[0], list) else "LineString"
    properties |= {"road": road, "km_start": km_start, "km_end": km_end}
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": points}}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


def stored():
    return {document["code"]: document for document in bridge_documents().values()}


def counts(report):
    return [report[name] for name in ("created", "updated", "unchanged", "duplicates", "rejected")]


def named(report):
    return [(problem["row"], problem["column"]) for problem in report["problems"] if problem["row"]]


@pytest.fixture
def run(db, tmp_path):
    """Imports a path, text or bytes through the command, and gives its report."""

    def imported(content, *arguments, command="import_bridges"):
        if isinstance(content, str | bytes):
            (tmp_path / "upload").write_bytes(content.encode() if isinstance(content, str) else content)
            content = tmp_path / "upload"
        output = io.StringIO()
        call_command(command, str(content), "--json", *arguments, stdout=output)
        return json.loads(output.getvalue())

    return imported


@pytest.fixture
def roads(run):
    """SP-100 runs east along 23° S, a tenth of a degree to each 10 km. SP-200 crosses it at km 10 of both."""
    features = collection(
        line_feature("SP 100", 0, 20, (-47.0, -23.0), (-46.8, -23.0), operator="DER", municipality="Itaúna"),
        line_feature("SP 200", 0, 20, (-46.9, -23.1), (-46.9, -22.9), operator="DER"),
        line_feature("SP 300", 0, 20, (-45.0, -22.0), (-44.8, -22.0), operator="Concessionária"),
    )
    run(features, command="import_roads")
