"""A real `dask scheduler` and its workers, on loopback, for tests."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.processes = []
        self.workers = []

    def start_scheduler(self):
        card = self.folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", card)
        self._wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        self.address = json.loads(card.read_text())["address"]

    def start_worker(self):
        """Without a nanny, so that a killed worker stays dead."""
        options = ["--nthreads", "1", "--no-nanny", "--memory-limit", "0"]
        self.workers.append(self._start("worker", self.address, *options))

    def kill_worker(self):
        worker = self.workers.pop(0)
        worker.kill()
        worker.wait()

    def wait_for_workers(self):
        from distributed import Client

        with Client(self.address, set_as_default=False) as client:
            self._wait_until(lambda: len(client.nthreads()) == len(self.workers))

    def _start(self, *arguments):
        # Workers start elsewhere than the client, as on a real cluster, and can import tests/.
        environment = os.environ | {
            "PYTHONPATH": str(Path(__file__).parent),
            "DASK_TEMPORARY_DIRECTORY": str(self.folder),
        }
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        with open(self.folder / "log", "ab") as log:
            process = subprocess.Popen(
                command, cwd=self.folder, env=environment, stdout=log, stderr=log
            )
        self.processes.append(process)
        return process

    def _wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            alive = all(process.poll() is None for process in [self.scheduler, *self.workers])
            assert alive and time.monotonic() < deadline, (self.folder / "log").read_text()
            time.sleep(0.05)


@contextmanager
def dask_cluster(workers=2):
    """`with dask_cluster() as cluster:`, then pass `--scheduler cluster.address`."""
    pytest.importorskip("distributed", reason="the cluster extra is not installed")
    with tempfile.TemporaryDirectory() as folder:
        cluster = Cluster(folder)
        try:
            cluster.start_scheduler()
            for _ in range(workers):
                cluster.start_worker()
            cluster.wait_for_workers()
            yield cluster
        finally:
            for process in cluster.processes:
                process.kill()
                process.wait()
