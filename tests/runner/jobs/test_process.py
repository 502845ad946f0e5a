import contextlib
import time

import pytest

from arena.runner.jobs.process import JobFailed, WithoutNews, WorkerProcess

TELLING = """
import time
from arena.runner.jobs.progress import tell
for step in range(15):
    tell(str(step))
    time.sleep(0.2)
"""


def test_news_renew_the_usual_time_limit_and_not_the_users():
    heard = []
    with contextlib.closing(WorkerProcess()) as worker:
        worker.run(exec, (TELLING, {}), WithoutNews(2.5), heard.append)
        assert heard == list(map(str, range(15)))
        with pytest.raises(JobFailed, match="time limit of 1 s"):
            worker.run(exec, (TELLING, {}), 1)


def test_each_job_of_a_group_has_the_whole_time_limit():
    outcomes = []
    with contextlib.closing(WorkerProcess()) as worker, pytest.raises(JobFailed, match="limit"):
        worker.run(time.sleep, (0,), 60)  # the imports
        outcomes.extend(worker.run_group(time.sleep, [(0.2,)] * 8 + [(600,), (0,)], 1.2))
    assert len(outcomes) == 8
