from inventory.models.approvals import Approval
from inventory.models.bridges import Bridge, Crossing, StructuralUnit
from inventory.models.history import Change, ChangeSet, Revision
from inventory.models.imports import ColumnMapping, Contents, ImportJob
from inventory.models.network import Connection, Town
from inventory.models.observations import Attachment, Inspection
from inventory.models.owners import Assignment, Owner
from inventory.models.roads import RoadSegment, Survey
from inventory.models.rules import Presumption, Restriction

__all__ = [
    "Approval",
    "Assignment",
    "Attachment",
    "Bridge",
    "Change",
    "ChangeSet",
    "ColumnMapping",
    "Connection",
    "Contents",
    "Crossing",
    "ImportJob",
    "Inspection",
    "Owner",
    "Presumption",
    "Restriction",
    "Revision",
    "RoadSegment",
    "StructuralUnit",
    "Survey",
    "Town",
]
