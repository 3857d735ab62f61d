from permits.models.batches import Batch
from permits.models.consultations import Consultation, Stage
from permits.models.decisions import DecisionRecord, Evaluation, PolicyVersion, Resolution
from permits.models.fees import (
    Charge,
    ChargeStage,
    HeldDecision,
    Payment,
    PaymentReport,
    PaymentSource,
    Refund,
    Slip,
    SlipStatus,
)
from permits.models.files import Attachment, StoredFile
from permits.models.fleet import FleetVehicle
from permits.models.footprints import Footprint, FootprintBridge, FootprintStretch, IndexEntry
from permits.models.imported import ImportedPermit
from permits.models.issued import Permit, PermitPlate, PermitStatus
from permits.models.letterheads import Letterhead
from permits.models.requests import Message, PermitRequest, Referral, Status
from permits.models.rulings import RulingRecord
from permits.models.shared import SharedText
from permits.models.studies import Study, StudyPart
from permits.models.work import IdempotencyKey, Job, JobKind

__all__ = [
    "Attachment",
    "Batch",
    "Charge",
    "ChargeStage",
    "Consultation",
    "DecisionRecord",
    "Evaluation",
    "FleetVehicle",
    "Footprint",
    "FootprintBridge",
    "FootprintStretch",
    "HeldDecision",
    "IdempotencyKey",
    "ImportedPermit",
    "IndexEntry",
    "Job",
    "JobKind",
    "Letterhead",
    "Message",
    "Payment",
    "PaymentReport",
    "PaymentSource",
    "Permit",
    "PermitPlate",
    "PermitRequest",
    "PermitStatus",
    "PolicyVersion",
    "Referral",
    "Refund",
    "Resolution",
    "RulingRecord",
    "SharedText",
    "Slip",
    "SlipStatus",
    "Stage",
    "Status",
    "StoredFile",
    "Study",
    "StudyPart",
]
