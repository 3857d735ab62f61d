"""The closed lists of the cadastre, with the words that people see."""

from django.db.models import IntegerChoices, TextChoices
from django.utils.translation import gettext_lazy as _

from analysis import Scheme, System


class Relation(TextChoices):
    CARRIES = "carries", _("Carries the road")
    OVER = "over", _("Passes over the road")
    UNKNOWN = "unknown", _("Unknown")


class Direction(TextChoices):
    BOTH = "both", _("Both directions")
    INCREASING = "increasing", _("Increasing km")
    DECREASING = "decreasing", _("Decreasing km")


class OwnerKind(TextChoices):
    AGENCY = "agency", _("This agency")
    CONCESSIONAIRE = "concessionaire", _("Concessionaire")
    MUNICIPALITY = "municipality", _("Municipality")
    AUTHORITY = "authority", _("Another authority")


class Jurisdiction(TextChoices):
    FEDERAL = "federal", _("Federal road")
    STATE = "state", _("State road")
    MUNICIPAL = "municipal", _("Municipal road")


class Carriageway(TextChoices):
    SINGLE = "single", _("Single carriageway")
    DUAL = "dual", _("Dual carriageway")


class Importance(TextChoices):
    MAIN = "main", _("Main road")
    MINOR = "minor", _("Minor or unpaved road")


class VehicleClass(TextChoices):
    ALL = "all", _("All vehicles")
    TRUCKS = "trucks", _("All trucks")
    NEEDS_PERMIT = "needs_permit", _("Vehicles that need a permit")
    COMBINATION = "combination", _("Combinations of more than two units")
    INDIVISIBLE = "indivisible", _("Indivisible loads")
    ESCORTED = "escorted", _("Escorted loads")


class Kind(TextChoices):
    BRIDGE = "bridge", _("Bridge")
    VIADUCT = "viaduct", _("Viaduct")
    FOOTBRIDGE = "footbridge", _("Footbridge")
    CULVERT = "culvert", _("Culvert")
    TUNNEL = "tunnel", _("Tunnel")
    OTHER = "other", _("Other structure")


class Condition(IntegerChoices):
    EMERGENCY = 0, _("0 – emergency")
    CRITICAL = 1, _("1 – critical")
    POOR = 2, _("2 – poor")
    FAIR = 3, _("3 – fair")
    GOOD = 4, _("4 – good")
    EXCELLENT = 5, _("5 – excellent")


class RatingLevel(TextChoices):
    OPERATING = "operating", _("Operating level")
    INVENTORY = "inventory", _("Inventory level")


class RatingMethod(TextChoices):
    LOAD_FACTOR = "load_factor", _("Load factor method")
    ALLOWABLE_STRESS = "allowable_stress", _("Allowable stress method")
    LRFR = "lrfr", _("Load and resistance factors")
    LOAD_TEST = "load_test", _("By load test")
    ASSIGNED = "assigned", _("Assigned from the design")
    JUDGEMENT = "judgement", _("Engineering judgement")
    NONE = "none", _("No analysis")


class Placement(TextChoices):
    COORDINATES = "coordinates", _("By its coordinates")
    KM = "km", _("By road and km")
    UNPLACED = "unplaced", _("Not on the map")


class Completeness(TextChoices):
    COMPLETE = "complete", _("Complete")
    PARTIAL = "partial", _("Partly complete")
    NO_CLASS = "no_class", _("Class unknown")


class Source(TextChoices):
    PAGE = "page", _("Page")
    API = "api", _("API")
    IMPORT = "import", _("Import")
    COMMAND = "command", _("Command line")
    TASK = "task", _("Background task")


SYSTEMS = [
    (System.SLAB.value, _("Slab")),
    (System.VOIDED_SLAB.value, _("Voided slab")),
    (System.GIRDER.value, _("Concrete girders")),
    (System.BOX.value, _("Box girder")),
    (System.COMPOSITE_GIRDER.value, _("Composite girders")),
    (System.STEEL_GIRDER.value, _("Steel girders")),
    (System.TRUSS.value, _("Truss")),
    (System.ARCH.value, _("Arch")),
    (System.FRAME.value, _("Frame")),
    (System.CABLE.value, _("Cable-supported")),
    (System.TIMBER.value, _("Timber")),
    (System.CULVERT.value, _("Culvert")),
]
SCHEMES = [
    (Scheme.SIMPLE.value, _("Simply supported")),
    (Scheme.CONTINUOUS.value, _("Continuous")),
    (Scheme.GERBER.value, _("Gerber")),
]
