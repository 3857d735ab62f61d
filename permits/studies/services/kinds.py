"""The calculation behind each kind of stored study."""

from django.conf import settings
from django.utils.module_loading import import_string

from permits.studies.services.calculation import Calculation
from permits.studies.services.class_table import ClassTable
from permits.studies.services.dashboard import Dashboard
from permits.studies.services.ledger import Ledger
from permits.studies.services.policy_trial import PolicyTrial
from permits.studies.services.reach.calculation import Reach
from permits.studies.services.strengthen import StrengthenNext
from permits.studies.services.survey import SurveyNext
from permits.studies.services.vehicle_trial import VehicleTrial

CALCULATIONS: dict[str, type[Calculation]] = {
    calculation.name: calculation
    for calculation in (Reach, SurveyNext, StrengthenNext, PolicyTrial, VehicleTrial, ClassTable, Ledger, Dashboard)
}


def calculation_named(kind: str) -> Calculation:
    """One of the studies' own, or one that another feature has listed in the settings."""
    if kind in CALCULATIONS:
        return CALCULATIONS[kind]()
    return import_string(settings.OTHER_CALCULATIONS[kind])()
