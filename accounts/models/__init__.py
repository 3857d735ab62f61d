from accounts.models.audit import AppendOnly, AuditEntry, Event
from accounts.models.credentials import ApiToken, Invitation
from accounts.models.second_factor import SecondFactor
from accounts.models.sent_forms import SentForm
from accounts.models.users import OWNER_ROLES, ROAD_OWNER, STAFF_ROLES, Carrier, CarrierRecords, Role, User, Visitor

__all__ = [
    "OWNER_ROLES",
    "ROAD_OWNER",
    "STAFF_ROLES",
    "ApiToken",
    "AppendOnly",
    "AuditEntry",
    "Carrier",
    "CarrierRecords",
    "Event",
    "Invitation",
    "Role",
    "SecondFactor",
    "SentForm",
    "User",
    "Visitor",
]
