from permits.studies.commands import StudyCommand


class Command(StudyCommand):
    kind = "reach"
    required = ("vehicle",)
    flags = {"origin": "--from"}
