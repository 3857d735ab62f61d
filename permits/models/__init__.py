from permits.models.consultations import Consultation, Stage
from permits.models.decisions import DecisionRecord, Evaluation, PolicyVersion, Resolution
from permits.models.files import Attachment, StoredFile
from permits.models.fleet import FleetVehicle
from permits.models.issued import Permit, PermitPlate, PermitStatus
from permits.models.requests import Message, PermitRequest, Referral, Status
from permits.models.rulings import RulingRecord
from permits.models.shared import SharedText
from permits.models.studies import Study, StudyPart
from permits.models.work import IdempotencyKey, Job, JobKind

__all__ = [
    "Attachment",
    "Consultation",
    "DecisionRecord",
    "Evaluation",
    "FleetVehicle",
    "IdempotencyKey",
    "Job",
    "JobKind",
    "Message",
    "Permit",
    "PermitPlate",
    "PermitRequest",
    "PermitStatus",
    "PolicyVersion",
    "Referral",
    "Resolution",
    "RulingRecord",
    "SharedText",
    "Stage",
    "Status",
    "StoredFile",
    "Study",
    "StudyPart",
]
