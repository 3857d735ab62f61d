from celery import shared_task

from inventory.transfers.jobs import TASK


@shared_task(name=TASK)
def run_import(pk: int, run: int) -> None:
    from inventory.transfers import running  # the readers are slow to load

    running.run_import(pk, run)
