"""Every write to the cadastre. Each takes an Author, checks its rights, and leaves a Change."""

from inventory.history import Author
from inventory.services.approvals import revoke_approval, sign_approval
from inventory.services.attachments import add_attachment, delete_attachment
from inventory.services.bridges import (
    create_bridge,
    delete_bridge,
    save_part,
    update_bridge,
    update_bridges,
    update_unit,
)
from inventory.services.inspections import delete_inspection, save_inspection
from inventory.services.owners import assign_stretch, delete_assignment, save_owner
from inventory.services.presumptions import draft_presumption, revoke_presumption, sign_presumption
from inventory.services.ratings import replace_rating
from inventory.services.restrictions import delete_restriction, save_restriction
from inventory.services.surveys import declare_survey, withdraw_survey
from inventory.services.undoing.running import plan_undo, undo

__all__ = [
    "Author",
    "add_attachment",
    "assign_stretch",
    "create_bridge",
    "declare_survey",
    "delete_assignment",
    "delete_attachment",
    "delete_bridge",
    "delete_inspection",
    "delete_restriction",
    "draft_presumption",
    "plan_undo",
    "replace_rating",
    "revoke_approval",
    "revoke_presumption",
    "save_inspection",
    "save_owner",
    "save_part",
    "save_restriction",
    "sign_approval",
    "sign_presumption",
    "undo",
    "update_bridge",
    "update_bridges",
    "update_unit",
    "withdraw_survey",
]
