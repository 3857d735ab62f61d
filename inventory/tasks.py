"""The kind of job that the cadastre puts on the queue."""

from celery import shared_task

from inventory.transfers import running
from inventory.transfers.services import JOB_KIND
from jobs import worker
from jobs.kinds import Handler, Urgency, register

register(JOB_KIND, Handler(run=running.run_import, give_up=running.give_up, urgency=Urgency.NORMAL))


@shared_task(name="inventory.run_import")
def run_import(pk: int, run: int) -> None:
    """The message that release 0.1.0 sent for an import. The upgrade has put that import on the queue."""
    worker.work()
