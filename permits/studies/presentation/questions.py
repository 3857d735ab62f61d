"""The studies that people can ask for. Each gets a page and an endpoint from its row here."""

from permits.studies.presentation.class_table import ClassTableQuestion
from permits.studies.presentation.dashboard import DashboardQuestion
from permits.studies.presentation.ledger import LedgerQuestion
from permits.studies.presentation.policy_trial import PolicyTrialQuestion
from permits.studies.presentation.question import Question
from permits.studies.presentation.rankings import StrengthenNextQuestion, SurveyNextQuestion
from permits.studies.presentation.reach import ReachQuestion
from permits.studies.presentation.vehicle_trial import VehicleTrialQuestion

QUESTIONS: dict[str, Question] = {
    question.name: question
    for question in (
        ReachQuestion(),
        SurveyNextQuestion(),
        StrengthenNextQuestion(),
        PolicyTrialQuestion(),
        VehicleTrialQuestion(),
        ClassTableQuestion(),
        LedgerQuestion(),
        DashboardQuestion(),
    )
}
