"""Sweeps on a real Dask scheduler with two worker processes, all on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client
from processes import PATIENCE, RBNLIB, READER, wait_until

import rbnlib

pytestmark = pytest.mark.slow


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
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in "ab"]
        with Client(address, timeout=PATIENCE) as client:
            client.wait_for_workers(2, timeout=PATIENCE)
        yield address, workers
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


SWEEP = """
import os, sys, rbnlib, mine
def experiment(rng):
    {}
    return [value, os.getpid()]
found = rbnlib.sweep(experiment, 3, seed=1, scheduler=sys.argv[1])
print(*found[:, 0], "here" if os.getpid() in found[:, 1] else "there")
"""
CLASS = "import functools\nclass M:\n def f(self): return N\nvalue = functools.partial(M().f)"


def test_workers_never_use_an_old_module_or_file(cluster, tmp_path):
    def outcome(module, body="value = mine.value()"):
        (ours / "mine.py").write_text(module)
        command = [sys.executable, "-B", "-c", SWEEP.format(body), cluster[0]]
        done = subprocess.run(command, cwd=ours, capture_output=True, text=True, timeout=PATIENCE)
        return done.stdout.strip(), "this sweep runs here" in done.stderr

    ours, new = tmp_path / "ours", "def value(): return 2\n"
    ours.mkdir()
    (tmp_path / "mine.py").write_text("def value(): return 1")  # the workers' folder
    (tmp_path / "x.txt").write_text("1")
    (ours / "x.txt").write_text("2")
    sent, kept_here = ("2 2 2 there", False), ("2 2 2 here", True)
    assert outcome(new) == sent
    assert outcome(f"N = 2\n{CLASS}") == sent
    assert outcome(new, "from mine import value; value = value()") == kept_here
    assert outcome(new, "value = int(open('x.txt').read())") == kept_here
    for unsendable in (
        "from sys import stderr",
        "log = open('log', 'w')",
        "from threading import *\nx = local()",
    ):
        assert outcome(new + unsendable) == kept_here


def test_a_worker_with_other_versions_is_bypassed(cluster, monkeypatch):
    monkeypatch.setattr("rbnlib._study.sweeps.cluster._VERSION", "another")
    with pytest.warns(UserWarning, match="runs here.*another version of Python, rbnlib, NumPy"):
        found = rbnlib.sweep(lambda rng: os.getpid(), 2, seed=1, scheduler=cluster[0])
    assert found.tolist() == [os.getpid()] * 2


ENDLESS = """
import signal, sys, pathlib, rbnlib
signal.signal(signal.SIGINT, signal.default_int_handler)
def endless(rng):
    try:
        pathlib.Path("started").touch()
        rbnlib.measure(rbnlib.random_network(1000, 2), 0.1, steps=10**12)
    finally:
        pathlib.Path("stopped").touch()
rbnlib.sweep(endless, 1, seed=1, scheduler=sys.argv[1])
"""


def test_ctrl_c_stops_the_workers_tasks(cluster, tmp_path):
    client = subprocess.Popen([sys.executable, "-c", ENDLESS, cluster[0]], cwd=tmp_path)
    wait_until((tmp_path / "started").exists)
    client.send_signal(signal.SIGINT)
    assert client.wait(PATIENCE) != 0
    wait_until((tmp_path / "stopped").exists)


def test_the_terminal_says_when_there_is_no_worker(cluster, tmp_path):
    for worker in cluster[1]:
        worker.kill()
    command = [*RBNLIB, "reproduce", READER, "--scheduler", cluster[0]]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        line = next((line for line in process.stderr if "workers" in line), "")
        process.terminate()
    assert "has no workers; waiting for one" in line


def test_an_unreachable_scheduler_is_named():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(ConnectionError, match=f"cannot reach the Dask scheduler at {address}"):
            rbnlib.sweep(lambda rng: 1, 1, seed=1, scheduler=address)
