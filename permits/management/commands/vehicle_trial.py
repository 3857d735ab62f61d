from permits.studies.frame.command import StudyCommand


class Command(StudyCommand):
    kind = "vehicle-trial"
