"""Sweeps on a real Dask scheduler with two worker processes, all on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from processes import PATIENCE, RBNLIB, wait_until

import rbnlib


@pytest.fixture
def cluster(tmp_path):
    card, started = tmp_path / "scheduler.json", []

    def start(role, *options):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--host", "127.0.0.1"]
        quiet = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        started.append(subprocess.Popen([*command, *quiet, *options], cwd=tmp_path))
        return started[-1]

    try:
        start("scheduler", "--port", "0", "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        yield address, [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in "ab"]
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_killed_worker_changes_nothing(cluster, tmp_path):
    address, (victim, survivor) = cluster

    def experiment(rng, folder, victim):
        if folder:
            # The victim never finishes, and the other waits for it: it surely dies mid-task.
            (folder / str(os.getpid())).touch()
            while os.getpid() == victim or not (folder / str(victim)).exists():
                time.sleep(0.01)
        return rbnlib.measure(rbnlib.random_network(100, 2, seed=rng), 0.1, 100, seed=rng).q

    from distributed import Client

    with Client(address) as client:
        client.wait_for_workers(2, timeout=PATIENCE)
    remote = {"scheduler": address, "folder": tmp_path, "victim": victim.pid}
    pool = ThreadPoolExecutor()
    running = pool.submit(rbnlib.sweep, experiment, 12, seed=1, **remote)
    wait_until(lambda: running.done() or (tmp_path / str(victim.pid)).exists())
    assert not running.done(), running.result()
    victim.kill()
    local = rbnlib.sweep(experiment, 12, seed=1, folder=None, victim=None)
    np.testing.assert_array_equal(running.result(PATIENCE), local)
    assert (tmp_path / str(survivor.pid)).exists()


def test_a_notebook_gives_the_same_files_on_a_cluster(cluster, tmp_path):
    command = [*RBNLIB, "reproduce", "08", "--set", "realizations=3", "steps=200", "starts=3"]
    for options in (["--out", "here"], ["--out", "there", "--scheduler", cluster[0]]):
        subprocess.run([*command, *options], cwd=tmp_path, check=True, timeout=PATIENCE)
    for name in ("data/your_genes.csv", "data/your_response.csv"):
        assert (tmp_path / "here" / name).read_bytes() == (tmp_path / "there" / name).read_bytes()


def test_an_unreachable_scheduler_is_named():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(ConnectionError, match=f"cannot reach the Dask scheduler at {address}"):
            rbnlib.sweep(lambda rng: 1, 1, seed=1, scheduler=address)
