from permits.studies.commands import StudyCommand


class Command(StudyCommand):
    kind = "class-table"
