"""No GPU is needed: each is simulated."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import torch
from threadpoolctl import threadpool_info
from tiny_fits import fitted, learner, plugin

from arena.runner.jobs import dispatch, progress
from arena.runner.jobs.cache import Cache
from arena.runner.jobs.job import Job
from arena.runner.jobs.process import WorkerProcess
from arena.runner.jobs.worker import run_job
from arena.runner.steps import devices, network


@pytest.fixture
def two_gpus(monkeypatch):
    monkeypatch.setattr(torch.accelerator, "current_accelerator", lambda **_: torch.device("cuda"))
    monkeypatch.setattr(torch.accelerator, "device_count", lambda: 2)
    monkeypatch.setattr(devices, "POLL_S", 0.01)


def test_an_absent_device_falls_back_to_the_cpu(two_gpus):
    assert list(map(devices.present, ("auto", "cuda:1", "cpu"))) == ["cuda", "cuda:1", "cpu"]
    for absent in ("cuda:2", "mps"):
        with pytest.warns(UserWarning, match=f"no {absent} device"):
            assert devices.present(absent) == "cpu"


def test_a_gpu_takes_one_fit_at_a_time(two_gpus, monkeypatch):
    class Own:
        def fit(self, X, y, device):
            ran.append(device)

        def predict(self, X): ...

    ran, waits = [], threading.Event()
    monkeypatch.setattr(progress, "listeners", [lambda news: waits.set()])
    with ThreadPoolExecutor() as pool, devices.taken("cuda"):
        pool.submit(fitted, learner(Own, device="cuda:0"))
        assert waits.wait(60)
        fitted(learner(Own, device="cuda:1"))
        assert ran == ["cuda:1"]
    assert ran == ["cuda:1", "cuda:0"]


def test_waiting_for_a_gpu_counts_towards_no_time_limit():
    wait = "import time\nfrom arena.runner.jobs import progress as p\n"
    wait += "for _ in range(25): p.tell(p.WAITING); time.sleep(0.1)"
    worker, news = WorkerProcess(), []
    try:
        worker.run(exec, (wait, {}), 2, news.append)
    finally:
        worker.close()
    assert news == [progress.WAITING]


def test_logits_leave_an_apple_gpu_before_they_become_float64():
    class OnMps(torch.Tensor):
        def double(self):
            raise TypeError("Cannot convert a MPS Tensor to float64 dtype")

        def cpu(self):
            return self.as_subclass(torch.Tensor)

    logits = torch.tensor([[1.0, 3.0]]).log().as_subclass(OnMps)
    forward = network.Forward({"module": torch.nn.Identity()}, 2, "cpu")
    assert np.allclose(forward.as_probabilities(logits), [[0.25, 0.75]])


@pytest.mark.parametrize(("wanted", "given"), [(2, 2), (64, 3)])
def test_a_fit_gets_its_threads_up_to_the_machines_cores(monkeypatch, wanted, given):
    def spy(x):
        seen.update([torch.get_num_threads(), *(e["num_threads"] for e in threadpool_info())])
        return x

    seen, before = set(), torch.get_num_threads()
    monkeypatch.setattr(devices, "usable_cores", lambda: 3)
    fitted(learner(parts=[plugin("augment", spy)], threads=wanted, epochs=1, batch_size=99))
    assert (seen, torch.get_num_threads()) == ({given}, before)


def test_the_jobs_that_run_together_never_have_more_threads_than_there_are_cores(
    monkeypatch, tmp_path
):
    class Worker:
        def run_group(self, function, calls, *_):
            running.append(threads := min(calls[0][0], 4))
            loads.append(sum(running))
            time.sleep(0.02)
            running.remove(threads)
            yield outcome

        def close(self): ...

    running, loads, outcome = [], [], run_job(int, ())
    monkeypatch.setattr(dispatch, "usable_cores", lambda: 4)
    dispatcher = dispatch.Dispatcher([Worker()] * 4, [], Cache(tmp_path, None), 60)
    wanted = [1, 1, 3, 2, 2, 9, 1, 3, 1, 1]
    dispatcher.results([Job(max, n, at, about="", threads=n) for at, n in enumerate(wanted)])
    dispatcher.close()
    assert (len(loads), max(loads)) == (len(wanted), 4)
