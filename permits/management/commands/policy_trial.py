from permits.studies.commands import StudyCommand


class Command(StudyCommand):
    kind = "policy-trial"
    left_out = ("changes", "draft")  # --policy and --set give the draft
