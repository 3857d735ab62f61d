"""The queue's own kind of job."""

from jobs import errands
from jobs.kinds import Handler, Urgency, register

register(errands.KIND, Handler(run=errands.run, give_up=errands.give_up, urgency=Urgency.LAST, attempts=1))
