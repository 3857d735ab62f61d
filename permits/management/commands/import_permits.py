from permits.moving_in.commands import ImportPermits


class Command(ImportPermits):
    pass
