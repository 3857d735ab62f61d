from permits.studies.frame.command import StudyCommand


class Command(StudyCommand):
    kind = "reach"
    required = ("vehicle",)
    flags = {"origin": "--from"}
