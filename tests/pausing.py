"""Run a job with a pause at every chance, as a checkpoint and a cluster would."""

import json
import pickle

from orthocover.core import Report, Shift, Task
from orthocover.core.tasks import absorb


def run_with_pauses(job):
    """Tasks go through JSON, and alternate between two copies of the job. Returns the total and the pauses."""
    copies, tasks, total, pauses = [job, pickle.loads(pickle.dumps(job))], job.tasks(), Report(), 0
    while tasks and total.witness is None:
        task = Task(*json.loads(json.dumps(tasks.pop(-(pauses % 2)))))
        report = copies[pauses % 2].run(task, Shift(0))
        assert sum(part.share for part in report.rest) <= task.share + 1e-9
        absorb(total, report)
        tasks += report.rest
        pauses += 1
    return total, pauses
